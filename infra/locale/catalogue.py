"""The languages. `sk.po` translates every message. `en.po` has only the labels, whose ids are not English."""

import os
import re
from collections import defaultdict
from datetime import date, datetime
from functools import cache
from importlib.resources import files

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import ENGLISH, Locale


class Slovak(Locale):
    code, decimal_mark = "sk", ","

    def translate(self, message_id: str) -> str:
        return catalogue(self.code).get(message_id, message_id)

    def day(self, day: date) -> str:
        return f"{day.day}.\u00a0{day.month}.\u00a0{day.year}"

    def zone(self, moment: datetime) -> str:
        return "SELČ" if moment.dst() else "SEČ"


SLOVAK = Slovak()
LOCALES = {locale.code: locale for locale in (SLOVAK, ENGLISH)}
_LANGUAGE = re.compile(r"\s*([a-z]+|\*)[-\w]*\s*(?:;\s*q=([01](?:\.\d*)?))?\s*")


def catalogue(code: str, context: str | None = None) -> dict[str, str]:
    """A language's messages by id, or with a context its labels: those of the console, or of documents."""
    return _read(code)[context]


def locale_asked_for(accept_language: str) -> Locale:
    """The most preferred one that the product has, and else English."""
    offers = filter(None, map(_LANGUAGE.fullmatch, accept_language[:1000].lower().split(",")))
    wanted = [
        (offer[1], weight) for offer in offers if (weight := float(offer[2] or 1)) and offer[1] in (*LOCALES, "*")
    ]
    return LOCALES.get(max(wanted, key=lambda offer: offer[1])[0], ENGLISH) if wanted else ENGLISH


def command_line_locale() -> Locale:
    named = os.environ.get("TARIFF_LEDGER_LANGUAGE", "").strip() or ENGLISH.code
    if (code := re.split("[-_.]", named.lower())[0]) not in LOCALES:
        raise InvalidInput("TARIFF_LEDGER_LANGUAGE must be sk or en, not {named!r}.", named)
    return LOCALES[code]


@cache
def _read(code: str) -> dict[str | None, dict[str, str]]:
    # Imported here, since English messages need no catalogue.
    from babel.messages.pofile import read_po

    found: dict[str | None, dict[str, str]] = defaultdict(dict)
    with (files("infra.locale") / f"{code}.po").open("rb") as file:
        for entry in read_po(file):
            if entry.id and entry.string and not entry.fuzzy:
                found[entry.context][str(entry.id)] = str(entry.string)
    return found
