"""Every method and every question once, against known values. It needs nothing but latdist."""

import platform
from fractions import Fraction
from itertools import combinations, product
from math import comb

import latdist
from latdist.methods import METHODS

# Diaconis and Gangolli's table
TABLE, TABLES = latdist.tables(rows=[10, 62, 13, 11, 39], cols=[65, 25, 45]), 239382173
DERANGEMENTS = latdist.permanent([[int(i != j) for j in range(16)] for i in range(16)])
GRID = [((i, j), (i + a, j + 1 - a)) for i, j, a in product(range(12), range(12), (0, 1))]
DOMINOES = latdist.matchings([edge for edge in GRID if max(edge[1]) < 12])


def check(name: str, found: object, expected: object) -> None:
    if found != expected:
        raise SystemExit(f"{name}: {found}, but it is {expected}")
    print(f"ok  {name}", flush=True)


if __name__ == "__main__":
    print(platform.system(), platform.machine(), "Python", platform.python_version())
    for method in sorted(METHODS.keys() - {"branching", "triangulation"}):
        check(method, latdist.count(TABLE, method=method, workers=0, chunks=3), TABLES)
    check("Glynn's formula", latdist.count(DERANGEMENTS, method="modular"), 7697064251745)
    check("a compiled sweep", latdist.count(DOMINOES, method="sparse"), 53060477521960000)
    triples = latdist.matchings(list(combinations(range(12), 3)))
    check("an exact cover", latdist.count(triples, method="branching"), 15400)
    square = latdist.tables(rows=[5] * 4, cols=[5] * 4)
    check("project-and-lift", latdist.count(square, method="branching", chunks=3), 40176)
    check("long numbers", latdist.count([[1] * 9], [10**40]), comb(10**40 + 8, 8))
    simplex = latdist.polytope([[2, 3, 5]], [1], relations="<=")
    check(
        "a series",
        latdist.ehrhart(simplex, method="cones")(30),
        latdist.count([[2, 3, 5, 1]], [30]),
    )
    check("a volume", latdist.volume(simplex, method="cones"), Fraction(1, 30))
    cube = latdist.hull(list(product((0, 7), repeat=6)))
    check("triangulation", latdist.count(cube, method="triangulation"), 8**6)
    check(
        "descent",
        latdist.volume(latdist.hull(list(product((0, 1), repeat=9))), method="triangulation"),
        362880,
    )
    pairs = [[int(v in pair) for v in range(60)] for pair in ((v, v // 4) for v in range(1, 60))]
    tree = latdist.polytope(pairs, [1] * 59, relations="<=")
    check("a search", latdist.count(tree, method="branching"), latdist.count(tree, method="sparse"))
    sizes = latdist.distribution(tree, "total", method="branching")
    check("a distribution", sizes, latdist.distribution(tree, "total", method="sparse"))
    check("means", latdist.means(tree, method="branching"), latdist.means(tree, method="sparse"))
    for method in ("cones", "triangulation"):
        integral = latdist.integrate(simplex, "x1", method=method)
        check(f"an integral by {method}", integral, Fraction(1, 1440))
    check("a list", len(set(latdist.points(triples))), 15400)
    check("a sample", {sum(map(sum, table)) for table in latdist.sample(TABLE, 9)}, {135})
    check("two workers", latdist.count(TABLE, method="ring", workers=2), TABLES)
