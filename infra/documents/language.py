"""The words, numbers and dates of a document in each of its languages."""

from dataclasses import dataclass
from decimal import Decimal

from domain.kernel.errors import InvalidInput
from domain.kernel.exact import Exact, plain, rounded
from domain.kernel.messages import Locale, either
from infra.locale.catalogue import LOCALES, SLOVAK, catalogue

CODES = tuple(LOCALES)
"""The first is a document's usual one."""


@dataclass(frozen=True)
class Language:
    code: str

    def __post_init__(self) -> None:
        if self.code not in CODES:
            raise InvalidInput(
                "language must be {codes}, not {code!r}.", either(CODES), self.code[:20], field="language"
            )

    @property
    def locale(self) -> Locale:
        return LOCALES[self.code]

    @property
    def words(self) -> dict[str, str]:
        return catalogue(self.code, "document")

    def number(self, value: Exact, most_places: int) -> str:
        return self._written(plain(value, most_places))

    def as_written(self, value: Decimal) -> str:
        return self._written(f"{value:f}")

    def money(self, value: Exact) -> str:
        return self._written(f"{rounded(value, 2):f}")

    def euros(self, value: Exact) -> str:
        return f"{self.money(value)}\u00a0€"

    def unit(self, unit: str) -> str:
        return unit.replace("month", self.words["month"])

    def _written(self, digits: str) -> str:
        whole, point, fraction = digits.removeprefix("-").partition(".")
        grouped = f"{'−' * digits.startswith('-')}{int(whole):,}{point}{fraction}"
        return grouped.translate({ord(","): "\u00a0", ord("."): ","}) if self.locale is SLOVAK else grouped
