"""The descent's candidate. It is tried, and past its allowance two thinned descents go on side by
side: samples of a and b faces with m in common stand for about a·b/m."""

from fractions import Fraction
from functools import partial

import numpy as np

from latdist.geometry.vectors import Rows
from latdist.methods.cones.triangulation.descent.faces import Faces, Level, facets_among
from latdist.methods.cones.triangulation.descent.part import DescentPart
from latdist.planner import rates
from latdist.planner.budget import MOMENT
from latdist.planner.choice import Candidate, Choice
from latdist.problems.affine_hull import AffineHull
from latdist.problems.points.chance import numbered

_LEAST_JOB = 60 * MOMENT  # beside a shorter one, finding the facets is not worth it
_SHARE = 0.4  # of the incumbent's time; a trial that finishes has done the job
_MOST_INCIDENCES = 1 << 26  # points times rows
_MOST_COMPARISONS = 1 << 28  # pairs of rows times points, in dropping redundant rows
_SAMPLE, _LEAST_SAMPLE, _ENOUGH_IN_COMMON = 300, 8, 4  # faces
_UNEVENNESS = 2.0  # the usual factor by which a·b/m is too low
_UNMERGED = 2.0  # the power of a level's excess over the memory, by which the work then grows
_ALL = 1 << 62


def propose_descent(hull: AffineHull, points: Rows, choice: Choice) -> None:
    account, preferences = choice.account(_SHARE), choice.preferences
    if choice.seconds < _LEAST_JOB or any(part.variant for part in preferences.recounted):
        return
    allowance = account.allowance(choice.seconds)
    rows = hull.forms(allowance / 2 / rates.VERTEX_STEP)
    if rows is None or len(rows) * len(points) > _MOST_INCIDENCES:
        return account.charge(allowance / 2)
    points = tuple(sorted(points, key=_lexicographic))
    if not hull.problem.points and len(rows) ** 2 * len(points) < _MOST_COMPARISONS:
        rows = facets_among(rows, points)
    faces = Faces(points, rows)
    level, count, each = faces.top, 0.0, 0.0
    while level.dimension and spent(faces) + each * len(level.faces) < allowance:
        before, size = spent(faces), len(level.faces)
        level, count = faces.below(level, _ALL)[0], count + size
        each = (spent(faces) - before) / size
    seconds, found = spent(faces), None if level.dimension else faces.volume(level)
    if level.dimension:
        size = int(max(_LEAST_SAMPLE, min(_SAMPLE, allowance / (4 * each * level.dimension or 1))))
        more, later = _extrapolated(faces, level, size, faces.most_faces(choice.memory))
        count, seconds = count + more, seconds + later
    account.charge(spent(faces))
    build = partial(
        DescentPart,
        points=points,
        rows=rows,
        faces=round(count),
        found=found,
        tried_seconds=0.0 if found is None else seconds,
        unit_seconds=seconds if found is None else MOMENT,
        memory=choice.memory,
    )
    return choice.consider(Candidate(seconds if found is None else 0.0, 0, build, 1, is_saved=True))


def _lexicographic(point: tuple[int, ...]) -> list[Fraction | int]:
    """Each face's first point is its apex. In a linear order, many faces then share their
    facets."""
    return list(point) if point[-1] == 1 else [Fraction(a, point[-1]) for a in point]


def spent(faces: Faces) -> float:
    exact = rates.LATTICE * faces.exact_heights
    return rates.FACE_WORK * faces.work + rates.FACE_LINE * faces.lines + exact


def _extrapolated(faces: Faces, level: Level, size: int, most: int) -> tuple[float, float]:
    """The faces from this level down, and their seconds."""
    generator, width = np.random.default_rng(0), float(len(level.faces))
    samples, count, seconds, repeats = [level, level], 0.0, 0.0, 1.0
    for _ in range(level.dimension):
        samples = [each.among(generator.permutation(len(each.faces))[:size]) for each in samples]
        before, taken = spent(faces), sum(len(each.faces) for each in samples)
        samples = [faces.below(each, _ALL)[0] for each in samples]
        repeats = max(repeats, min(width / most, 1e30) ** _UNMERGED)
        count, seconds = count + width, seconds + repeats * width * (spent(faces) - before) / taken
        a, b = (len(each.faces) for each in samples)
        seen = len(numbered(np.concatenate([each.faces for each in samples]))[0])
        width = min(width * (a + b) / taken, 1e60)
        if (common := a + b - seen) >= _ENOUGH_IN_COMMON:
            width = min(width, seen + _UNEVENNESS * max(0.0, a * b / common - seen))
    return count, seconds
