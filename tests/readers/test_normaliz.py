"""Normaliz's input. Each count is also what Normaliz 3.9.4 gives, where it takes the file."""

import random

import pytest
from thoroughness import SEED, seed_range

import latdist

SQUARE = "inhom_inequalities 4\n1 0 2\n-1 0 2\n0 1 2\n0 -1 2\n"  # −2 ≤ x, y ≤ 2
COUNTS = [
    ("2 inhom_equations 1 1 1 -5", 6),
    (f"2 {SQUARE}", 25),
    (f"2 {SQUARE} nonnegative", 9),
    (f"2 {SQUARE} signs 1 0", 15),
    (f"2 {SQUARE} strict_signs -1 1", 4),
    (f"2 {SQUARE} strict_inequalities 1 1 1", 10),
    (f"2 {SQUARE} inequalities unit_matrix", 9),
    (f"2 {SQUARE} equations 1 sparse 1..2:1;", 5),
    (f"2 {SQUARE} congruences 1 1 1 2", 13),
    (f"2 {SQUARE} inhom_congruences 1 1 0 1 3", 10),
    (f"2 {SQUARE} grading 2 2 /* no part of the count */ HilbertSeries", 25),
    (f"2 {SQUARE} cone 2 1 0 1 1", 6),
    ("2 inhom_inequalities transpose 3\n1 0 -1\n0 1 -1\n0 0 3", 10),
    ("auto inhom_inequalities [[1, 0, 0], [0; 1; 0] [-1 -1 3]]", 10),
    ("auto inhom_inequalities transpose [[1 0 -1] [0 1 -1] [0 0 3]]", 10),
    ("1 constraints 2 1 >= -1.5 1 < 7/2", 4),
    ("2 constraints 3 1 1 = 9 1 0 ~ 1 (4) 0 1 ~ 0(2)", 3),
    ("2 constraints 2 symbolic 2x[1] + 1 <= 7 - 1/2*x[2]; x[1]~x[2]+1 (2); nonnegative", 14),
    ("3 hom_constraints 3 1 0 >= 0 0 1 >= 0 1 1 <= 3 grading unit_vector 3", 10),
    ("3 total_degree", 3),
    ("2 grading sparse 1:2 2:4;", 1),
    ("2 grading 2 4 NoGradingDenom", 0),
    ("2 grading 2 4 LatticePoints", 0),
    ("2 equations 1 1 -2 total_degree", 1),
    ("2 inequalities 3 1 -2 -1 2 1 0 total_degree", 1),
    ("2 congruences 2 1 0 2 0 1 2 total_degree", 2),
    ("3 inequalities 3 1 0 0 0 1 0 -1 -1 2 dehomogenization 0 0 1", 6),
    ("3 cone 3 0 0 1 3 0 1 0 3 1 grading 0 0 1", 10),
    ("3 polytope 3 0 0 3 0 0 7/2", 10),
    ("2 polytope 1 1/2", 0),
    *((f"2 {kind} 0 {SQUARE}", 25) for kind in ("cone", "subspace", "vertices")),
    ("2 cone 0 inhom_equations 1 1 1 -3", 4),
    ("3 polytope 0 inequalities 3 1 0 0 0 1 0 -1 -1 3", 10),
    ("2 grading 2 4 Deg1Elements", 1),
    ("2 grading 2 4 Deg1Elements NumberLatticePoints", 1),
    ("2 grading 2 4 Deg1Elements LatticePoints", 0),
    ("2 grading 2 4 HilbertQuasiPolynomial", 1),
    ("0 inhom_inequalities 1 5", 1),
    ("0 inhom_inequalities 1 -5", 0),
    ("0 vertices 1 1", 1),
    ("2 vertices 3 0 0 1 6 0 2 0 3 1 inequalities 1 1 -1", 6),
]


@pytest.mark.parametrize(("items", "count"), COUNTS)
def test_counts(items, count, write):
    assert latdist.count(latdist.read(write(f"/* a title */\namb_space {items}\n"))) == count


@pytest.mark.parametrize(
    ("items", "message"),
    [
        ("2 inhom_inequalities 1 -1 -1 5", "unbounded"),
        ("2 inequalities 0 inhom_equations 1 1 1 -5", "unbounded"),
        ("2 no_pos_orth_def inhom_equations 1 1 1 -5", "unbounded"),
        ("2 vertices 1 0 0 1 cone 1 1 0", "unbounded"),
        ("2 inequalities 1 1 0", "give a grading"),
        ("2\nnumber_field min_poly (a^2-5) embedding [2+/-1]", "line 2.*number_field.*rational"),
        ("2 polynomial_equations 1 x[1]^2-1;", "polynomial_equations"),
        ("2 inhom_excluded_faces 1 1 0 0", "inhom_excluded_faces"),
        ("2 lattice 1 1 1", "lattice.*congruences"),
        ("2 inequalities 2 1 0\nLatticePoints", "line 2.*not a number.*row 2"),
        ("2 inequalities 1 1 0 1 1", "expected an item"),
        ("2 congruences 1 1 1/2 3", "needs integers"),
        ("2 constraints 1 symbolic x[3] <= 1;", "term"),
        ("1 hom_constraints 1 symbolic x[1] <= 0; nonnegative total_degree", "term"),
        ("2 constraints 1 symbolic x[1]*x[2] <= 1;", "term"),
        ("2 constraints 1 symbolic 0 <= x[1] <= 1;", "one relation"),
        ("2 constraints 1 symbolic x[1] <= 1", "semicolon"),
        ("auto inequalities 1 1 0", "in brackets"),
        ("2 grading 1 1 total_degree", "second grading"),
        ("2 polytope 1 1 grading 1 1", "polytope goes with no"),
        ("2 total_degree /* inequalities 1 1 -1", "expected an item"),
        ("2 grading 2 4 NoGradingDenominator", "is it NoGradingDenom"),
        (f"2 {SQUARE} Nonnegative", "is it nonnegative"),
        ("0 total_degree", "amb_space 1 or more"),
        ("99999999999 total_degree", "dimension"),
        ("2000000 equations 99 sparse " + "1..2000000:1;" * 99, "limit"),
    ],
    ids=lambda value: value[:40],
)
def test_refusals(items, message, write):
    with pytest.raises(latdist.InputError, match=message):
        latdist.count(latdist.read(write(f"amb_space {items}\n")))


def test_a_mangled_file_gives_a_problem_or_our_own_error(write):
    rng = random.Random(SEED)
    words = [word for items, _ in COUNTS for word in items.split()]
    outcomes = set()
    for _ in seed_range(700):
        own = rng.choice(COUNTS)[0].split()
        place = rng.randrange(len(own))
        own[place : place + rng.randrange(2)] = rng.choices(words, k=rng.randrange(3))
        try:
            outcomes.add(type(latdist.read(write(f"amb_space {' '.join(own)}"))))
        except latdist.InputError:
            outcomes.add(None)
    assert outcomes == {latdist.Problem, None}
