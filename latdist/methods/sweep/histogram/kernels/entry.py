"""A step lowers one height c_l, and what is left to place by as much, so their difference, the
*gap*, stays. States with the same gap and the same other heights are a *run*. They lead to the same
few states, one for each new c_l in an interval. `steps.py` has the terms.

The new states are written in order of that c_l and otherwise as they come. That is a pass of radix
sort, so the next level's runs lie side by side again. Only the merging depends on this order: any
other gives the same count. What is left to place is the lowest field of a key.
"""

from latdist.jit.limbs import add_product, bit_length
from latdist.jit.vectors import Words, advance, inlined
from latdist.methods.sweep.histogram.kernels import layout as at


@inlined
def _height(key: Words, ladder: Words, level: int) -> int:
    rung = advance(ladder, level * at.LEVEL_WORDS)
    return key[rung[at.WORD]] >> (rung[at.SHIFT] & 63) & rung[at.MASK]


@inlined
def _interval(step: Words, ladder: Words, key: Words, gap: int, high: int) -> tuple[int, int]:
    """The least and greatest new c_l that may be completed. Then c_l + gap is left to place."""
    level, above = step[at.LEVEL], _height(key, ladder, step[at.LEVEL] + 1)
    low, high, total = max(above, -gap), min(high, step[at.MOST_LEFT] - gap), 0
    if high + gap <= 0:
        return low, high  # nothing is left to place
    if step[at.IS_ONCE]:
        higher = step[at.LEVELS] - 1
        while higher > level:
            total += _height(key, ladder, higher)
            low = max(low, total - ladder[higher * at.LEVEL_WORDS + at.SPARE] - gap)
            higher -= 1
        return low, min(high, above - gap)
    for lower in range(level):
        total += _height(key, ladder, lower)
    while high >= low and (level + 1) * high > total - gap:  # the lower levels cannot take the rest
        high -= 1
    return low, high


@inlined
def _sweep(
    step: Words,
    words: int,
    ladder: Words,
    factors: Words,
    old: Words,
    count: int,
    new: Words,
    places: Words,
    writes: int,
) -> int:
    width, new_width, alone = step[at.OLD_WIDTH], step[at.NEW_WIDTH], advance(step, at.STEP_WORDS)
    rung, left, amount = (
        advance(ladder, step[at.LEVEL] * at.LEVEL_WORDS),
        step[at.LEFT_MASK],
        step[at.AMOUNT],
    )
    word, shift, mask = rung[at.WORD] if words > 1 else 0, rung[at.SHIFT] & 63, rung[at.MASK]
    members, moved, factor_limbs = step[at.MEMBERS], step[at.MOST_MOVED], step[at.FACTOR_LIMBS]
    start = stop = bits = 0
    while start < count:
        key = advance(old, start * width)
        highest = key[word] >> shift & mask
        gap, stop = (key[0] & left) - highest, start + 1
        while stop < count:
            other = advance(old, stop * width)
            height = other[word] >> shift & mask
            difference = (other[0] & left) - height - gap
            for k in range(words):
                difference |= (other[k] ^ key[k]) & alone[k]
            if difference:
                break
            highest, stop = max(highest, height), stop + 1
        low, high = _interval(step, ladder, key, gap + amount, highest)
        above = _height(key, ladder, step[at.LEVEL] + 1)
        while low <= high:
            if writes:
                state = advance(new, places[low] * new_width)
                for k in range(words):
                    state[k] = key[k] & alone[k]
                state[0] |= low + gap + amount
                state[word] |= low << shift
                total, limbs = advance(state, words), new_width - words
                while old[start * width + word] >> shift & mask < low:  # ends within the run
                    start += 1
                ways = advance(old, start * width + words)
                stays = old[start * width + word] >> shift & mask == low
                for k in range(limbs):
                    total[k] = ways[k] if stays and k < width - words else 0
                for parent in range(start + stays, stop):
                    height = old[parent * width + word] >> shift & mask
                    if height >= low:
                        ways = advance(old, parent * width + words)
                        # The minima only keep a damaged state from reading past the table.
                        place = min(height - above, members) * (moved + 1)
                        place += min(height - low, moved)
                        factor = advance(factors, place * factor_limbs)
                        add_product(total, limbs, ways, width - words, factor, factor_limbs)
                bits = max(bits, bit_length(total, limbs))
            places[low] += 1
            low += 1
        start = stop
    return bits


def lower(
    step: Words,
    ladder: Words,
    factors: Words,
    old: Words,
    count: int,
    new: Words,
    places: Words,
    writes: int,
) -> float:
    """Writes each new state at the next place for its c_l, or only counts those places. Returns
    the bits of the largest count."""
    words = step[at.WORDS]
    # The usual lengths of a key are compiled apart, without the loops over words.
    if words == 1:
        return _sweep(step, 1, ladder, factors, old, count, new, places, writes)
    if words == 2:
        return _sweep(step, 2, ladder, factors, old, count, new, places, writes)
    return _sweep(step, words, ladder, factors, old, count, new, places, writes)
