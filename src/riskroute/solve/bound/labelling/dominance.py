"""Compiled tests of whether another label is as good, however the route goes on."""

from riskroute.legs.profile import ANY_HAZARD
from riskroute.model.arrays import Floats
from riskroute.runtime.jit import inline_kernel, inner_kernel
from riskroute.runtime.records import Records
from riskroute.solve.bound.labelling.completion import LOW_RISK
from riskroute.solve.bound.labelling.labels import WORD_BITS, Label, lowest_bit
from riskroute.solve.bound.network import NO_LEG, Network

_ROUNDING = 1e-12


@inline_kernel
def _uses_no_more(network: Network, other: Label, own: Label) -> bool:
    profile = network.profile
    if profile.max_hazard < ANY_HAZARD and other.hazard > own.hazard:
        return False
    if profile.max_range_km < NO_LEG and other.range_km > own.range_km:
        return False
    return profile.max_minutes >= NO_LEG or other.minutes <= own.minutes


@inline_kernel
def _advantage(network: Network, other: Label, own: Label, shorter: bool) -> tuple[float, float]:
    """(slope, lead): a route with stake r gains slope * r + lead or more by the other start."""
    lead = own.paid - other.paid
    if network.least_survival <= LOW_RISK:
        less_data = min(0.0, other.log_worth - own.log_worth)
        return own.hazard - other.hazard + less_data, lead + _ROUNDING
    # With little risk, data counts nearly in full. The exchange changes the route's stake, so only
    # fewer sites may settle a tie, or two best routes could each rule out the other.
    ratio, more = other.survival / own.survival, other.worth - own.worth
    lead += ratio * more * (network.least_survival if more > 0 else own.survival)
    if abs(ratio - 1) < 1e-14 and abs(more) < 1e-13:
        return 0.0, lead + _ROUNDING
    return ratio - 1, lead + (_ROUNDING if shorter else -_ROUNDING)


@inner_kernel
def survives(
    network: Network, cut_prices: Floats, bucket: Records[Label], own: Label, shorter: bool
) -> bool:
    """Trim a label by those in a bucket. Is anything left?"""
    low, high, forgotten = own.low, own.high, ~own.memory
    for row in range(len(bucket)):
        other = bucket[row]
        if other.memory & forgotten:
            continue
        slope, lead = _advantage(network, other, own, shorter)
        most = lead + max(slope * low, slope * high)
        if most < 0 or not _uses_no_more(network, other, own):
            continue
        if len(cut_prices):
            for word in range(len(own.cuts)):
                bits = other.cuts[word] & ~own.cuts[word]
                while bits and most >= 0:
                    charge = cut_prices[word * WORD_BITS + lowest_bit(bits)]
                    lead, most, bits = lead - charge, most - charge, bits & (bits - 1)
            if most < 0:
                continue
        if lead + min(slope * low, slope * high) >= 0:
            return False
        if slope > 0:
            high = -lead / slope
        else:
            low = -lead / slope
    own.low, own.high = low, high
    return True


@inner_kernel
def best_of_its_set(network: Network, bucket: Records[Label], own: Label) -> bool:
    for row in range(len(bucket) - 1, -1, -1):
        other = bucket[row]
        if other.set_hash != own.set_hash:
            break
        if (
            other.hazard <= own.hazard
            and (not network.profile.km_cost or other.length <= own.length)
            and _uses_no_more(network, other, own)
        ):
            return False
    return True
