"""Compiled steps that lengthen a label by one site, if completion bounds leave it hope."""

import math

from riskroute.flight.value import within_limits
from riskroute.legs.leg import Leg
from riskroute.model.arrays import Floats
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.runtime.records import Records
from riskroute.solve.bound.labelling.labels import WORD_BITS, Label, Labels, Rules, lowest_bit
from riskroute.solve.bound.labelling.walks import between
from riskroute.solve.bound.network import NO_LEG, Network, flight_of


@inline_kernel
def _cut_charge(rules: Rules, word: int, bits: int) -> float:
    charge = 0.0
    while bits:
        charge += rules.cut_prices[word * WORD_BITS + lowest_bit(bits)]
        bits &= bits - 1
    return charge


@inner_kernel
def candidates(
    network: Network, rules: Rules, labels: Labels, level: int, site: int, found: Floats
) -> int:
    """Rows of (parent, promise, paid, first rate, last rate) for the ways to reach the site."""
    profile, bounds, rates = network.profile, rules.bounds, rules.bounds.rates
    table, steps = bounds.by_worth, bounds.by_worth.shape[1]
    value, count, home = network.values[site], 0, network.home
    need = rules.floor + rules.flight_price
    home_minutes, home_range = home.minutes[site], home.range_km[site]
    home_hazard, home_survival = home.hazard[site], math.exp(-home.hazard[site])
    per_step = 1 / bounds.worth_step
    top_worth = profile.drone_value + (steps - 1) * bounds.worth_step
    still_to_gain = 0.0
    for other in range(len(network.values)):
        gain = network.best_survival[other] * network.values[other] - rules.prices[other]
        still_to_gain = max(still_to_gain, gain * (profile.max_sites - level))
    for origin in range(len(network.values) + 1):
        leg_hazard, leg_length = network.hazard[site, origin], network.length[site, origin]
        begin, end = labels.starts[level - 1, origin], labels.starts[level - 1, origin + 1]
        if begin == end or leg_hazard >= NO_LEG:
            continue
        if level > 1 and leg_length > rules.longest_entry[site]:
            continue
        leg_range, leg_minutes = network.range_km[site, origin], network.minutes[site, origin]
        bit = rules.remembers[origin, site]
        barred = 1 << bit if bit >= 0 else 0
        price = rules.prices[site] + profile.km_cost * leg_length
        leg_survival = math.exp(-leg_hazard) * home_survival if len(bounds.by_range) else 1.0
        for parent in range(begin, end):
            old = labels.rows[parent]
            if old.memory & barred:
                continue
            hazard, range_km = old.hazard + leg_hazard, old.range_km + leg_range
            minutes = old.minutes + leg_minutes
            least = Leg(0.0, minutes + home_minutes, range_km + home_range, hazard + home_hazard)
            if not within_limits(profile, flight_of(profile, least, 0.0, 0)):
                continue
            worth, paid = old.worth + value, old.paid + price
            first, last = old.first_rate, old.last_rate
            promise = NO_LEG
            if len(bounds.by_range):
                left = min(
                    profile.max_range_km - range_km,
                    (profile.max_minutes - profile.flight_minutes - minutes)
                    / profile.minutes_per_km,
                )
                promise = old.survival * leg_survival * worth
                promise += bounds.by_range[site, int(max(left, 0.0) / bounds.range_step + 1e-9)]
                if promise - paid < need:
                    continue
            if steps:
                place = (worth - profile.drone_value) * per_step
                step = int(min(place + 1e-9, steps - 1))
                share, most, before = place - step - 1e-9, -NO_LEG, -NO_LEG
                if step == steps - 1:
                    # Past the table, more data counts like less hazard.
                    share, hazard = 0.0, hazard - math.log(worth / top_worth)
                begin_rate, end_rate, first, last = first, last, last, first
                for rate in range(begin_rate, end_rate + 1):
                    here = table[site, step, rate]
                    if share > 0:
                        here = between(here, table[site, step + 1, rate], share, rates[rate])
                    here -= rates[rate] * hazard
                    if rate > begin_rate:
                        band = max(here, before) + bounds.overshoot[rate - 1]
                        if band - paid >= need:
                            first, last, most = min(first, rate - 1), rate, max(most, band)
                    before = here
                promise = min(promise, most)
                if promise - paid < need:
                    continue
            if len(rules.cut_prices):
                for word in range(len(old.cuts)):
                    due = old.cuts[word] & rules.cut_sites[site, word]
                    paid += _cut_charge(rules, word, due)
            if promise == NO_LEG:
                # No table applies, so the beam goes by what landing now would bring.
                promise = math.exp(-hazard) * home_survival * worth
                if promise + still_to_gain - paid < need:
                    continue
            elif promise - paid < need:
                continue
            if rules.every_set and _holds(labels.rows, parent, site):
                continue
            found[count, 0], found[count, 1], found[count, 2] = parent, promise - paid, paid
            found[count, 3], found[count, 4] = first, last
            count += 1
    return count


@inline_kernel
def _holds(rows: Records[Label], row: int, site: int) -> bool:
    while row > 0 and rows[row].site != site:
        row = rows[row].parent
    return row > 0


@inner_kernel
def write_label(
    network: Network, rules: Rules, labels: Labels, site: int, found: Floats, new: Label
) -> None:
    """Turn a candidate into a label."""
    parent = int(found[0])
    old = labels.rows[parent]
    origin, profile, rates = old.site, network.profile, rules.bounds.rates
    new.hazard = old.hazard + network.hazard[site, origin]
    new.survival = math.exp(-new.hazard)
    new.worth, new.paid = old.worth + network.values[site], found[2]
    new.log_worth = math.log(max(new.worth, 1e-300))
    new.length = old.length + network.length[site, origin]
    new.range_km = old.range_km + network.range_km[site, origin]
    new.minutes = old.minutes + network.minutes[site, origin]
    new.site, new.parent = site, parent
    new.first_rate, new.last_rate = int(found[3]), int(found[4])
    new.low = max(old.low, rates[new.first_rate])
    new.high = min(old.high, rates[new.last_rate])
    new.set_hash = old.set_hash ^ rules.hashes[site]
    memory, bits = 1, old.memory
    while bits:
        bit = rules.remembers[site, rules.neighbours[origin, lowest_bit(bits)]]
        memory |= 1 << bit if bit >= 0 else 0
        bits &= bits - 1
    new.memory = memory
    for word in range(len(old.cuts)):
        kept = old.cuts[word] & rules.cut_memory[site, word]
        new.cuts[word] = kept ^ rules.cut_sites[site, word]
    landing = len(network.values)
    hazard = new.hazard + network.hazard[landing, site]
    minutes = new.minutes + network.minutes[landing, site]
    way = Leg(0.0, minutes, new.range_km + network.range_km[landing, site], hazard)
    new.gain = -NO_LEG
    if within_limits(profile, flight_of(profile, way, 0.0, 0)):
        paid = new.paid + profile.km_cost * network.length[landing, site] + rules.flight_price
        new.gain = math.exp(-hazard) * new.worth - paid
