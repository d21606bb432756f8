"""Every point once, by whatever gets to the first ones soonest and then keeps going."""

from dataclasses import replace
from functools import cache, partial
from math import inf, prod

from latdist.geometry.ranges import Empty
from latdist.methods.search.branching.points import FAST_POINT, plain_points
from latdist.methods.sweep.histogram.fillings import margin_points
from latdist.problems.points.batches import Batches, Stream, product
from latdist.problems.points.space import Reduction, Space
from latdist.problems.systems.ranged import Ranged
from latdist.problems.systems.region import Region
from latdist.questions.points.bisection import narrowed
from latdist.questions.points.ways import Setting, Swept, Ways

_TINY_BOX, _FEW_VARIABLES = 2000, 6
_AT_ONCE, _SOON = 0.3, 1.0  # seconds
_SLOW_POINT = 2e-3
_DIAGRAM = 4.0  # sweeps that it costs
_LONG_SECONDS = 30.0


def region_points(region: Region, setting: Setting, is_reduced: bool = False) -> Batches:
    try:
        space = Space(replace(region, weights=(1,) * len(region.weights)))
    except Empty:
        return iter(())
    sources = [
        source or partial(_by_halves, block.ranged, setting)
        for block, source in zip(space.blocks, _sources(space, setting, is_reduced))
    ]
    return map(space.points, product(sources))


def _sources(space: Space, setting: Setting, is_reduced: bool) -> list[Stream | None]:
    """For each block. None if its points are too rare to be found without counting."""

    @cache  # equal blocks are planned once
    def source(ranged: Ranged) -> Stream | None:
        try:
            return _block_source(Ways(ranged, setting, is_reduced), setting)
        except Empty:
            return lambda: iter(())

    return [source(block.ranged) for block in space.blocks]


def _block_source(ways: Ways, setting: Setting) -> Stream | None:
    ranged = ways.ranged
    is_tiny = prod(cap + 1 for cap in ranged.system.caps[:64]) <= _TINY_BOX
    if is_tiny and setting.method == "auto":
        return partial(plain_points, ranged)
    if (tree := ways.tree()) and tree.seconds < _AT_ONCE:
        return tree.source
    first, whole = (tree.point_seconds, tree.seconds) if tree else (inf, inf)
    # A tree that is quick at first may yet meet long dead stretches. Margins and sweeps never do.
    if ways.margins and (first > FAST_POINT or whole > _LONG_SECONDS):
        return partial(margin_points, ways.margins)
    slows_down = tree and _SLOW_POINT * tree.points < whole < inf
    sweep = ways.sweep() if first > _SLOW_POINT or slows_down else None
    if sweep and _DIAGRAM * sweep.seconds < _SOON:
        return _of_sweep(sweep)
    if tree and first <= _SLOW_POINT:
        return tree.source
    return _slow_source(ways, setting)


def _slow_source(ways: Ways, setting: Setting) -> Stream | None:
    if (tree := ways.tree(is_thorough=True)) and tree.seconds < _SOON:
        return tree.source
    if (reduction := ways.reduction) and (source := _of_reduction(reduction, setting)):
        return source
    is_open = tree is None and all(ways.ranged.slack)  # no equation makes its points rare
    plain = partial(plain_points, ways.ranged) if is_open else None
    if plain and len(ways.ranged.system.columns) <= _FEW_VARIABLES:
        return plain
    swept = _DIAGRAM * sweep.seconds if (sweep := ways.sweep(is_thorough=True)) else inf
    if tree and (tree.point_seconds < inf or tree.seconds < min(swept, _LONG_SECONDS)):
        return tree.source
    return _of_sweep(sweep) if sweep and swept < _LONG_SECONDS else plain


def _of_reduction(reduction: Reduction, setting: Setting) -> Stream | None:
    space = reduction.space
    sources = list(filter(None, _sources(space, setting, is_reduced=True)))
    if len(sources) < len(space.blocks):
        return None
    return lambda: map(reduction.points, map(space.points, product(sources)))


def _of_sweep(sweep: Swept) -> Stream:
    diagram = cache(sweep.diagram)
    return lambda: (batch[:, sweep.places] for batch in diagram().points())


def _by_halves(ranged: Ranged, setting: Setting) -> Batches:
    """Where points are too rare to stumble on, counts tell which values of a variable have any."""
    for region, _ in narrowed(ranged, setting.count, 1, lambda *_: (1, 1)):
        yield from region_points(region, setting, is_reduced=True)
