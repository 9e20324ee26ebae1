"""Where in a file something stands."""

from dataclasses import dataclass

from domain.kernel.messages import Message, Worded


@dataclass(frozen=True, slots=True)
class Place(Worded):
    line: int
    sheet: str | None = None

    @property
    def message(self) -> Message:
        if self.sheet is None:
            return Message("Line {line}", self.line)
        return Message("Sheet {sheet}, row {line}", self.sheet, self.line)

    @property
    def within(self) -> Message:
        """The place in lower case, for the middle of a sentence."""
        if self.sheet is None:
            return Message("line {line}", self.line)
        return Message("sheet {sheet}, row {line}", self.sheet, self.line)


class ValuePlace(Place):
    """An MSCONS message has no lines to speak of, so its values are counted."""

    @property
    def message(self) -> Message:
        return Message("QTY number {number}", self.line)

    within = message
