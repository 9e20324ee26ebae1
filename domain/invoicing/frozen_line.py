"""A bill's line as an invoice keeps it: its figures, and its words in both languages."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Self

from pydantic import PlainSerializer, PlainValidator

from domain.charges.line import ChargeKind, Line
from domain.invoicing.slovak import in_slovak
from domain.kernel.exact import Fraction, read_fraction
from domain.kernel.period import Period

Stored = Annotated[Fraction, PlainValidator(read_fraction), PlainSerializer(str, str)]


@dataclass(frozen=True)
class SlovakWords:
    label: str
    working: str
    readings: tuple[str, ...]

    @classmethod
    def of(cls, line: Line) -> Self:
        # A levy's label is the operator's own text.
        label = line.label if line.kind is ChargeKind.LEVY else in_slovak(line.label)
        return cls(label, in_slovak(line.worked), tuple(map(in_slovak, line.readings)))


@dataclass(frozen=True, kw_only=True)
class FrozenLine:
    kind: ChargeKind
    label: str
    period: Period
    quantity: Stored
    unit: str
    unit_price: Stored
    amount: Decimal
    estimated: bool
    peak_at: datetime | None
    clause: str | None
    working: str
    readings: tuple[str, ...]
    sources: tuple[int, ...]
    slovak: SlovakWords
    taken_back: bool = False
    """On a note: it cancels a line that was invoiced, so its quantity and amount have the other sign."""

    @classmethod
    def of(cls, line: Line) -> Self:
        return cls(
            kind=line.kind,
            label=line.label,
            period=line.period,
            quantity=line.quantity,
            unit=line.unit,
            unit_price=line.unit_price,
            amount=line.amount,
            estimated=line.estimated,
            peak_at=line.peak_at,
            clause=line.clause,
            working=line.working,
            readings=tuple(line.readings),
            sources=tuple(sorted(line.sources)),
            slovak=SlovakWords.of(line),
        )

    def opposite(self) -> Self:
        return replace(self, quantity=-self.quantity, amount=-self.amount, taken_back=not self.taken_back)


AnyLine = Line | FrozenLine


def figures(line: AnyLine) -> tuple[object, ...]:
    """Two lines with the same figures charge the same, however they are worded."""
    return line.kind, line.period, line.quantity, line.unit_price, line.amount
