"""A tenant's address as a list writes it."""

import re
from collections.abc import Mapping
from functools import cache

from domain.kernel.messages import Message
from infra.files.cells.folding import folded

_POSTCODE, _CITY, _COUNTRY = (
    r"(?P<postcode>\d{3}\s?\d{2}|\d{4})",
    r"(?P<city>[^,\d][^,\n]*?)",
    r"(?:[,\n]\s*(?P<country>[^,\d]+))?",
)
_ADDRESSES = (
    re.compile(rf"(?P<street>.+?)[,\n]\s*{_POSTCODE},?\s+{_CITY}{_COUNTRY}", re.DOTALL),
    re.compile(rf"(?P<street>.+?)[,\n]\s*{_CITY},?\s+{_POSTCODE}{_COUNTRY}", re.DOTALL),
    re.compile(rf"(?P<street>.+?\d\w?)\s+(?P<postcode>\d{{3}}\s\d{{2}})\s+{_CITY}{_COUNTRY}", re.DOTALL),
)
_ABROAD = (
    r"(wien|vieden|graz|linz|salzburg|praha|prague|brno|ostrava|olomouc|zlin|plzen|budapest|gyor|miskolc|berlin|munchen"
    r"|mnichov|hamburg|frankfurt|warszawa|varsava|krakow|krakov|london|zurich|amsterdam|paris|milano)\b.*"
)


def parts_of(address: str) -> dict[str, str]:
    match = (
        next(filter(None, (pattern.fullmatch(address) for pattern in _ADDRESSES)), None) if len(address) < 500 else None
    )
    parts = match.groupdict() if match else {"street": address}
    return {name: " ".join(part.split()) for name, part in parts.items() if part}


def country_of(given: Mapping[str, str]) -> str:
    """By its cell, or else by a foreign VAT id beside a postcode that is not plainly Slovak."""
    if "country" in given:
        return _countries().get(folded(given["country"]), given["country"])
    prefix, postcode = given.get("ic-dph", "SK")[:2].upper(), given["postcode"]
    is_foreign_payer = prefix.isalpha() and prefix != "SK"
    if is_foreign_payer and not re.fullmatch(r"[089]\d\d\s?\d\d", postcode):
        return "GR" if prefix == "EL" else prefix
    has_lost_a_zero = re.fullmatch(r"\d{4}", postcode) and re.search(
        r"\b(gmbh|ag|kft|zrt|ltd|b\.v)\b", folded(given["name"])
    )
    if has_lost_a_zero or re.fullmatch(_ABROAD, folded(given["city"])):
        raise ValueError(
            Message("{city!r} may lie abroad. Add a column with each tenant's country", given["city"][:40])
        )
    return "SK"


@cache
def _countries() -> dict[str, str]:
    from babel import Locale

    named = {
        folded(name): code
        for language in ("en", "cs", "sk")
        for code, name in Locale(language).territories.items()
        if code.isalpha()
    }
    return (
        named
        | dict.fromkeys(("sk", "sr", "slovenska republika"), "SK")
        | dict.fromkeys(("cr", "ceska republika"), "CZ")
    )
