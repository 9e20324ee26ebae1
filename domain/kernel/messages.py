"""Text for people. It is kept as an id with arguments, and worded only at the edge, in the reader's language."""

import re
from collections.abc import Iterable, Sequence
from datetime import date, datetime
from decimal import Decimal
from functools import cache

from domain.kernel.exact import Fraction, plain
from domain.kernel.local_time import local

SHOWN_PLACES = 9
_NAME = re.compile(r"(?<!\{)\{(\w+)")


class Message:
    """As usual in gettext, the id is the English template: Message("There is no point {point}.", point).

    The values come in the order of the template's names. Without values, its braces are plain text.
    """

    __slots__ = ("id", "values")

    def __init__(self, id: str, /, *values: object) -> None:
        self.id, self.values = id, values

    def worded(self, locale: "Locale") -> str:
        template = locale.translate(self.id)
        return _numbered(self.id, template).format(*map(locale.say, self.values)) if self.values else template

    def __str__(self) -> str:
        return self.worded(ENGLISH)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, Message) and str(self) == str(other)

    def __hash__(self) -> int:
        return hash(str(self))


class Formula(Message):
    """Values joined by signs and units alone, which no language changes: Formula("{} × {} kW", a, b)."""

    __slots__ = ()

    def worded(self, locale: "Locale") -> str:
        return self.id.format(*map(locale.say, self.values))


Words = Message | str
"""A plain string is an id, a code or a user's own text, and is never translated."""


class Worded:
    """A value that has words of its own."""

    __slots__ = ()

    @property
    def message(self) -> Message:
        raise NotImplementedError

    def __str__(self) -> str:
        return str(self.message)


class Locale:
    """Words values in English. Another language is a subclass, since its catalogue is a file."""

    code, decimal_mark = "en", "."

    def translate(self, message_id: str) -> str:
        return message_id

    def day(self, day: date) -> str:
        return day.isoformat()

    def zone(self, moment: datetime) -> str:
        """The name of a moment's time zone, which tells the two autumn hours apart."""
        return f"{moment:%Z}"

    def say(self, value: object) -> str:
        if isinstance(value, Message):
            return value.worded(self)
        if isinstance(value, Worded):
            return value.message.worded(self)
        if isinstance(value, Decimal):
            return f"{value:f}".replace(".", self.decimal_mark)
        if isinstance(value, Fraction):
            return plain(value, SHOWN_PLACES).replace(".", self.decimal_mark)
        if isinstance(value, datetime):
            return f"{self.day((moment := local(value)).date())} {moment:%H:%M} {self.zone(moment)}"
        if isinstance(value, Exception) and value.args and isinstance(value.args[0], Message):
            return value.args[0].worded(self)
        return self.day(value) if isinstance(value, date) else str(value)


ENGLISH = Locale()


def listed(items: Iterable[object], between: str = ", ") -> Message:
    values = tuple(items)
    return Formula(between.join(["{}"] * len(values)), *values)


def either(items: Sequence[object]) -> Message:
    return Message("{one} or {other}", items[0], either(items[1:])) if items[1:] else listed(items)


def sentences(*parts: object) -> Message:
    """Join the parts that are not empty, with spaces."""
    return listed(filter(None, parts), " ")


def signed(amount: Decimal) -> Message:
    return Formula("{}" if amount.is_signed() else "+{}", amount)


def month_name(day: date) -> Message:
    return Message("{year}-{month}", day.year, f"{day:%m}")


def reworded(english: str, known: Iterable[Message]) -> Message:
    """A library's own sentence as the first of these messages that it fits, so that it can be translated."""
    for message in known:
        if match := re.fullmatch(re.sub(r"\\{\w+\\}", "(.*?)", re.escape(message.id)), english, re.DOTALL):
            return Message(message.id, *match.groups())
    return Message("{english}", english)


def names_in(template: str) -> list[str]:
    """A template's placeholders, in the order in which their values are given."""
    return list(dict.fromkeys(_NAME.findall(template)))


@cache
def _numbered(message_id: str, template: str) -> str:
    """A translation may put the names in another order."""
    return _NAME.sub(lambda name: f"{{{names_in(message_id).index(name[1])}", template)
