"""What a walk remembers of its visits: only enough to rule out the cycles met so far."""

from typing import NamedTuple

import numpy as np

from riskroute.model.arrays import Bools, Ints

_BITS = 32
_LAST = 1 << 62
_FIRST_NEIGHBOURS = 3
# A cycle of up to this many sites is ruled out in every order.
_ANY_ORDER = 4


class States(NamedTuple):
    """A state is a site and a memory. Each site's first remembers nothing.

    A leg that is not listed is always allowed, and forgets everything.
    """

    of_site: Ints  # where each site's states begin
    moves: Ints  # where each state's moves begin
    leg: Ints  # of each move
    onward: Ints  # the state after it
    origins: Ints  # of each listed leg
    destinations: Ints


class Memory:
    """Facts of the form: a walk that takes this leg still remembers that site, if it did before."""

    def __init__(self, nearest: Ints) -> None:
        self._count = len(nearest)
        others = nearest[:, :_FIRST_NEIGHBOURS]
        sites = np.broadcast_to(np.arange(self._count)[:, None], others.shape)
        pairs = np.stack([sites.ravel(), others.ravel()], axis=1)
        self._facts = self._facts_of([pairs, pairs[:, ::-1]])
        first = self._build(self._facts)
        assert first is not None
        self.states = first

    def learn(self, cycles: list[Ints], most_moves: float) -> bool:
        """Rule out these cycles, each from the repeated site on, as far as there is room."""
        while cycles and len(self.states.leg) < most_moves:
            sizes = sorted({len(cycle) for cycle in cycles})
            alike = [np.array([c for c in cycles if len(c) == size]) for size in sizes]
            facts = np.union1d(self._facts, self._facts_of(alike))
            states = self._build(facts, 1.2 * most_moves)
            if states is not None:
                learnt = len(facts) > len(self._facts)
                self._facts, self.states = facts, states
                return learnt
            cycles = cycles[: len(cycles) // 3]
        return False

    def allows(self, stops: Ints) -> Bools:
        """For each row, whether a walk can still take it."""
        states, count = self.states, self._count
        owners = np.repeat(np.arange(len(states.moves) - 1), np.diff(states.moves))
        moves = np.append(owners * count + states.destinations[states.leg], _LAST)
        legs = np.append(states.origins * count + states.destinations, _LAST)
        allowed, rows = np.ones(len(stops), dtype=bool), np.arange(len(stops))
        state = states.of_site[stops[:, 0]]
        for position in range(1, stops.shape[1]):
            going = stops[rows, position] >= 0
            rows, state = rows[going], state[going]
            origin, site = stops[rows, position - 1 : position + 1].astype(np.int64).T
            move = np.searchsorted(moves, state * count + site)
            found = moves[move] == state * count + site
            listed = legs[np.searchsorted(legs, origin * count + site)] == origin * count + site
            allowed[rows[listed & ~found]] = False
            state = states.of_site[site]
            state[found] = states.onward[move[found]]
        return allowed

    def _facts_of(self, groups: list[Ints]) -> Ints:
        """Sorted keys of (origin, destination, site remembered), from rows of cycles."""
        keys = []
        for cycles in groups:
            places = np.arange(cycles.shape[1])
            apart = (places[:, None] - places) % len(places)
            in_turn = (apart == 1) | (apart == len(places) - 1)
            origin, destination = np.nonzero(apart if len(places) <= _ANY_ORDER else in_turn)
            legs = cycles[:, origin].astype(np.int64) * self._count + cycles[:, destination]
            keys.append((legs * self._count + cycles[:, :1]).ravel())
        return np.unique(np.concatenate(keys))

    def _build(self, facts: Ints, most_moves: float = np.inf) -> States | None:
        count = self._count
        leg_keys, leg = np.unique(facts // count, return_inverse=True)
        (origins, destinations), site = np.divmod(leg_keys, count), facts % count
        # Each site has a bit for every other that can be remembered there, and bit 0 for itself.
        closes = destinations[leg] == site
        known = np.unique((destinations[leg] * count + site)[~closes])

        def bit_at(places: Ints, sites: Ints) -> Ints:
            """The last bit is never set."""
            keys = places * count + sites
            found = np.searchsorted(known, keys)
            bits = 1 + found - np.searchsorted(known, places * count)
            bits = np.where(np.append(known, -1)[found] == keys, bits, _BITS)
            return np.where(places == sites, 0, np.minimum(bits, _BITS - 1))

        barred = 1 << bit_at(origins, destinations)
        before, after = bit_at(origins[leg], site), bit_at(destinations[leg], site)
        kept = ~closes & (before < _BITS - 1) & (after < _BITS - 1)
        # What each bit of the memory becomes on each leg.
        carried = np.zeros((before[kept].max(initial=0) + 1, len(leg_keys)), dtype=np.uint32)
        carried[before[kept], leg[kept]] = 1 << after[kept]
        first_leg = np.searchsorted(origins, np.arange(count + 1))

        def moves_from(states: Ints) -> tuple[Ints, Ints, Ints]:
            sites = states >> _BITS
            sizes = np.diff(first_leg)[sites]
            owner = np.repeat(np.arange(len(states)), sizes)
            legs = np.arange(len(owner)) + (first_leg[sites] - np.cumsum(sizes) + sizes)[owner]
            allowed = states[owner] & barred[legs] == 0
            owner, legs = owner[allowed], legs[allowed]
            memory, onward = states[owner], destinations[legs] << _BITS | 1
            for bit, becomes in enumerate(carried):
                holders = np.flatnonzero(memory & 1 << bit)
                onward[holders] |= becomes[legs[holders]]
            return owner, legs, onward

        states = fresh = np.arange(count) << _BITS | 1
        moves = 0
        while len(fresh):
            onward = moves_from(fresh)[2]
            moves += len(onward)
            if moves > most_moves:
                return None
            onward.sort()
            onward = onward[np.diff(onward, prepend=-1) > 0]
            fresh = onward[np.append(states, _LAST)[np.searchsorted(states, onward)] != onward]
            states = np.sort(np.append(states, fresh))
        owner, legs, onward = moves_from(states)
        return States(
            np.searchsorted(states, np.arange(count + 1) << _BITS),
            np.searchsorted(owner, np.arange(len(states) + 1)),
            legs.astype(np.int32),
            np.searchsorted(states, onward).astype(np.int32),
            origins,
            destinations,
        )
