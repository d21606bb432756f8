"""Finding things in the arrays that `layout.py` describes."""

from latdist.jit.vectors import Doubles, Vector, Words, advance, inlined, load, store
from latdist.methods.cones.kernels import layout as at
from latdist.methods.cones.kernels.layout import WIDTH


@inlined
def region(words: Words, field: int) -> Words:
    return advance(words, words[field])


@inlined
def row_at(words: Words, tableau: Words, row: int) -> Words:
    return advance(tableau, row * words[at.STRIDE])


@inlined
def frame_at(words: Words, depth: int) -> Words:
    side = words[at.DIMENSION] + 1
    return advance(region(words, at.FRAMES), depth * (at.FRAME_HEAD + side * side))


@inlined
def weights_at(words: Words, reals: Doubles, depth: int) -> Doubles:
    return advance(reals, words[at.WEIGHTS] + depth * (words[at.DIMENSION] + 2) * words[at.LANES])


@inlined
def residue(words: Words, reals: Doubles, field: int, row: int, lane: int) -> Vector:
    return load(reals, words[field] + row * words[at.LANES] + lane, WIDTH)


@inlined
def modulus(words: Words, reals: Doubles, lane: int) -> tuple[Vector, Vector]:
    return residue(words, reals, at.PRIMES, 0, lane), residue(words, reals, at.PRIMES, 1, lane)


@inlined
def get(vectors: Doubles, place: int) -> Vector:
    return load(vectors, place * WIDTH, WIDTH)


@inlined
def put(vectors: Doubles, place: int, value: Vector) -> None:
    store(vectors, place * WIDTH, value)
