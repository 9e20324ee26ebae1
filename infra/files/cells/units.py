"""Units, for every reader: finding one in a text, and converting to the one that the ledger keeps."""

import re
from dataclasses import dataclass
from decimal import Decimal
from functools import lru_cache

from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Message
from infra.files.cells.folding import folded
from infra.files.cells.obis import obis_in

_POWERS = {"": 0, "k": 3, "m": 6, "g": 9}
_BASES = {"w": "W", "wp": "W", "wh": "Wh", "var": "VAr", "varh": "VArh", "va": "VA", "vah": "VAh", "v": "V", "a": "A"}
_PREFIXED = r"(?<![a-z])([kmg])(wh|wp|w|varh|var|vah|va|v)(?![a-z]|/h\b)"
# A lone letter is a unit only in brackets, after a figure, or as the whole text: "v" is also a Slovak word.
_BARE = (
    r"(?<![a-z])()(wh|varh|var)(?![a-z]|/h\b)",
    r"(?:^|[(\[]|(?<![a-z\d/-])\d+ ?|\dx\d+ ?)()(w|wp|va|v|a)(?:[)\]]|$)",
    r" ()(w|va)$",
    r"\b(?:v|in) ()(a|v)$",
)
_FOREIGN = re.compile(r"%|/h\b|\b([gm]j|m3|eur|czk|imp|impulz\w*|pulz\w*|(im)?pulses?)\b")


@dataclass(frozen=True)
class Unit:
    prefix: str
    base: str

    @property
    def is_energy(self) -> bool:
        return self.base in ("Wh", "VArh")

    @property
    def is_reactive(self) -> bool:
        return self.base in ("VAr", "VArh")

    @property
    def factor(self) -> int:
        """The factor from a quarter-hour's value in this unit to billionths of a kW."""
        return int(10 ** (6 + _POWERS[self.prefix])) * (4 if self.is_energy else 1)

    def of_channel(self, *, is_reactive: bool) -> "Unit":
        """A title's kW stands for kVAr above a reactive column."""
        return Unit(self.prefix, ("VAr" if is_reactive else "W") + "h" * self.is_energy)

    def __str__(self) -> str:
        return (self.prefix if self.prefix == "k" else self.prefix.upper()) + self.base


KW, KWH, WATT, AMPERE, KVA, KV = (
    Unit(*parts) for parts in (("k", "W"), ("k", "Wh"), ("", "W"), ("", "A"), ("k", "VA"), ("k", "V"))
)


@lru_cache(maxsize=4096)
def any_unit_in(text: str) -> Unit | None:
    spelt = re.sub(r"\b(?:(k)ilo|(m)ega|(g)iga)watt?(?:[ -]?(h)o)?\w*", r"\1\2\3w\4", folded(text))

    # "k W" and "kW.h" are one unit each.
    words = re.sub(r"(?<![a-z])([kmg]?) ?(w|var)[ .*-]?h(od|r)?\b", r" \1\2h", spelt)
    words = re.sub(r"(?<![a-z])([kmg]) (?=(w|var)\b)", r"\1", words)
    # In a price's €/MW, the unit is not that of any value.
    words = re.sub(r"(eur|czk|kc|sk) ?/ ?[kmg]?(wh?|varh?|va|a)\b", r"\1", words)
    match = next(filter(None, (re.search(pattern, words) for pattern in (_PREFIXED, *_BARE))), None)
    return Unit(match[1], _BASES[match[2]]) if match else None


def unit_in(text: str, *, is_heading: bool = True) -> Unit | None:
    """A unit of active or reactive power or energy. An OBIS code implies one."""
    if (unit := any_unit_in(text)) and unit.base in ("W", "Wh", "VAr", "VArh"):
        return unit
    if (obis := obis_in(text, may_be_short=is_heading)) and obis.channel and not obis.is_counter:
        return (KWH if obis.is_energy else KW).of_channel(is_reactive=obis.quantity > 2)
    return None


def foreign_unit_in(text: str) -> str | None:
    """One in which no meter's values come, as the text has it."""
    if (unit := any_unit_in(text)) and unit.base in ("VA", "VAh", "V", "A"):
        return str(unit)
    return match[0] if (match := _FOREIGN.search(folded(text))) else None


def unknown_unit_in(heading: str) -> str | None:
    """A short word in brackets, where a unit would stand, that is none and nothing else known."""
    words = (text for text in re.findall(r"[(\[]([A-Za-z]{1,3}\d?)[)\]]", heading) if not any_unit_in(text))
    return next((word for word in words if not re.fullmatch("[vnj]t|t[12]|m?rk|end|new|old|od|do", word.lower())), None)


def split_unit(cell: str) -> tuple[str, Unit | None]:
    """A cell such as "200.5 kWh" as its number and its unit."""
    match = re.fullmatch(r"(.*\d)\s*([A-Za-z]{1,6})", cell.strip())
    return (match[1], unit) if match and (unit := unit_in(match[2])) else (cell, None)


def converted(number: Decimal, given: Unit, wanted: Unit) -> Decimal:
    if given.base != wanted.base:
        raise ValueError(Message("{given} cannot be converted to {wanted}", given, wanted))
    shift = _POWERS[given.prefix] - _POWERS[wanted.prefix]
    return decimal(Fraction(number) * Fraction(10) ** shift) if shift else number
