"""Normaliz's input: the items of a file are intersected, and a cone is cut at degree 1."""

import re
from dataclasses import replace
from functools import cache

from latdist.errors import InputError
from latdist.limits import MAX_VARIABLES
from latdist.problems import hulls
from latdist.problems.polynomials import Expression
from latdist.problems.problem import Number, Problem, Remark, build_problem, constraint
from latdist.readers.polytopes.normaliz.constraints import NormalizRow, read_constraints
from latdist.readers.polytopes.normaliz.scanner import Scanner, SparseVector, without_comments
from latdist.readers.text import Text
from latdist.readers.tokens import resembles
from latdist.support.wording import shown

# For each matrix of constraints: its relation, and how much longer than the dimension a row is.
_CONSTRAINTS = {
    "inequalities": (">=", 0),
    "strict_inequalities": (">=", 0),
    "inhom_inequalities": (">=", 1),
    "equations": ("=", 0),
    "inhom_equations": ("=", 1),
    "congruences": ("~", 1),
    "inhom_congruences": ("~", 2),
}
# For each matrix of generators: how much longer than the dimension a row is.
_GENERATORS = {"cone": 0, "integral_closure": 0, "subspace": 0, "polytope": -1, "vertices": 1}
# These take one number, and do not change the set.
_SETTINGS = (
    "nr_coeff_quasipol",
    "expansion_degree",
    "face_codim_bound",
    "decimal_digits",
    "block_size_hollow_tri",
    "autom_codim_bound_vectors",
)
# With any of these goals, Normaliz does not divide the grading by the gcd of the degrees.
_UNDIVIDING_GOALS = {
    "LatticePoints",
    "NumberLatticePoints",
    "EhrhartSeries",
    "EhrhartQuasiPolynomial",
    "Volume",
    "EuclideanVolume",
}
_SWITCHES = ("nonnegative", "no_pos_orth_def", "total_degree", "NoGradingDenom", "Deg1Elements")
_LOOK_ALIKE_GOALS = ("GradingDenom", "Hilbert", "Weighted", "SingleLatticePoint", "RenfVolume")
"""Prefixes of real goals that would otherwise be taken for misspellings."""
_REFUSALS = {
    "number_field": "latdist counts only rational polytopes",
    "polynomial": "latdist takes only linear constraints",
    "excluded_faces": "give strict inequalities instead",
    "lattice": "give the lattice by congruences instead",
}


def is_normaliz(text: Text) -> bool:
    return "amb_space" in text.content and without_comments(text.content).split()[:1] == [
        "amb_space"
    ]


def read_normaliz(text: Text) -> Problem:
    scanner = Scanner(text)
    scanner.expect("amb_space", "the first item")
    if not scanner.takes("auto"):
        scanner.dimension = scanner.integer("the dimension", 0, MAX_VARIABLES)
    items = _Items(scanner)
    while scanner.peek() is not None:
        items.read(scanner.word(""))
    dimension = scanner.length(0, "the end")
    try:
        return items.with_polynomial(items.problem(dimension, text), dimension, text)
    except InputError as error:
        raise type(error)(str(text.error(None, str(error)))) from None


class _Items:
    def __init__(self, scanner: Scanner) -> None:
        self._scanner = scanner
        self._rows: list[NormalizRow] = []
        self._generators: dict[str, list[SparseVector]] = {}
        self._slices: dict[str, SparseVector] = {}
        self._words: set[str] = set()
        self._polynomial: str | None = None
        self._is_inhomogeneous = self._has_inequalities = False

    def read(self, word: str) -> None:
        scanner = self._scanner
        self._words.add(word)
        self._is_inhomogeneous |= word.startswith(("inhom_", "strict_", "vertices"))
        if word in _CONSTRAINTS:
            self._read_matrix(word, *_CONSTRAINTS[word])
        elif word in _GENERATORS:
            self._read_generators(word)
        elif word in ("constraints", "hom_constraints"):
            for row, is_inhomogeneous in read_constraints(scanner, word != "constraints"):
                self._is_inhomogeneous |= is_inhomogeneous
                self._add(row)
        elif word in ("signs", "strict_signs"):
            for place, sign in scanner.vector(word).items():
                if sign not in (-1, 0, 1):
                    raise scanner.error(f"{word} must be -1, 0 or 1, not {shown(sign)}")
                if sign:
                    self._add(NormalizRow({place: sign}, -(word != "signs")))
        elif word in ("grading", "dehomogenization", "total_degree"):
            self._read_slice(word)
        elif word == "polynomial":
            if self._polynomial is not None:
                raise scanner.error("this is a second polynomial")
            self._polynomial = scanner.statement("the polynomial")
        elif word in _SETTINGS:
            scanner.number(word)
        elif re.fullmatch(r"[A-Z]\w*", word):
            self._check_goal(word)
        elif word not in _SWITCHES:
            why = next((why for name, why in _REFUSALS.items() if name in word), None)
            if not word.isidentifier():
                raise scanner.error(f"expected an item, not {shown(word)}")
            raise scanner.error(f"latdist does not read the item {word}" + f": {why}" * bool(why))

    def _check_goal(self, word: str) -> None:
        """Normaliz has over a hundred goals, and only a few of them bear on the set."""
        meant = resembles(word, (*_SWITCHES, *sorted(_UNDIVIDING_GOALS)))
        if meant not in (None, word) and not word.startswith(_LOOK_ALIKE_GOALS):
            raise self._scanner.error(f"cannot read {shown(word)}; is it {meant}?")

    def _read_matrix(self, word: str, relation: str, extra: int) -> None:
        self._has_inequalities |= relation == ">="
        for entries in self._scanner.matrix(extra, word):
            d = self._scanner.length(0, word)
            modulus = entries.pop(d + extra - 1, 0) if relation == "~" else 0
            constant = -1 if word == "strict_inequalities" else entries.pop(d, 0)
            if word == "strict_inequalities" and any(a.denominator > 1 for a in entries.values()):
                raise self._scanner.error("strict_inequalities must have integer entries")
            self._add(NormalizRow(entries, constant, relation, modulus))

    def _add(self, row: NormalizRow) -> None:
        numbers = (*row.entries.values(), row.constant, row.modulus)
        if row.relation == "~" and (not row.modulus or any(a.denominator > 1 for a in numbers)):
            raise self._scanner.error("a congruence needs integers, and a modulus other than 0")
        self._has_inequalities |= row.relation == ">="
        self._rows.append(row)

    def _read_generators(self, word: str) -> None:
        rows = self._scanner.matrix(_GENERATORS[word], word)
        if word == "vertices" and any(r.get(self._scanner.length(0, word), 0) <= 0 for r in rows):
            raise self._scanner.error("a vertex's last number, its denominator, must be positive")
        self._generators.setdefault(word.replace("integral_closure", "cone"), []).extend(rows)

    def _read_slice(self, word: str) -> None:
        scanner, kind = self._scanner, "grading" if word == "total_degree" else word
        if kind in self._slices:
            raise scanner.error(f"this is a second {kind}")
        if word == "total_degree":
            self._slices[kind] = dict.fromkeys(range(scanner.length(0, word)), 1)
        else:
            self._slices[kind] = scanner.vector(word)
        if any(a.denominator > 1 for a in self._slices[kind].values()):
            raise scanner.error(f"a {kind} must have integer entries")

    def with_polynomial(self, problem: Problem, d: int, text: Text) -> Problem:
        if self._polynomial is None:
            return problem
        from latdist.readers.expressions import parse, variable

        names = {f"x[{place + 1}]": variable(place) for place in range(d)}
        polynomial = Expression.of(parse(self._polynomial, names, "the polynomial"))
        unused = f"{text.name}: ignored the polynomial; --sum polynomial and integrate use it"
        return replace(
            problem,
            named={"polynomial": polynomial},
            remarks=(Remark("polynomial", False, unused),),
        )

    def problem(self, d: int, text: Text) -> Problem:
        is_polytope, cut = "polytope" in self._generators, self._slices.get("dehomogenization")
        if is_polytope and (self._is_inhomogeneous or self._slices or len(self._generators) > 1):
            raise InputError("polytope goes with no grading, generator or inhomogeneous item")
        if cut is not None and self._is_inhomogeneous:
            raise InputError("dehomogenization goes with no inhomogeneous item")
        if empty := [kind for kind, rows in self._generators.items() if not rows]:
            text.note(f"took {empty[0]} 0 to constrain nothing, as Normaliz 3.9 does")
        self._generators = {kind: rows for kind, rows in self._generators.items() if rows}
        is_free = self._has_inequalities or self._generators or "no_pos_orth_def" in self._words
        is_signed = "nonnegative" in self._words or not is_free
        is_hull = d > 0 and not (self._rows or is_signed) and len(self._generators) == 1
        if (
            is_hull
            and self._is_inhomogeneous
            and "vertices" in self._generators
            and (found := self._hull(d, {d: 1}, 1))
        ):
            return found
        rows = cache(lambda: [*self._rows, *self._facets(d)])

        def sliced(form: dict[int, Number], degree: int) -> Problem:
            if (
                is_hull
                and "subspace" not in self._generators
                and (found := self._hull(d, form, degree))
            ):
                return found
            return _built([*rows(), NormalizRow(form, -degree, "=")], d, is_signed)

        if self._is_inhomogeneous:
            return _built(rows(), d, is_signed)
        if not d:
            raise InputError("a cone needs amb_space 1 or more")
        if is_polytope or cut is not None:
            return sliced({d - 1: 1} if cut is None else cut, 1)
        if (grading := self._slices.get("grading")) is None:
            raise InputError(
                "this is a cone; give a grading, and its points of degree 1 are counted"
            )
        problem = sliced(grading, 1)
        if "NoGradingDenom" in self._words or (degree := _least_degree(problem)) == 1:
            return problem
        fact = f"every degree is a multiple of {degree}"
        goals = self._words & _UNDIVIDING_GOALS
        if "Deg1Elements" in self._words:  # Normaliz then counts those, with the grading divided
            goals.discard("NumberLatticePoints")
        if goals:
            text.note(f"{fact}; kept the grading, as Normaliz does for the goal {min(goals)}")
            return problem
        text.note(f"{fact}; divided the grading by it, as Normaliz does without NoGradingDenom")
        return sliced(grading, degree)

    def _hull(self, d: int, form: dict[int, Number], degree: int) -> Problem | None:
        """Of the generators, each scaled to the given value of the form; None unless all can be."""
        hulls.check_dimension(d)
        ((kind, given),) = self._generators.items()
        rays = [ray | {d - 1: 1} if kind == "polytope" else ray for ray in given]
        levels = [sum(a * ray.get(place, 0) for place, a in form.items()) for ray in rays]
        if min(levels) <= 0:
            return None
        scaled = ([degree * ray.get(place, 0) for place in range(d)] for ray in rays)
        return hulls.generated([[*ray, level] for ray, level in zip(scaled, levels)], d)

    def _facets(self, d: int) -> list[NormalizRow]:
        """The generators' hull, as constraints. In an inhomogeneous file a ray has one more
        coordinate, which gives the constraints their constants."""
        if not (given := self._generators):
            return []
        hulls.check_dimension(d)
        rays = [*given.get("cone", ()), *given.get("vertices", ()), *given.get("subspace", ())]
        rays += [{place: -a for place, a in line.items()} for line in given.get("subspace", ())]
        rays += [point | {d - 1: 1} for point in given.get("polytope", ())]
        if self._is_inhomogeneous and "vertices" not in given:
            rays.append({d: 1})
        size = d + self._is_inhomogeneous
        found = hulls.facets([[ray.get(place, 0) for place in range(size)] for ray in rays], size)
        return [
            NormalizRow(dict(enumerate(normal[:d])), sum(normal[d:]), "=" if is_equation else ">=")
            for normal, is_equation in found
        ]


def _built(rows: list[NormalizRow], d: int, is_signed: bool) -> Problem:
    """Each congruence gets a free variable, for its multiple of the modulus."""
    constraints, variables = [], d
    for entries, constant, relation, modulus in rows:
        terms: list[tuple[int, Number]] = sorted(entries.items())
        if relation == "~":
            terms, variables = [*terms, (variables, modulus)], variables + 1
        constraints.append(constraint(terms, ">=" if relation == ">=" else "=", -constant))
    lower = [0 if is_signed and variable < d else None for variable in range(variables)]
    return replace(build_problem(variables, constraints, lower), auxiliary=variables - d)


def _least_degree(problem: Problem) -> int:
    """The least positive degree of an integer point in the cone's span."""
    from latdist.problems.affine_hull import AffineHull
    from latdist.problems.interior import geometry_of

    if problem.points:
        return AffineHull(problem).step
    geometry = geometry_of(problem)
    return AffineHull(geometry).step if geometry.dimension >= 0 else 1
