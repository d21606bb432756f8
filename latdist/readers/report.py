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
    """What a place in the source is called in messages: line or row."""
    remarks: list[str] = field(default_factory=list)
    other_readings: list[str] = field(default_factory=list)
    is_evident: bool = True

    def blank(self) -> "Report":
        """An empty report on the same source, for trying a reading without telling the user."""
        return Report(self.name, self.unit)

    def at(self, line: int) -> str:
        return f"{self.unit} {line}"

    def error(self, line: int | None, cause: str) -> InputError:
        return InputError(f"{self.name}{'' if line is None else f', {self.at(line)}'}: {cause}")

    def mention(self, fact: str) -> None:
        """Record a fact that needed no decision. It is told only if the reading is not evident."""
        self.remarks.append(fact)

    def note(self, decision: str) -> None:
        """Record a decision, worded to follow "read", as in "line 1 for a title"."""
        self.remarks.append(decision)
        self.is_evident = False

    def other_reading(self, warning: str) -> None:
        """Record another possible reading, and any option that selects it. It gets its own line."""
        self.other_readings.append(warning)
        self.is_evident = False

    def tell(self, what: str) -> None:
        """Log what was recorded. `what` is the result, such as "a 3 × 3 matrix"."""
        if not self.is_evident:
            details = f" ({'; '.join(self.remarks)})" if self.remarks else ""
            _log.warning(f"{self.name}: read {what}{details}")
        for warning in self.other_readings:
            _log.warning(f"{self.name}: {warning}")
