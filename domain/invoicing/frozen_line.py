"""A bill's line as an invoice keeps it: its figures, and its words in both languages."""

from dataclasses import dataclass, replace
from datetime import datetime
from decimal import Decimal
from typing import Annotated, Self

from pydantic import PlainSerializer, PlainValidator

from domain.charges.line import ChargeKind, Line
from domain.kernel.exact import Fraction, read_fraction
from domain.kernel.messages import ENGLISH, Locale
from domain.kernel.period import Period

Stored = Annotated[Fraction, PlainValidator(read_fraction), PlainSerializer(str, str)]


@dataclass(frozen=True)
class LineWords:
    """A line's words in one language. `readings` are its interpretations, under their stored name."""

    label: str
    working: str
    readings: tuple[str, ...]

    @classmethod
    def of(cls, line: Line, locale: Locale) -> Self:
        return cls(locale.say(line.label), locale.say(line.working), tuple(map(locale.say, line.interpretations)))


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
    slovak: LineWords
    taken_back: bool = False
    """On a note: it cancels a line that was invoiced, so its quantity and amount have the other sign."""

    @classmethod
    def of(cls, line: Line, slovak: Locale) -> Self:
        return cls(
            **vars(LineWords.of(line, ENGLISH)),
            kind=line.kind,
            period=line.period,
            quantity=line.quantity,
            unit=line.unit,
            unit_price=line.unit_price,
            amount=line.amount,
            estimated=line.estimated,
            peak_at=line.peak_at,
            clause=line.clause,
            sources=tuple(sorted(line.sources)),
            slovak=LineWords.of(line, slovak),
        )

    def words(self, locale: Locale) -> LineWords:
        return LineWords(self.label, self.working, self.readings) if locale.code == ENGLISH.code else self.slovak

    def opposite(self) -> Self:
        return replace(self, quantity=-self.quantity, amount=-self.amount, taken_back=not self.taken_back)


AnyLine = Line | FrozenLine


def figures(line: AnyLine) -> tuple[object, ...]:
    """Two lines with the same figures charge the same, however they are worded."""
    return line.kind, line.period, line.quantity, line.unit_price, line.amount


def words_of(line: AnyLine, locale: Locale) -> LineWords:
    return line.words(locale) if isinstance(line, FrozenLine) else LineWords.of(line, locale)
