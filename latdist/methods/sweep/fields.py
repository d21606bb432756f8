"""A state's key is an integer made of bit fields."""

from typing import NamedTuple

from latdist.jit.words import WORD_BITS

_USABLE = 63  # of a word's bits, so that it is never negative


class Field(NamedTuple):
    place: int
    mask: int

    @property
    def words(self) -> tuple[int, int, int]:
        """The field as a kernel reads it: its word, its shift within that, and its mask."""
        return self.place // WORD_BITS, self.place % WORD_BITS, self.mask


class Fields:
    """Hands out the bits of a key. A field that would fit a word never straddles two."""

    def __init__(self) -> None:
        self._taken = self.bits = 0

    def take(self, most: int) -> Field:
        """The lowest free field that holds the values 0 to `most`."""
        width = max(most, 0).bit_length()
        mask, place = (1 << width) - 1, 0
        while width:
            if clash := self._taken >> place & mask:
                free = ~self._taken >> (place := place + clash.bit_length())
                place += (free & -free).bit_length() - 1
            elif width <= _USABLE < place % WORD_BITS + width:
                place += -place % WORD_BITS
            else:
                break
        self._taken |= mask << place
        self.bits = max(self.bits, place + width)
        return Field(place, mask)

    def give_back(self, field: Field) -> None:
        self._taken ^= field.mask << field.place

    @property
    def words(self) -> int:
        return max(1, -(-self.bits // WORD_BITS))
