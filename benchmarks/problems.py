"""The benchmarks' problems, all generated from fixed seeds."""

import json
import random
import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from itertools import combinations, product
from pathlib import Path

import latdist

Matrix = list[list[int]]


@dataclass(frozen=True)
class Case:
    name: str
    command: str
    """latdist's: count, permanent or matchings."""
    content: str
    """Of the input file."""
    options: tuple[str, ...] = ()

    def arguments(self, folder: Path) -> list[str]:
        path = folder / "input"
        path.write_text(self.content)
        return [self.command, str(path), *self.options]

    def problem(self) -> latdist.Problem:
        """Without its options."""
        if self.command == "count" and not self.content.startswith("{"):
            with tempfile.TemporaryDirectory() as folder:
                return latdist.read(self.arguments(Path(folder))[1])
        if self.command == "count":
            return latdist.polytope(**json.loads(self.content))
        lines = self.content.splitlines()
        if self.command == "permanent":
            return latdist.permanent([list(map(int, line.split(","))) for line in lines])
        return latdist.matchings([line.split() for line in lines], format="edges")


def system(name: str, A: Matrix, y: list[int], *options: str, upper: int | None = None) -> Case:
    return Case(name, "count", json.dumps({"A": A, "y": y, "upper": upper}), options)


def table(name: str, *margins: list[int], upper: int | None = None) -> Case:
    cells = list(product(*(range(len(margin)) for margin in margins)))
    A = [
        [int(cell[axis] == i) for cell in cells]
        for axis, margin in enumerate(margins)
        for i in range(len(margin))
    ]
    return system(name, A, [total for margin in margins for total in margin], upper=upper)


def random_table(height: int, width: int, margin: int) -> Case:
    """Row sums near `margin`."""
    rng = random.Random(margin)
    cells = [[rng.randint(0, 2 * margin // width) for _ in range(width)] for _ in range(height)]
    name = f"{height} × {width} table, sums near {margin:,}"
    return table(name, list(map(sum, cells)), list(map(sum, zip(*cells))))


def semimagic(n: int, total: int) -> Case:
    return table(f"{n} × {n} table, all sums {total}", [total] * n, [total] * n)


def magic(n: int, total: int) -> Case:
    A = json.loads(semimagic(n, total).content)["A"]
    cells = list(product(range(n), repeat=2))
    A += [[int(i == j) for i, j in cells], [int(i + j == n - 1) for i, j in cells]]
    return system(f"{n} × {n} magic squares, sum {total}", A, [total] * len(A))


def dense(rows: int, columns: int, y: int, *options: str) -> Case:
    rng = random.Random(rows)
    vectors = [
        v for v in ([rng.randint(0, 4) for _ in range(rows)] for _ in range(2 * columns)) if any(v)
    ]
    A = [list(row) for row in zip(*vectors[:columns])]
    name = " ".join([f"dense {rows} × {columns}, y near {y}", *options])
    return system(name, A, [y + rng.randint(-2, 2) for _ in A], *options)


def flow(nodes: int, supply: int) -> Case:
    rng = random.Random(nodes)
    arcs = list(combinations(range(nodes), 2))
    A = [[(tail == node) - (head == node) for tail, head in arcs] for node in range(nodes - 1)]
    return system(
        f"flows on K{nodes}, supplies near {supply:,}",
        A,
        [rng.randint(supply // 2, 2 * supply) for _ in A],
    )


def knapsack(count: int, size: int) -> Case:
    rng = random.Random(size)
    row = [rng.randint(size // 2, size) for _ in range(count)]
    return system(f"knapsack, {count} entries near {size:,}", [row], [1000 * sum(row) + 1])


def polytope(dimension: int, size: int) -> Case:
    """The orthant under as many random inequalities as it has dimensions."""
    rng = random.Random(dimension)
    A = [[rng.randint(1, 20) for _ in range(dimension)] for _ in range(dimension)]
    fields = {"A": A, "y": [size * sum(row) + rng.randrange(size) for row in A], "relations": "<="}
    return Case(
        f"{dimension} dimensions, {2 * dimension} inequalities", "count", json.dumps(fields)
    )


def permanent(n: int) -> Case:
    rng = random.Random(n)
    rows = (",".join(str(rng.randint(0, 1)) for _ in range(n)) for _ in range(n))
    return Case(f"permanent, {n} × {n}", "permanent", "\n".join(rows))


def hypergraph(name: str, edges: Sequence[tuple[object, ...]], *options: str) -> Case:
    return Case(name, "matchings", "\n".join(" ".join(map(str, edge)) for edge in edges), options)


def graph(n: int) -> Case:
    rng = random.Random(n)
    return hypergraph(
        f"matchings, {n} vertices", [e for e in combinations(range(n), 2) if rng.random() < 0.5]
    )


def three_dimensional(n: int, edges: int) -> Case:
    triples = list(product(range(n), range(n, 2 * n), range(2 * n, 3 * n)))
    return hypergraph(
        f"3-dimensional matchings, {n} a side", sorted(random.Random(n).sample(triples, edges))
    )


def dominoes(n: int) -> Case:
    edges: list[tuple[int, ...]] = [(v, v + 1) for v in range(n * n) if (v + 1) % n]
    return hypergraph(f"domino tilings, {n} × {n}", edges + [(v, v + n) for v in range(n * n - n)])


def queens(n: int) -> Case:
    cells = list(product(range(n), repeat=2))
    lines = [[i == k for i, _ in cells] for k in range(n)]
    lines += ([j == k for _, j in cells] for k in range(n))
    lines += ([i + j == k for i, j in cells] for k in range(2 * n - 1))
    lines += ([i - j == k for i, j in cells] for k in range(1 - n, n))
    relations = ["=" if row < 2 * n else "<=" for row in range(len(lines))]
    fields = {
        "A": [list(map(int, x)) for x in lines],
        "y": [1] * len(lines),
        "relations": relations,
    }
    return Case(f"{n} queens", "count", json.dumps(fields))


def pentominoes(height: int, width: int) -> Case:
    def normal(cells: Iterable[complex]) -> frozenset[complex]:
        cells = list(cells)
        corner = complex(min(c.real for c in cells), min(c.imag for c in cells))
        return frozenset(c - corner for c in cells)

    def listed(cells: Iterable[complex]) -> list[tuple[int, int]]:
        return sorted((int(c.real), int(c.imag)) for c in cells)

    shapes = {normal([0j])}
    for _ in range(4):
        grown = ((s, c + step) for s in shapes for c in s for step in (1, -1, 1j, -1j))
        shapes = {normal({*shape, cell}) for shape, cell in grown if cell not in shape}
    edges = []
    for shape in sorted(shapes, key=listed):
        turns = ([c * 1j**k for c in shape] for k in range(4))
        images = (normal(x) for turn in turns for x in (turn, [c.conjugate() for c in turn]))
        piece = "piece" + "".join(f"{i}{j}" for i, j in min(map(listed, images)))
        for down, across in product(range(height), range(width)):
            cells = [(i + down, j + across) for i, j in listed(shape)]
            if all(i < height and j < width for i, j in cells):
                edges.append((piece, *(f"c{i}_{j}" for i, j in cells)))
    return hypergraph(f"pentominoes, {height} × {width}", edges)


def sudoku(name: str, clues: str) -> Case:
    def needs(cell: int, digit: str) -> tuple[str, ...]:
        row, column = divmod(cell, 9)
        return (
            f"p{cell}",
            f"r{row}_{digit}",
            f"c{column}_{digit}",
            f"b{row // 3}{column // 3}_{digit}",
        )

    met = {need for cell, digit in enumerate(clues) if digit != "0" for need in needs(cell, digit)}
    edges = (needs(cell, digit) for cell in range(81) for digit in "123456789")
    return hypergraph(name, [edge for edge in edges if met.isdisjoint(edge)])


def independent_sets(n: int) -> Case:
    edges = [tuple(map(int, line.split())) for line in dominoes(n).content.splitlines()]
    A = [[int(v in edge) for v in range(n * n)] for edge in edges]
    fields = {"A": A, "y": [1] * len(A), "relations": "<="}
    return Case(f"independent sets, {n} × {n}", "count", json.dumps(fields))


def cross_polytope(dimension: int) -> Matrix:
    """Its vertices."""
    return [
        [sign * (j == i) for j in range(dimension)] for i in range(dimension) for sign in (1, -1)
    ]


def zigzag(n: int, most: int) -> Case:
    A = [[int(column in (row, row + 1)) for column in range(n)] for row in range(n - 1)]
    fields = {"A": A, "y": [most] * len(A), "relations": "<="}
    return Case(
        f"{n} numbers, neighbours adding up to at most {most:,}", "count", json.dumps(fields)
    )


def alternating_sign_matrices(n: int) -> Case:
    lines = [list(range(i * n, i * n + n)) for i in range(n)] + [
        list(range(j, n * n, n)) for j in range(n)
    ]
    sums = [(line[:k], k == n) for line in lines for k in range(1, n + 1)]
    rows = [(cells, *end) for cells, is_whole in sums for end in ((">=", int(is_whole)), ("<=", 1))]
    A = [[int(v in cells) for v in range(n * n)] for cells, _, _ in rows]
    fields = {
        "A": A,
        "y": [y for *_, y in rows],
        "relations": [relation for _, relation, _ in rows],
    }
    bounds = {"lower": [-1] * n * n, "upper": 1}
    return Case(f"{n} × {n} alternating sign matrices", "count", json.dumps(fields | bounds))


def subsets(count: int) -> Case:
    row = random.Random(count).choices(range(10**8, 10**9), k=count)
    fields = {"A": [row], "y": [sum(row) // 2], "relations": "<=", "upper": 1}
    return Case(f"0/1 knapsack, {count} items", "count", json.dumps(fields))


def tournaments(n: int) -> Case:
    """With the scores of a random one."""
    rng, games = random.Random(n), list(combinations(range(n), 2))
    results = [rng.randint(0, 1) for _ in games]
    A = [[(home == player) - (away == player) for home, away in games] for player in range(n)]
    y = [sum(a * won for a, won in zip(row, results)) for row in A]
    return system(f"tournaments, {n} players", A, y, upper=1)


def set_covers(n: int, size: int) -> Case:
    rng = random.Random(n)
    choices = (rng.sample(range(n), size) for _ in range(n))
    A = [[int(column in chosen) for column in range(n)] for chosen in choices]
    fields = {"A": A, "y": [1] * n, "relations": ">=", "upper": 1}
    return Case(f"set covers, {n} × {n}", "count", json.dumps(fields))


# The first of Gordon Royle's puzzles with 17 clues, less its first clue.
SUDOKU = sudoku(
    "sudoku, 16 clues",
    "000000000400000000020000000000050407008000300001090000300400200050100000000806000",
)
# Montane mammals of the American Southwest (Patterson and Atmar), as Miller and Harrison give them.
SPECIES = [26, 26, 25, 22, 22, 18, 12, 12, 12, 11, 10, 10, 8, 8, 8, 7, 6, 6, 5, 5, 4, 4, 3, 3, 1, 1]
RANGES = [26, 24, 23, 21, 19, 13, 13, 12, 11, 10, 10, 9, 9, *[7] * 6, 6, 6, 5, 5, 4, 3, 2, 1, 1]
MAMMALS = table("mammals, 26 × 28 of 0 and 1", SPECIES, RANGES, upper=1)
TABLE_5X5 = table("5 × 5 table, sums near 40", [31, 47, 52, 28, 42], [44, 36, 55, 38, 27])
TABLE_7X7 = table(
    "7 × 7 table, sums near 15", [12, 17, 14, 19, 11, 16, 13], [15, 10, 18, 14, 20, 12, 13]
)
CUWW1 = system("knapsack cuww1", [[12223, 12224, 36674, 61119, 85569]], [89643482])

MID_SIZED = [
    TABLE_5X5,
    TABLE_7X7,
    semimagic(12, 12),
    table("16 × 16 binary table", [8] * 16, [8] * 16, upper=1),
    magic(6, 10),
    table("4 × 4 × 4 table", [8, 10, 7, 9], [9, 6, 11, 8], [7, 9, 10, 8]),
    dense(4, 30, 95),
    permanent(28),
    three_dimensional(14, 259),
    graph(28),
    dominoes(16),
    random_table(4, 5, 500_000),
    MAMMALS,
    queens(14),
    pentominoes(6, 10),
    SUDOKU,
    independent_sets(20),
    subsets(40),
]
