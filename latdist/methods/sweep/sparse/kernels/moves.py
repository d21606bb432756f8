"""Which values a state allows a variable, and the states that they lead to.

Fields, offsets, tops and each |a|·cap are below 2^61 in size, so no sum of three overflows.
"""

from latdist.jit.vectors import Words, advance, inlined
from latdist.methods.sweep.sparse.kernels import layout as at


@inlined
def _field(key: Words, touch: Words) -> int:
    return key[touch[at.WORD]] >> (touch[at.SHIFT] & 63) & touch[at.MASK]


@inlined
def choices(step: Words, key: Words) -> tuple[int, int]:
    """The first value and the last. Those between are a stride apart."""
    first, last, touch = 0, step[at.CAP], advance(step, at.HEADER_WORDS)
    for _ in range(step[at.TOUCHES]):
        most, a = _field(key, touch) + touch[at.OFFSET], touch[at.A]
        least = most - touch[at.TOP]
        if a < 0:
            least, most, a = -most, -least, -a
        if a == 1:
            first, last = max(first, least), min(last, most)
        elif first > last or least > last * a or most < first * a:
            return 0, -1
        else:
            if least > first * a:
                first = 1 if least <= a else (least + a - 1) // a
            if most < last * a:
                last = 0 if most < a else most // a
        touch = advance(touch, at.TOUCH_WORDS)
    if step[at.STRIDE] == 1 or first > last:
        return first, last
    need = _field(key, advance(step, at.HEADER_WORDS)) + step[at.RESIDUE]
    wanted = need // step[at.COMMON] % step[at.STRIDE] * step[at.INVERSE]  # both are below 2^31
    return first + (wanted - first) % step[at.STRIDE], -1 if need % step[at.COMMON] else last


@inlined
def move(step: Words, old: Words, new: Words, words: int, value: int) -> None:
    lowest, touch = old[0] ^ value & step[at.FLIP], advance(step, at.HEADER_WORDS)
    for word in range(1, words):
        new[word] = old[word]
    for _ in range(step[at.TOUCHES]):
        field = _field(old, touch)
        change = field ^ min(field + touch[at.OFFSET] - touch[at.A] * value, touch[at.CEILING])
        if words > 1 and touch[at.WORD]:
            new[touch[at.WORD]] ^= change << (touch[at.SHIFT] & 63)
        else:
            lowest ^= change << (touch[at.SHIFT] & 63)
        touch = advance(touch, at.TOUCH_WORDS)
    new[0] = lowest
