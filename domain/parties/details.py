"""Checking a party's tax ids and bank account."""

import re
from collections.abc import Callable
from dataclasses import replace

from stdnum import bic, iban
from stdnum.eu import vat

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message
from domain.kernel.values import check_values
from domain.parties.events import Party


def checked(party: Party) -> Party:
    """The same details, with their numbers written without spaces."""
    check_values(party)
    country = _number(party.country, "country", Message("two letters, such as SK"), _matching("[A-Z]{2}"))
    at_home = country == "SK"
    return replace(
        party,
        country=country or party.country,
        ico=_number(party.ico, "ico", Message("eight digits"), _matching("[0-9]{8}")) if at_home else party.ico,
        dic=_number(party.dic, "dic", Message("ten digits"), _matching("[0-9]{10}")) if at_home else party.dic,
        ic_dph=_number(
            party.ic_dph, "icDph", Message("a VAT number that passes its check, such as SK9999999999"), _is_vat_id
        ),
        peppol_id=_number(
            party.peppol_id, "peppolId", Message("a scheme and an id: 0245:9999999999"), _matching(r"\d{4}:.+")
        ),
    )


def checked_iban(text: str) -> str:
    return _number(text, "iban", Message("an IBAN that passes its check"), iban.is_valid) or text


def checked_bic(text: str | None) -> str | None:
    return _number(text, "bic", Message("a BIC of 8 or 11 characters"), bic.is_valid)


def _number(text: str | None, name: str, wanted: Message, is_valid: Callable[[str], bool]) -> str | None:
    if text is None:
        return None
    compact = re.sub(r"\s", "", text).upper()
    if not (compact.isascii() and is_valid(compact)):
        raise InvalidInput("{name} must be {wanted}, and {text!r} is not.", name, wanted, text[:40], field=name)
    return compact


def _matching(pattern: str) -> Callable[[str], bool]:
    return lambda text: re.fullmatch(pattern, text) is not None


def _is_vat_id(text: str) -> bool:
    """Only the Union's numbers can be checked."""
    prefix = "gr" if text.startswith("EL") else text[:2].lower()
    return bool(vat.is_valid(text) if prefix in vat.MEMBER_STATES else re.fullmatch("[A-Z]{2}.+", text))
