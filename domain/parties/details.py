"""Checking a party's tax ids and bank account."""

import re
from collections.abc import Callable
from dataclasses import replace

from stdnum import bic, ean, iban
from stdnum.au import abn
from stdnum.be import vat as belgian
from stdnum.eu import vat
from stdnum.no import orgnr as norwegian
from stdnum.se import orgnr as swedish

from domain.kernel.errors import InvalidInput, Refused
from domain.kernel.messages import Message
from domain.kernel.values import check_values
from domain.parties.codes import COUNTRIES, NOT_IN_PEPPOL, SCHEMES
from domain.parties.events import Party


def checked(party: Party) -> Party:
    """The same details, with their numbers written without spaces. Refuses any that an e-invoice cannot carry."""
    party = _by_the_standard(party)
    if party.peppol_id and (scheme := party.peppol_id.partition(":")[0]) in NOT_IN_PEPPOL:
        raise InvalidInput(
            "Peppol does not accept addresses of scheme {scheme}. A Slovak party's is 0245 with its DIČ:"
            " leave peppolId out, and give the DIČ.",
            scheme,
            field="peppolId",
        )
    return party


def _by_the_standard(party: Party) -> Party:
    check_values(party)
    country = _number(party.country, "country", Message("a code of ISO 3166, such as SK or GB"), _is_country)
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
            party.peppol_id,
            "peppolId",
            Message("a known scheme and an id of its form, as in 0245:9999999999"),
            _is_address,
        ),
    )


def fault_in(party: Party, *, for_peppol: bool = True) -> Refused | None:
    """Why details that an earlier release accepted would be refused now: by EN 16931, or also by Peppol."""
    try:
        checked(party) if for_peppol else _by_the_standard(party)
    except Refused as fault:
        return fault
    return None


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
    """Whether the text can be a VAT id. Only the Union's numbers can be checked."""
    prefix = "gr" if text.startswith("EL") else text[:2].lower()
    return bool(vat.is_valid(text) if prefix in vat.MEMBER_STATES else _is_country(text[:2]) and text[2:])


def _is_country(code: str) -> bool:
    return code in COUNTRIES


def _is_address(text: str) -> bool:
    scheme, _, endpoint = text.partition(":")
    return bool(scheme in SCHEMES and endpoint and _ID_FORMS.get(scheme, bool)(endpoint))


def _digits(check: Callable[[str], bool]) -> Callable[[str], bool]:
    return lambda text: text.isdigit() and check(text)


# The schemes whose ids Peppol's rules check, and the Slovak one.
_ID_FORMS: dict[str, Callable[[str], bool]] = {
    "0007": _digits(swedish.is_valid),
    "0088": _digits(lambda text: ean.calc_check_digit(text[:-1]) == text[-1]),
    "0151": _digits(abn.is_valid),
    "0184": _matching("(DK)?[0-9]{8}"),
    "0192": _digits(norwegian.is_valid),
    "0208": _digits(lambda text: len(text) == 10 and belgian.is_valid(text)),
    "0245": _matching("[0-9]{10}"),
}
