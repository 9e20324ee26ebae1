"""Numbers as people write them: decimal commas, spaces, grouped thousands."""

import re
from collections.abc import Iterable
from decimal import Decimal

import numpy as np
from stdnum import ean

from domain.kernel.exact import Fraction, in_units, rounded
from domain.kernel.messages import Formula, Message
from domain.kernel.values import why_unusable
from domain.metering.series import LARGEST_KW, PLACES, Integers
from infra.files.cells.column import DECIMAL_PLACES, Cells
from infra.files.cells.units import Unit, converted, split_unit

NO_VALUE = -1
UNCALCULATED = "=?"
"""Stands for a workbook's formula whose result was never saved."""
NEVER_CALCULATED = Message(
    "it has a formula that was never calculated. Open the workbook in a spreadsheet, save it, and import it again"
)
_EMPTY = {"", "-", "–", "—", "n/a", "#n/a", "na", "null", "none"}
_SPACES = re.compile(r"(?<=\d)[\s'’](?=\d{3}(?!\d))")
_PLAIN = re.compile(r"\+?(\d+\.?\d*|\.\d+)(e[+-]?\d{1,2})?", re.ASCII | re.IGNORECASE)
LARGEST = LARGEST_KW * 10**PLACES


class BadCell(ValueError):
    def __init__(self, index: int, cause: ValueError) -> None:
        super().__init__(*cause.args)
        self.index = index


def looks_numeric(text: str) -> bool:
    return text == UNCALCULATED or bool(
        re.fullmatch(r"[+−-]?[\d.,]*\d[\d\s.,'’]*(e[+-]?\d+)?", text, re.ASCII | re.IGNORECASE) or _is_spaced(text)
    )


def is_quantity(text: str) -> bool:
    """Whether a cell is a number, with or without its unit."""
    return looks_numeric(split_unit(text)[0])


def _is_spaced(text: str) -> bool:
    return text != (bare := _SPACES.sub("", text)) and looks_numeric(bare)


def _could_be_grouped(text: str, mark: str) -> bool:
    return bool(re.fullmatch(rf"[1-9]\d{{0,2}}(\{mark}\d{{3}})+", text))


class Numbers:
    """Reads one file's numbers. Its decimal mark is given, or is learnt from a sample."""

    def __init__(
        self, sample: Iterable[str], mark: str | None, delimiter: str | None, *, are_large: bool = False
    ) -> None:
        """Among large numbers, such as dials, 13.450 is as likely grouped as not."""
        cells = [_SPACES.sub("", text).lstrip("-−") for text, _ in map(split_unit, sample) if looks_numeric(text)]
        sure = [max(".,", key=text.rfind) for text in cells if _shows_its_mark(text)]
        # With nothing to go by, 1,234 in a comma-separated file could as well be a thousand.
        has_commas = delimiter != "," and (are_large or any("," in text for text in cells))
        self.mark = mark or (max(".,", key=sure.count) if sure else "," if has_commas else ".")
        unsure = [text for text in cells if are_large and not mark and _could_be_grouped(text, self.mark)]
        # A point that other cells show may be a workbook's own, or a slip. Only a third decimal place confirms it.
        is_shown = sure and (
            self.mark == "," or delimiter == "," or any(text[-4:-3] == "." for text in set(cells) - set(unsure))
        )
        self.doubt = None if is_shown else next(iter(unsure), None)
        """A large number whose mark nothing else in the file confirms."""
        # What writes 12.450 also writes 980.000, and what writes 980 has no use for the last zero.
        has_fewer_places = self.mark == "." and any("." not in text[:-3] for text in cells)
        self._unclear = {text for text in unsure if text.endswith("0") and has_fewer_places}
        self._other = "." if self.mark == "," else ","
        self._groups = mark is not None or any(
            self._other in t and self.mark in t.rpartition(self._other)[2] for t in cells
        )

    def quantity(self, cell: str, unit: Unit) -> Decimal | None:
        """A cell's number in its column's unit, also where the cell has a unit of its own."""
        text, own = split_unit(cell)
        number = self.read(text)
        return converted(number, own, unit) if own and number is not None else number

    def read(self, cell: str) -> Decimal | None:
        """A cell's number, or None if it is empty."""
        text = _SPACES.sub("", cell.strip())
        if text.lower() in _EMPTY:
            return None
        if text == UNCALCULATED:
            raise ValueError(NEVER_CALCULATED)
        whole, mark, fraction = text.partition(self.mark)
        if _could_be_grouped(whole, self._other) and (mark or self._groups or whole.count(self._other) > 1):
            text = whole.replace(self._other, "") + mark + fraction
        elif _could_be_grouped(text, self._other) or text in self._unclear:
            raise ValueError(
                Message("{cell} could have a decimal mark or be grouped. Give --decimal comma or point", cell.strip())
            )
        text = text.replace(",", ".")
        if _PLAIN.fullmatch(text.lstrip("-−")) and text[0] in "-−":
            if Decimal(text.lstrip("-−")):
                raise ValueError(Message("{cell} is negative, which no meter gives", cell.strip()))
            return Decimal(0)
        if not _PLAIN.fullmatch(text):
            raise ValueError(Message("{cell!r} is not a number", cell.strip()[:40]))
        number = Decimal(text)
        is_too_fine = -int(number.as_tuple().exponent) > DECIMAL_PLACES
        number = rounded(number, DECIMAL_PLACES) if is_too_fine else Decimal(f"{number:f}")
        if problem := why_unusable(number):
            raise ValueError(Formula("{} {}", cell.strip()[:40], problem))
        return number

    def column(self, cells: Cells, factor: int, largest: int = LARGEST, unit: Unit | None = None) -> Integers:
        """Each cell times the factor, or `NO_VALUE`. The same as `read` and `scaled` give cell by cell."""
        is_plain, numbers = cells.plain_numbers(self.mark)
        scale, values = Fraction(factor, 10**DECIMAL_PLACES), np.full(len(cells), NO_VALUE)
        values[is_plain] = (numbers * scale.numerator + scale.denominator // 2) // scale.denominator
        # A larger numerator may have overflowed.
        others = ~is_plain | (values > largest) | (scale.numerator > 4)
        if others.any():
            texts, turns = cells.where(others).distinct()
            read = np.full(len(texts), NO_VALUE)
            for turn, text in enumerate(texts):
                try:
                    if (number := self.quantity(text, unit) if unit else self.read(text)) is not None:
                        read[turn] = scaled(number, factor, largest)
                except ValueError as error:
                    raise BadCell(int(np.flatnonzero(others)[np.argmax(turns == turn)]), error) from None
            values[others] = read[turns]
        return values


def scaled(number: Decimal, factor: int, largest: int = LARGEST) -> int:
    """A cell's number as whole billionths of a kW, by its unit's factor."""
    if (value := in_units(Fraction(number) * factor, 0)) > largest:
        raise ValueError(Message("{number} is more than {limit} kW", number, largest // 10**PLACES))
    return value


def _shows_its_mark(text: str) -> bool:
    has_mark = "." in text or "," in text
    return has_mark and not any(_could_be_grouped(text, mark) for mark in ".,")


def check_not_rounded(text: str) -> None:
    """A spreadsheet takes a long id for a number, and keeps six or fifteen of its digits."""
    is_cut = re.fullmatch(r"[0-9]{15}000", text) and ean.calc_check_digit(text[:-1]) != "0"
    if text == UNCALCULATED:
        raise ValueError(NEVER_CALCULATED)
    if is_cut or re.fullmatch(r"[0-9]([.,][0-9]+)?[eE]\+[0-9]+", text):
        raise ValueError(
            Message(
                "{text} is an id that a spreadsheet has rounded."
                " Format its column as text, enter the ids again, and save",
                text,
            )
        )
