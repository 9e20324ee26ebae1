"""Holding a decision's prices against the text that the regulator issued."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator
from decimal import Decimal

from domain.decisions.checks import Problem
from domain.decisions.decision import ListedPrice
from domain.decisions.price import UNITS, Figure
from domain.decisions.section import dotted
from domain.kernel.exact import Fraction
from domain.kernel.messages import Message

_REASONS = re.compile(
    r"^\W*o ?d ?[ôo] ?v ?o ?d ?n ?e ?n ?i ?e\W*$|^\W*O ?d ?[ôo] ?v ?o ?d ?n ?e ?n ?i ?e ?:",
    re.MULTILINE | re.IGNORECASE,
)
# Not a part of a clause's number, of a date, or of a longer number.
_NUMBER = re.compile(
    r"(?<![\d.,/])(?P<whole>(?<![^\W\d])\d{1,3}(?:[ \u00a0\u202f]\d{3})+(?!\d)|\d+)"
    r"(?:[.,](?P<places>\d+))?(?![\d/]|[.,]\d)"
    r"(?:[ \u00a0]?[\[(]?(?P<unit>%|(?:€|eur)[ ]?/[ ]?(?:[km](?:wh?|varh|va)|a)\b))?",
    re.IGNORECASE,
)
# In euros for a kWh, kW, A or kVArh. Beyond these, the unit is a thousand times off.
_LIKELY = {"Wh": ("0.0002", "1"), "W": ("0.02", "1000"), "VArh": ("0.0005", "1")}


class _Printed:
    def __init__(self, text: str) -> None:
        self._units: dict[Decimal, set[str]] = defaultdict(set)
        """For each number, the units that follow it. Empty text stands for none, as in a table."""
        for match in _NUMBER.finditer(text):
            digits = re.sub(r"\D", "", match["whole"]) + "." + (match["places"] or "0")
            self._units[Decimal(digits[:40])].add(_bare(match["unit"] or ""))
        self._text = _bare(text)

    def has(self, figure: Figure) -> bool:
        """Whether the paper prints this price, also in another unit, such as €/MWh for €/kWh."""
        kind = _kind(figure.unit)
        for unit in (each for each in UNITS if _kind(each) == kind):
            printed = self._units.get(figure.value * UNITS[unit] / UNITS[figure.unit], set())
            is_in_table = "" in printed and (unit == "€/month" or _bare(unit).removeprefix("€/") in self._text)
            if is_in_table or _bare(unit) in printed:
                return True
        return False


def unprinted(prices: Iterable[ListedPrice], paper: str, *, is_quoted: bool) -> Iterator[Problem]:
    """A decision's reasons quote the prices that it replaces, so they count only for a decision that is quoted."""
    orders, *_ = _REASONS.split(paper, maxsplit=1)
    whole = _Printed(paper)
    ordered = whole if is_quoted else _Printed(orders)
    for listed in prices:
        if (figure := listed.price.figure) is None:
            continue
        least, most = map(Fraction, map(Decimal, _LIKELY.get(_kind(figure.unit), ("0", "1e12"))))
        if not whole.has(figure):
            yield Problem(dotted(listed.key), Message("the paper does not print {price}", figure))
        elif not ordered.has(figure):
            yield Problem(
                dotted(listed.key),
                Message("the paper has {price} only in its reasons, where earlier prices stand", figure),
            )
        elif figure.value and not least <= figure.per_unit <= most:
            yield Problem(
                dotted(listed.key), Message("the paper has the number of {price}, but hardly in that unit", figure)
            )


def _kind(unit: str) -> str:
    return re.sub("^€/[kM]", "", unit)


def _bare(text: str) -> str:
    return re.sub(r"\s", "", text.lower()).replace("eur", "€")
