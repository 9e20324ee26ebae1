"""What an import tells its user."""

from dataclasses import dataclass, field

from domain.imports.events import Doubt, DoubtKind
from domain.kernel.errors import LedgerError
from domain.kernel.messages import Formula, Message

MOST_REMARKS = 50

Notice = Message | LedgerError
"""In a dry run, a refusal that a reason would lift is only a warning."""


@dataclass
class Remarks:
    understood: list[Notice] = field(default_factory=list)
    warnings: list[Notice] = field(default_factory=list)
    doubts: dict[Message, Doubt] = field(default_factory=dict)
    """The warnings by which the file may have been misread. With none, its layout is sure."""

    def say(self, text: Notice) -> None:
        _add(self.understood, text)

    def warn(self, text: Notice) -> None:
        _add(self.warnings, text)

    def doubt(self, kind: DoubtKind, number: int | None, text: Message) -> None:
        self.warn(text)
        if len(self.doubts) < MOST_REMARKS:
            self.doubts[text] = Doubt(kind, number)

    def take(self, other: "Remarks", file: str | None = None) -> None:
        """Add another's. With several files, each warning names its own."""
        for notice in other.understood:
            self.say(notice)
        for notice in other.warnings:
            self.warn(named := Formula("{}: {}", file, notice) if file else notice)
            if isinstance(named, Message) and isinstance(notice, Message) and notice in other.doubts:
                self.doubts[named] = other.doubts[notice]


def _add(remarks: list[Notice], text: Notice) -> None:
    if len(remarks) <= MOST_REMARKS and text not in remarks:
        remarks.append(text if len(remarks) < MOST_REMARKS else Message("More of these were left out."))
