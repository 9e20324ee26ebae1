"""Which of a party's details a document shows, and which details can be right."""

import re
from collections.abc import Callable, Sequence
from dataclasses import replace
from typing import TypeVar

from stdnum import bic, iban
from stdnum.eu import vat

from domain.kernel.errors import InvalidInput
from domain.kernel.events import Event
from domain.kernel.values import check_values
from domain.parties.events import Party, PartyFact

P = TypeVar("P", bound=PartyFact)


def in_effect(versions: Sequence[Event[P]], position: int) -> Event[P] | None:
    """The details when that event was recorded, or else the first, as corrected since."""
    chosen = None
    for version in versions:
        if chosen and version.position > position and not version.fact.correction:
            break
        chosen = version
    return chosen


def checked(party: Party) -> Party:
    """The same details, with their numbers written without spaces."""
    check_values(party)
    country = _number(party.country, "country", "two letters, such as SK", _matching("[A-Z]{2}"))
    at_home = country == "SK"
    return replace(
        party,
        country=country or party.country,
        ico=_number(party.ico, "ico", "eight digits", _matching("[0-9]{8}")) if at_home else party.ico,
        dic=_number(party.dic, "dic", "ten digits", _matching("[0-9]{10}")) if at_home else party.dic,
        ic_dph=_number(party.ic_dph, "icDph", "a VAT number that passes its check, such as SK9999999999", _is_vat_id),
        peppol_id=_number(party.peppol_id, "peppolId", "a scheme and an id: 0245:9999999999", _matching(r"\d{4}:.+")),
    )


def checked_iban(text: str) -> str:
    return _number(text, "iban", "an IBAN that passes its check", iban.is_valid) or text


def checked_bic(text: str | None) -> str | None:
    return _number(text, "bic", "a BIC of 8 or 11 characters", bic.is_valid)


def _number(text: str | None, name: str, wanted: str, is_valid: Callable[[str], bool]) -> str | None:
    if text is None:
        return None
    compact = re.sub(r"\s", "", text).upper()
    if not (compact.isascii() and is_valid(compact)):
        raise InvalidInput(f"{name} must be {wanted}, and {text[:40]!r} is not.")
    return compact


def _matching(pattern: str) -> Callable[[str], bool]:
    return lambda text: re.fullmatch(pattern, text) is not None


def _is_vat_id(text: str) -> bool:
    """Only the Union's numbers can be checked."""
    prefix = "gr" if text.startswith("EL") else text[:2].lower()
    return bool(vat.is_valid(text) if prefix in vat.MEMBER_STATES else re.fullmatch("[A-Z]{2}.+", text))
