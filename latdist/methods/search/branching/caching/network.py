"""A system as the kernel's graph.

The vertices are the variables and then the rows, each row joined to its variables. A row of two
binary variables is no vertex, but an edge with its implications.
"""

from collections.abc import Iterable, Sequence
from itertools import chain, product

import numpy as np

from latdist.methods.search.branching.caching.aims import COUNT, Aim
from latdist.methods.search.branching.caching.carried import Carried, margins
from latdist.methods.search.branching.caching.elimination import elimination_order
from latdist.methods.search.branching.caching.kernels import layout as at
from latdist.methods.search.branching.caching.polynomials import monomial_words
from latdist.problems.systems.ranged import Ranged

SCORE_UNIT = 1 << 20
"""The score of the last variable to be eliminated, before its neighbours count."""
KEPT_SCORE = 1 << 60
"""Added for a projection's variables. Other scores are below 101 · SCORE_UNIT · 2^31 < 2^58."""
_NEVER_CHOSEN = -(1 << 60)


class Network:
    def __init__(self, ranged: Ranged, carried: Sequence[int] = (), aim: Aim = COUNT) -> None:
        """`can_search` must hold."""
        system, caps = ranged.system, ranged.system.caps
        self.ranged, self.carried, self.aim = ranged, Carried(ranged, carried), aim
        rows = [row for row in range(len(system.y)) if row not in self.carried]
        supports = ([column for column, _ in system.rows[row]] for row in rows)
        order, self.columns = elimination_order(len(caps), supports)
        """The column of each variable's vertex. Components then lie in few blocks."""
        self.vertex_of = np.argsort(self.columns).tolist()

        places = range(-(-len(caps) // 64) * 64)  # the rows start a new block
        self._first_row = len(places)
        self._near: list[list[int]] = [[] for _ in places]
        self._entries: list[list[int]] = [[] for _ in places]
        self._implied: list[list[int]] = [[] for _ in range(2 * len(caps))]
        self._heads = [[0] * at.VERTEX_WORDS for _ in places]
        self._flags: dict[int, list[int]] = {at.ALIVE: [], at.KEYED: [], at.HAS_FACTORS: []}
        self._flags[at.VARIABLES] = self.vertex_of
        for row in sorted(rows, key=lambda row: self.vertex_of[system.rows[row][0][0]]):
            self._add_row(row)
        self.vertices = len(self._heads)
        self.blocks = self.vertices // 64 + 1
        self.blocks_at = self.vertices * at.VERTEX_WORDS
        self._lists: list[int] = []
        self._lists_at = self.blocks_at + self.blocks * at.BLOCK_WORDS
        for position, column in enumerate(order):
            self._add_variable(column, position * SCORE_UNIT // len(order))
        for column in aim.kept:
            self._heads[self.vertex_of[column]][at.POSITION] += KEPT_SCORE
        for vertex in range(self.vertices):
            self._add_lists(vertex)
        blocks = [[0] * at.BLOCK_WORDS for _ in range(self.blocks)]
        for number, block in enumerate(blocks):
            self._add_links(number, block)
        for flag, vertices in self._flags.items():
            for number, mask in _masks(vertices):
                blocks[number][flag] = mask
        self.graph = np.array([*chain(*self._heads, *blocks), *self._lists], np.int64)
        self.factor_words = sum(head[at.FACTOR_WORDS] for head in self._heads[: len(caps)])
        del self._near, self._entries, self._implied, self._heads, self._flags, self._lists

    @property
    def whole(self) -> list[int]:
        """All the vertices, as (block, mask) pairs."""
        return list(chain(*_masks([*self.vertex_of, *range(self._first_row, self.vertices)])))

    def _add_row(self, row: int) -> None:
        (system, slacks), caps = self.ranged, self.ranged.system.caps
        entries, y, slack = system.rows[row], system.y[row], slacks[row]
        if len(entries) == 2 and caps[entries[0][0]] == caps[entries[1][0]] == 1:
            (first, a), (second, b) = entries
            u, v = self.vertex_of[first], self.vertex_of[second]
            for x, z in product((0, 1), (0, 1)):
                if not y - slack <= a * x + b * z <= y:
                    self._implied[2 * u + x].append(2 * v + 1 - z)
                    self._implied[2 * v + z].append(2 * u + 1 - x)
                    self._near[u].append(v)
                    self._near[v].append(u)
            return
        room, spare = margins(self.ranged, row)
        if min(room, spare) >= 0 and max(room, spare) <= slack:
            return
        vertex, head = len(self._heads), [0] * at.VERTEX_WORDS
        reaches = sorted([(abs(a) * caps[c], self.vertex_of[c], a) for c, a in entries])[::-1]
        head[at.ROOM], head[at.SPARE], head[at.SLACK], head[at.IS_ROW] = room, spare, slack, 1
        head[at.POSITION], head[at.REACH] = _NEVER_CHOSEN, reaches[0][0]
        head[at.KEY_BITS] = max(room, 1).bit_length()
        self._heads.append(head)
        self._near.append([variable for _, variable, _ in reaches])
        self._entries.append([n for reach, variable, a in reaches for n in (variable, a, reach)])
        for _, variable, a in reaches:
            self._near[variable].append(vertex)
            self._entries[variable] += vertex, a
        self._flags[at.ALIVE].append(vertex)
        # A clause dies at the first step its way, so while it lives its room needs no telling.
        if min(room, spare) > slack or max(room, spare) - slack > min([abs(a) for _, a in entries]):
            self._flags[at.KEYED].append(vertex)

    def _add_variable(self, column: int, position: int) -> None:
        entries, _, weight = self.ranged.system.columns[column]
        vertex, cap = self.vertex_of[column], self.ranged.system.caps[column]
        head = self._heads[vertex]
        head[at.UPPER], head[at.POSITION], head[at.KEY_BITS] = cap, position, cap.bit_length()
        self._flags[at.ALIVE] += [vertex] * (cap > 0)
        self._flags[at.KEYED] += [vertex] * (cap > 1)
        if weight != 1 or (self.carried.bits and any(row in self.carried for row, _ in entries)):
            exponents = (self.carried.exponent(column, value) for value in range(cap + 1))
            factors = [monomial_words(each, weight**value) for value, each in enumerate(exponents)]
            head[at.FACTORS] = self._lists_at + len(self._lists)
            head[at.FACTOR_WORDS] = words = max(map(len, factors))
            for factor in factors:
                self._lists += factor + [0] * (words - len(factor))
            self._flags[at.HAS_FACTORS].append(vertex)

    def _add_links(self, number: int, block: list[int]) -> None:
        masks: dict[int, dict[int, int]] = {}
        for vertex in range(64 * number, min(64 * number + 64, self.vertices)):
            for target, mask in _masks(self._near[vertex]):
                masks.setdefault(target, {})[vertex] = mask
        links: list[int] = []
        for target, own in masks.items():
            links += target, _masks(own)[0][1], self._lists_at + len(self._lists)
            self._lists += own.values()
        block[at.LINKS] = self._lists_at + len(self._lists)
        block[at.LINKS_END] = block[at.LINKS] + len(links)
        self._lists += links

    def _add_lists(self, vertex: int) -> None:
        head, lists = self._heads[vertex], self._lists
        implied = self._implied[2 * vertex : 2 * vertex + 2] or [[], []]
        own = chain(*_masks(self._near[vertex])), self._entries[vertex], *implied, ()
        for field, words in enumerate(own, at.NEAR):
            head[field] = self._lists_at + len(lists)
            lists += words


def _masks(vertices: Iterable[int]) -> list[tuple[int, int]]:
    """(block, mask) in rising order, with each mask as a signed word."""
    masks: dict[int, int] = {}
    for vertex in vertices:
        masks[vertex >> 6] = masks.get(vertex >> 6, 0) | 1 << (vertex & 63)
    return [(number, mask - (mask >> 63 << 64)) for number, mask in sorted(masks.items())]
