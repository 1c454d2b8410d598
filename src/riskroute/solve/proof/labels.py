"""Compiled labelling: grows every start of a route by one site and keeps those that can matter.

Each label has an interval of final stakes at which it may begin the best route. Completion bounds
and other labels both trim it, and the label dies when nothing is left.
"""

import math
from typing import Any, NamedTuple

import numpy as np

from riskroute.jit import inline_kernel, inner_kernel, kernel
from riskroute.model.arrays import Floats, Ints
from riskroute.solve.proof.completion import LOW_RISK, Completion
from riskroute.solve.proof.network import NO_LEG, Network
from riskroute.solve.proof.walks import between

# Columns of `Labels.real`. PAID is all prices and km costs so far; GAIN the profit of landing now.
HAZARD, SURVIVAL, WORTH, LOG_WORTH, PAID, LOW, HIGH, LENGTH, MINUTES, GAIN = range(10)
REALS = 10
# Columns of `Labels.whole`. MEMORY has a bit for each neighbour that may not come next, and the
# words from CUTS on a bit for each cut that the next of its sites will charge.
SITE, PARENT, MEMORY, SET_HASH, FIRST_RATE, LAST_RATE, CUTS = range(7)
CUT_WORDS = 3
WHOLES = CUTS + CUT_WORDS
WORD_BITS = 62
_ROUNDING = 1e-12


class Labels(NamedTuple):
    real: Floats
    whole: Ints
    starts: Ints  # [sites visited, site]: where that bucket begins; the next entry is its end


class Rules(NamedTuple):
    """What one pass charges and forbids."""

    prices: Floats
    flight_price: float  # with the drone's value and the flight's cost
    cut_prices: Floats
    cut_sites: Ints  # (sites, words): the cuts that count the site
    cut_memory: Ints  # (sites, words): the cuts that keep their count across the site
    neighbours: Ints  # [site, bit] -> the site that the bit stands for
    remembers: Ints  # [site, other] -> the bit, or -1
    hashes: Ints
    floor: float  # routes with less profit do not matter
    beam: int  # labels kept in a bucket
    look_back: int  # how many shorter levels to search for better labels
    every_set: bool  # keep the best order of every set of distinct sites


@inline_kernel
def _lowest_bit(bits: int) -> int:
    return math.frexp(float(bits & -bits))[1] - 1


@inline_kernel
def _cut_charge(rules: Rules, word: int, bits: int) -> float:
    charge = 0.0
    while bits:
        charge += rules.cut_prices[word * WORD_BITS + _lowest_bit(bits)]
        bits &= bits - 1
    return charge


@inner_kernel
def _candidates(
    network: Network,
    rules: Rules,
    bounds: Completion,
    labels: Labels,
    level: int,
    site: int,
    found: Floats,
) -> int:
    """Rows of (parent, promise, paid, first rate, last rate) for the ways to reach the site."""
    real, whole, limits, rates = labels.real, labels.whole, network.limits, bounds.rates
    table, steps = bounds.by_worth, bounds.by_worth.shape[1]
    value, count = network.values[site], 0
    need = rules.floor + rules.flight_price
    home_survival = math.exp(-network.home_hazard[site])
    per_step, top_worth = (
        1 / bounds.worth_step,
        network.drone_value + (steps - 1) * bounds.worth_step,
    )
    still_to_gain = 0.0
    for other in range(len(network.values)):
        gain = network.best_survival[other] * network.values[other] - rules.prices[other]
        still_to_gain = max(still_to_gain, gain * (limits.sites - level))
    for origin in range(len(network.values) + 1):
        leg_hazard, leg_length = network.hazard[site, origin], network.length[site, origin]
        begin, end = labels.starts[level - 1, origin], labels.starts[level - 1, origin + 1]
        if begin == end or leg_hazard >= NO_LEG:
            continue
        bit = rules.remembers[origin, site]
        barred = 1 << bit if bit >= 0 else 0
        price = rules.prices[site] + network.km_cost * leg_length
        leg_survival = math.exp(-leg_hazard) * home_survival if len(bounds.by_range) else 1.0
        for parent in range(begin, end):
            if whole[parent, MEMORY] & barred:
                continue
            hazard, length = real[parent, HAZARD] + leg_hazard, real[parent, LENGTH] + leg_length
            whole_length = length + network.home_length[site]
            minutes = real[parent, MINUTES] + network.minutes[site]
            if (
                whole_length > limits.length
                or hazard + network.home_hazard[site] > min(limits.hazard, NO_LEG / 2)
                or minutes + whole_length * network.minutes_per_km > limits.minutes
            ):
                continue
            worth, paid = real[parent, WORTH] + value, real[parent, PAID] + price
            first, last = whole[parent, FIRST_RATE], whole[parent, LAST_RATE]
            promise = NO_LEG
            if len(bounds.by_range):
                left = min(
                    limits.length - length,
                    (limits.minutes - minutes) / network.minutes_per_km - length,
                )
                promise = real[parent, SURVIVAL] * leg_survival * worth
                promise += bounds.by_range[site, int(max(left, 0.0) / bounds.range_step + 1e-9)]
                if promise - paid < need:
                    continue
            if steps:
                place = (worth - network.drone_value) * per_step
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
                for word in range(CUT_WORDS):
                    due = whole[parent, CUTS + word] & rules.cut_sites[site, word]
                    paid += _cut_charge(rules, word, due)
            if promise == NO_LEG:
                # No table applies, so the beam goes by what landing now would bring.
                promise = math.exp(-hazard) * home_survival * worth
                if promise + still_to_gain - paid < need:
                    continue
            elif promise - paid < need:
                continue
            if rules.every_set and _holds(whole, parent, site):
                continue
            found[count, 0], found[count, 1], found[count, 2] = parent, promise - paid, paid
            found[count, 3], found[count, 4] = first, last
            count += 1
    return count


@inline_kernel
def _holds(whole: Ints, label: int, site: int) -> bool:
    while label > 0 and whole[label, SITE] != site:
        label = whole[label, PARENT]
    return label > 0


@inner_kernel
def _write(
    network: Network,
    rules: Rules,
    rates: Floats,
    labels: Labels,
    site: int,
    found: Floats,
    real: Floats,
    whole: Ints,
) -> None:
    """Turn a candidate into a label."""
    parent = int(found[0])
    old, old_whole = labels.real[parent], labels.whole[parent]
    origin, limits = old_whole[SITE], network.limits
    real[HAZARD] = old[HAZARD] + network.hazard[site, origin]
    real[SURVIVAL] = math.exp(-real[HAZARD])
    real[WORTH], real[PAID] = old[WORTH] + network.values[site], found[2]
    real[LOG_WORTH] = math.log(max(real[WORTH], 1e-300))
    real[LENGTH] = old[LENGTH] + network.length[site, origin]
    real[MINUTES] = old[MINUTES] + network.minutes[site]
    whole[SITE], whole[PARENT] = site, parent
    whole[FIRST_RATE], whole[LAST_RATE] = int(found[3]), int(found[4])
    real[LOW] = max(old[LOW], rates[whole[FIRST_RATE]])
    real[HIGH] = min(old[HIGH], rates[whole[LAST_RATE]])
    whole[SET_HASH] = old_whole[SET_HASH] ^ rules.hashes[site]
    memory, bits = 1, old_whole[MEMORY]
    while bits:
        bit = rules.remembers[site, rules.neighbours[origin, _lowest_bit(bits)]]
        memory |= 1 << bit if bit >= 0 else 0
        bits &= bits - 1
    whole[MEMORY] = memory
    for word in range(CUT_WORDS):
        kept = old_whole[CUTS + word] & rules.cut_memory[site, word]
        whole[CUTS + word] = kept ^ rules.cut_sites[site, word]
    landing = len(network.values)
    hazard = real[HAZARD] + network.hazard[landing, site]
    length = real[LENGTH] + network.length[landing, site]
    real[GAIN] = -NO_LEG
    if (
        hazard < NO_LEG
        and hazard <= limits.hazard
        and length <= limits.length
        and real[MINUTES] + length * network.minutes_per_km <= limits.minutes
    ):
        paid = real[PAID] + network.km_cost * network.length[landing, site] + rules.flight_price
        real[GAIN] = math.exp(-hazard) * real[WORTH] - paid


@inline_kernel
def _uses_no_more(network: Network, real: Floats, other: int, own: Floats) -> bool:
    limits = network.limits
    if limits.hazard < NO_LEG and real[other, HAZARD] > own[HAZARD]:
        return False
    if limits.length < NO_LEG and real[other, LENGTH] > own[LENGTH]:
        return False
    saved = (own[LENGTH] - real[other, LENGTH]) * network.minutes_per_km
    return limits.minutes >= NO_LEG or real[other, MINUTES] - own[MINUTES] <= saved


@inline_kernel
def _advantage(
    network: Network, real: Floats, other: int, own: Floats, shorter: bool
) -> tuple[float, float]:
    """(slope, lead): a route with stake r gains slope * r + lead or more by the other start."""
    lead = own[PAID] - real[other, PAID]
    if network.least_survival <= LOW_RISK:
        less_data = min(0.0, real[other, LOG_WORTH] - own[LOG_WORTH])
        return own[HAZARD] - real[other, HAZARD] + less_data, lead + _ROUNDING
    # With little risk, data counts nearly in full. The exchange changes the route's stake, so only
    # fewer sites may settle a tie, or two best routes could each rule out the other.
    ratio, more = real[other, SURVIVAL] / own[SURVIVAL], real[other, WORTH] - own[WORTH]
    lead += ratio * more * (network.least_survival if more > 0 else own[SURVIVAL])
    if abs(ratio - 1) < 1e-14 and abs(more) < 1e-13:
        return 0.0, lead + _ROUNDING
    return ratio - 1, lead + (_ROUNDING if shorter else -_ROUNDING)


@inner_kernel
def _survives(
    network: Network,
    rules: Rules,
    real: Floats,
    whole: Ints,
    begin: int,
    end: int,
    own: Floats,
    own_whole: Ints,
    shorter: bool,
) -> bool:
    """Trim a label by those in a bucket. Is anything left?"""
    low, high, forgotten = own[LOW], own[HIGH], ~own_whole[MEMORY]
    for other in range(begin, end):
        if whole[other, MEMORY] & forgotten:
            continue
        slope, lead = _advantage(network, real, other, own, shorter)
        most = lead + max(slope * low, slope * high)
        if most < 0 or not _uses_no_more(network, real, other, own):
            continue
        if len(rules.cut_prices):
            for word in range(CUT_WORDS):
                bits = whole[other, CUTS + word] & ~own_whole[CUTS + word]
                while bits and most >= 0:
                    charge = rules.cut_prices[word * WORD_BITS + _lowest_bit(bits)]
                    lead, most, bits = lead - charge, most - charge, bits & (bits - 1)
            if most < 0:
                continue
        if lead + min(slope * low, slope * high) >= 0:
            return False
        if slope > 0:
            high = -lead / slope
        else:
            low = -lead / slope
    own[LOW], own[HIGH] = low, high
    return True


@inner_kernel
def _best_of_its_set(network: Network, real: Floats, whole: Ints, begin: int, row: int) -> bool:
    for other in range(row - 1, begin - 1, -1):
        if whole[other, SET_HASH] != whole[row, SET_HASH]:
            break
        if (
            real[other, HAZARD] <= real[row, HAZARD]
            and (not network.km_cost or real[other, LENGTH] <= real[row, LENGTH])
            and _uses_no_more(network, real, other, real[row])
        ):
            return False
    return True


@kernel
def grow(
    network: Network,
    rules: Rules,
    bounds: Completion,
    labels: Labels,
    level: int,
    sites: Any,
    out: tuple[Floats, Ints],
    budget: int,
) -> tuple[int, int, bool]:
    """Write the labels with `level` sites that end at `sites` into `out`.

    Returns their number, or -1 if `out` or the budget of comparisons is too small; the work done;
    and whether the beam cut any off.
    """
    real, whole = out
    parents = labels.starts[level - 1, len(network.values) + 1] - labels.starts[level - 1, 0]
    found, keys = np.empty((parents, 5)), np.empty(parents)
    row, work, cut_off, rates = 0, 0, False, bounds.rates
    for site in sites:
        count = _candidates(network, rules, bounds, labels, level, site, found)
        work += parents + 20 * count
        for each in range(count):
            keys[each] = -found[each, 1]
            if rules.every_set:
                # Equal sets side by side, the safest first.
                parent = int(found[each, 0])
                hazard = (
                    labels.real[parent, HAZARD] + network.hazard[site, labels.whole[parent, SITE]]
                )
                keys[each] = (labels.whole[parent, SET_HASH] >> 32) + hazard / (1 + hazard)
        begin = row
        for each in np.argsort(keys[:count]):
            if row - begin >= rules.beam:
                cut_off = True
                break
            if row == len(real) or work > budget:
                return -1, work, cut_off
            own, own_whole = real[row], whole[row]
            _write(network, rules, rates, labels, site, found[each], own, own_whole)
            if own[LOW] > own[HIGH]:
                continue
            if rules.every_set:
                row += _best_of_its_set(network, real, whole, begin, row)
                continue
            work += row - begin
            alive = _survives(network, rules, real, whole, begin, row, own, own_whole, False)
            earlier = level - 1
            while alive and earlier >= max(1, level - rules.look_back):
                first, end = labels.starts[earlier, site], labels.starts[earlier, site + 1]
                work += end - first
                alive = _survives(
                    network, rules, labels.real, labels.whole, first, end, own, own_whole, True
                )
                earlier -= 1
            if alive:
                while (
                    own_whole[FIRST_RATE] + 1 < own_whole[LAST_RATE]
                    and rates[own_whole[FIRST_RATE] + 1] < own[LOW]
                ):
                    own_whole[FIRST_RATE] += 1
                while (
                    own_whole[FIRST_RATE] + 1 < own_whole[LAST_RATE]
                    and rates[own_whole[LAST_RATE] - 1] > own[HIGH]
                ):
                    own_whole[LAST_RATE] -= 1
                row += 1
    return row, work, cut_off
