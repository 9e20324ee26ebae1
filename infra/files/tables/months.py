"""Months as people write them, and the headings that name one."""

import re
from dataclasses import dataclass
from datetime import date

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Formula
from domain.kernel.period import Period, month_of
from infra.files.cells.folding import folded
from infra.files.cells.stamps import split_stamp
from infra.files.tables.options import Options

_NAMES = (
    r"jan(uar[ay]?)?|leden|i",
    r"feb(ruar[ay]?)?|unor|ii",
    r"mar(ec|ca|ch)?|brezen|iii",
    r"apr(ila?)?|duben|iv",
    r"ma(ja?|y)|kveten|v",
    r"jun[ae]?|cerven|vi",
    r"jul[ay]?|cervenec|vii",
    r"aug(usta?)?|srpen|viii",
    r"sep(t|tember|tembra)?|zari|ix",
    r"o[ck]t(ober|obra)?|rijen|x",
    r"nov(ember|embra)?|listopad|xi",
    r"dec(ember|embra)?|prosinec|xii",
)
_YEAR = r"(?:19|2[01])\d\d"
_BY_NAME = "|".join(each.rpartition("|")[0] for each in _NAMES)
_MONTH = [
    re.compile(rf"(?<![\w./-])(?:{pattern})(?![\w/-]|\.\d)")
    for pattern in (
        rf"(?P<m>{_BY_NAME})\.?(?:[-/ ']*(?P<y>{_YEAR}|\d\d))?",
        rf"(?P<m>\d\d?|[ivx]{{1,4}})\.? ?[-/. ] ?(?P<y>{_YEAR})",
        rf"(?P<y>{_YEAR})[-/. m](?P<m>\d\d?|{_BY_NAME})",
        r"(?P<m>\d\d?)/(?P<y>\d\d)",
    )
]
_DAY = re.compile(r"\d{4}-\d\d-\d\d( 00:00:00)?|\d\d? ?[./-] ?\d\d? ?[./-] ?(\d{4}|\d\d)\b")


@dataclass(frozen=True)
class Named:
    """A month or a day that a text names, and the text's other words."""

    when: Period | date | None
    """None for a month without its year."""
    rest: str
    month: int = 0


def named_in(text: str, options: Options) -> Named | None:
    words = folded(text)
    if day := _DAY.search(words):
        try:
            return Named(split_stamp(day[0], month_first=options.month_first)[0], words.replace(day[0], " "))
        except ValueError as error:
            raise InvalidInput(Formula("{}.", error)) from None
    for match in filter(None, (pattern.search(words) for pattern in _MONTH)):
        if month := month_number(match["m"]):
            year = int(match["y"]) + 2000 * (len(match["y"]) == 2) if match["y"] else None
            return Named(month_of(date(year, month, 1)) if year else None, words.replace(match[0], " ", 1), month)
    return None


def month_number(text: str) -> int | None:
    words = folded(text).rstrip(".")
    if words.isdigit():
        return int(words) if len(words) < 3 and 1 <= int(words) <= 12 else None
    return next((number for number, names in enumerate(_NAMES, 1) if re.fullmatch(names, words)), None)


def years_in(text: str) -> set[int]:
    return set(map(int, re.findall(rf"(?<!\d){_YEAR}(?!\d)", text)))
