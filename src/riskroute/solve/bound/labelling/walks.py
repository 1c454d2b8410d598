"""Compiled dynamic programmes over walks, which may repeat sites and so bound every route."""

import math
from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Floats, Ints
from riskroute.runtime.jit import inline_kernel, inner_kernel, kernel
from riskroute.solve.bound.network import NO_LEG, Network

_MOST_SWEEPS = 12


class Surroundings(NamedTuple):
    """A walk remembers which of its site's nearest it has visited, until it takes a longer leg."""

    nearest: Ints  # [site, bit] -> site
    next_memory: Ints  # [site, bit, memory] -> the memory after that leg, or -1 if it repeats
    least_entry: Floats  # the hazard of the safest leg to each site


def surroundings_of(network: Network, nearest: Ints) -> Surroundings:
    sites, bits = nearest.shape
    memories = np.arange(1 << bits)
    flags = memories[:, None] >> np.arange(bits) & 1
    weights = 1 << np.arange(bits)
    onward = nearest[nearest]
    kept = (nearest[:, None, :, None] == onward[:, :, None, :]) @ weights
    just_left = (np.arange(sites)[:, None, None] == onward) @ weights
    after = np.where(flags.T, -1, kept @ flags.T + just_left[:, :, None])
    least_entry = network.hazard[:-1, :-1].min(axis=1)
    return Surroundings(np.ascontiguousarray(nearest), after.astype(np.int8, "C"), least_entry)


@inline_kernel
def between(lower: float, upper: float, share: float, rate: float) -> float:
    """A bound between two steps of data: exp(entry / rate) is convex in W (Hoeffding's lemma)."""
    rise = upper - lower
    return min(max(lower, upper), lower + share * rise + rise * rise / (8 * rate))


@inner_kernel
def _ceiling(
    network: Network, around: Surroundings, prices: Floats, rate: float, worth: float
) -> float:
    """A bound that ignores order: ln lies under its tangents, and each site counts once."""
    least, touch = NO_LEG, worth
    for _ in range(24):
        bound = rate * (math.log(touch) + worth / touch - 1)
        for site in range(len(prices)):
            bound += max(
                0.0, rate * (network.values[site] / touch - around.least_entry[site]) - prices[site]
            )
        least, touch = min(least, bound), 1.4 * touch
    return least


@kernel
def worth_table(
    network: Network, around: Surroundings, prices: Floats, rate: float, step: float, table: Floats
) -> None:
    """Fill table[site, steps of data] with the most of rate * (ln W - hazard) - costs to come."""
    count, steps, km_cost = len(prices), table.shape[1], network.profile.km_cost
    memories = around.next_memory.shape[2]
    far = np.empty((count, count + 1))
    near = np.empty(around.nearest.shape)
    home = np.full(count + 1, NO_LEG)
    window, sweeps = 2, 1
    for site in range(count):
        for origin in range(count + 1):
            far[site, origin] = (
                rate * network.hazard[site, origin] + km_cost * network.length[site, origin]
            )
        home[site] = rate * network.home.hazard[site] + km_cost * network.home.km[site]
        window = max(window, int(min(network.values[site] / step + 3, steps)))
        if network.values[site] < step * (1 - 1e-9):
            sweeps = 2
    for site in range(count):
        for bit, other in enumerate(around.nearest[site]):
            near[site, bit], far[other, site] = far[other, site], NO_LEG
    top = network.profile.drone_value + (steps - 1) * step
    ceiling = _ceiling(network, around, prices, rate, top)
    best = np.full((window, count, memories), ceiling)
    entered, leaving = np.empty((count, memories)), np.empty(count + 1)
    pays = np.empty(count, dtype=np.bool_)
    for site in range(count + 1):
        table[site, steps - 1] = ceiling
    for level in range(steps - 2, -1, -1):
        worth = max(network.profile.drone_value + level * step, 1e-300)
        landed = rate * math.log(worth)
        # A site worth less than a step leads back into this level, which is refined from above.
        for sweep in range(sweeps):
            for site in range(count + 1):
                leaving[site] = landed - home[site]
            for site in range(count):
                place = level + network.values[site] / step
                low = int(min(place + 1e-9, steps - 1))
                share = place - low - 1e-9
                lower = best[(low + (low == level and sweep == 0)) % window, site]
                upper, price = best[(low + 1) % window, site], prices[site]
                if low == steps - 1:
                    price -= rate * math.log((worth + network.values[site]) / top)
                if low == steps - 1 or share <= 0:
                    for memory in range(memories):
                        entered[site, memory] = lower[memory] - price
                else:
                    for memory in range(memories):
                        entered[site, memory] = (
                            between(lower[memory], upper[memory], share, rate) - price
                        )
                reward, costs = entered[site, 0], far[site]
                # `home` goes by the best way, so passing a site that does not pay gains nothing.
                pays[site] = level == 0 or reward > landed - home[site]
                if pays[site]:
                    for origin in range(count + 1):
                        leaving[origin] = max(leaving[origin], reward - costs[origin])
            for site in range(count):
                now = best[level % window, site]
                for memory in range(memories):
                    now[memory] = leaving[site]
                for bit, other in enumerate(around.nearest[site]):
                    if pays[other] and entered[other, 0] - near[site, bit] > leaving[site]:
                        rewards, cost = entered[other], near[site, bit]
                        after = around.next_memory[site, bit]
                        for memory in range(memories):
                            if after[memory] >= 0:
                                now[memory] = max(now[memory], rewards[after[memory]] - cost)
                table[site, level] = now[0]
        table[count, level] = leaving[count]


@kernel
def range_table(
    network: Network, around: Surroundings, gains: Floats, step: float, table: Floats
) -> None:
    """Fill table[steps of range left, site] with the most that a walk to the landing can gain."""
    count, steps, profile = len(gains), len(table), network.profile
    memories, km_cost = around.next_memory.shape[2], profile.km_cost
    far = np.empty((count + 1, count + 1), dtype=np.int32)
    near = np.empty(around.nearest.shape, dtype=np.int32)
    crowded = np.zeros(count + 1, dtype=np.bool_)
    ceiling = 0.0
    # Where endurance is the tighter limit, all time uses up range.
    timed = (
        profile.max_minutes - profile.flight_minutes
    ) / profile.minutes_per_km <= profile.max_range_km
    for origin in range(count + 1):
        for site in range(count + 1):
            used = network.range_km[site, origin]
            if timed:
                used = network.minutes[site, origin] / profile.minutes_per_km
            far[origin, site] = int(min(used / step, steps))
            crowded[origin] |= far[origin, site] == 0
    for origin in range(count):
        ceiling = max(ceiling, gains[origin] * profile.max_sites)
        for bit, site in enumerate(around.nearest[origin]):
            near[origin, bit], far[origin, site] = far[origin, site], steps
    best = np.full((steps, count + 1, memories), -NO_LEG)
    for left in range(steps):
        for site in range(count + 1):
            table[left, site] = -NO_LEG
        # Legs shorter than a step lead back into this row, so it is swept until it settles.
        for sweep in range(_MOST_SWEEPS + 1):
            settled = True
            for origin in range(count + 1):
                if sweep and not crowded[origin]:
                    continue
                most = -NO_LEG
                if far[origin, count] <= left:
                    most = -km_cost * network.length[count, origin]
                for site in range(count):
                    if far[origin, site] <= left:
                        value = table[left - far[origin, site], site] + gains[site]
                        if value > most:
                            most = max(most, value - km_cost * network.length[site, origin])
                most = ceiling if sweep == _MOST_SWEEPS else min(most, ceiling)
                now = best[left, origin]
                for memory in range(memories):
                    if most > now[memory]:
                        now[memory], settled = most, False
                for bit in range(len(near[origin]) if origin < count else 0):
                    site = around.nearest[origin, bit]
                    if near[origin, bit] > left:
                        continue
                    onward = best[left - near[origin, bit], site]
                    after = around.next_memory[origin, bit]
                    gain = gains[site] - km_cost * network.length[site, origin]
                    for memory in range(memories if onward[0] + gain > most else 0):
                        if after[memory] >= 0:
                            value = min(onward[after[memory]] + gain, ceiling)
                            if value > now[memory]:
                                now[memory], settled = value, False
                table[left, origin] = now[0]
            if settled:
                break
