"""What a reader has to tell the user about one file or object."""

import logging
from dataclasses import dataclass, field

from latdist.errors import InputError

_log = logging.getLogger("latdist")


@dataclass
class Report:
    """Nothing is said until a reading has been chosen, and nothing at all if it was evident."""

    name: str
    unit: str = "line"
    """What the numbers in messages count."""
    remarks: list[str] = field(default_factory=list)
    doubts: list[str] = field(default_factory=list)
    is_evident: bool = True

    def blank(self) -> "Report":
        return Report(self.name, self.unit)

    def absorb(self, other: "Report") -> None:
        self.remarks += other.remarks
        self.doubts += other.doubts
        self.is_evident &= other.is_evident

    def at(self, line: int) -> str:
        return f"{self.unit} {line}"

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{'' if line is None else f', {self.at(line)}'}: {cause}")

    def mention(self, fact: str) -> None:
        """What could not be otherwise, so it is only told along with a decision."""
        self.remarks.append(fact)

    def note(self, decision: str) -> None:
        self.remarks.append(decision)
        self.is_evident = False

    def doubt(self, other_reading: str) -> None:
        """Another reading that fits, with the option that selects it."""
        self.doubts.append(other_reading)
        self.is_evident = False

    def tell(self, what: str) -> None:
        if not self.is_evident:
            details = f" ({'; '.join(self.remarks)})" if self.remarks else ""
            _log.warning(f"{self.name}: read {what}{details}")
        for doubt in self.doubts:
            _log.warning(f"{self.name}: {doubt}")
