"""Which details of a party an issued document prints.

It keeps those that were on record when it was issued, or else the first that came. A later correction mends the name
and the address. It never changes an id, the account or another text, and can only supply what is missing or invalid.
"""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from typing import TypeVar

from domain.kernel.events import Event, Stream, of_kind, retractions, standing
from domain.parties.details import fault_in
from domain.parties.events import OperatorRecorded, Party, PartyFact

P = TypeVar("P", bound=PartyFact)
T = TypeVar("T")

_IDS = "country", "ico", "dic", "ic_dph", "peppol_id"
_TEXTS = "register", "phone", "website", "quality_standards_url", "invoice_text"
_SOUND = Party(name="–", street="–", postcode="–", city="–")


def seller_on(stream: Stream, position: int) -> OperatorRecorded | None:
    """The operator, as the document at that position prints it."""

    def mended(printed: OperatorRecorded, correction: OperatorRecorded, stands: bool) -> OperatorRecorded:
        if _is_another(printed.party, correction.party):
            return printed
        party = _mended(printed.party, correction.party, stands)
        supplied = {name: getattr(printed, name) or getattr(correction, name) for name in _TEXTS if stands}
        return replace(printed, party=party, **supplied)

    return _printed(stream, position, OperatorRecorded, lambda event: event.fact, mended)


def buyer_on(stream: Stream, position: int, details: Callable[[Event[PartyFact]], Party | None]) -> Party | None:
    """The customer, as the document at that position prints them. `details` gives None for erased ones."""
    return _printed(stream, position, PartyFact, details, _mended)


def _printed(
    stream: Stream,
    position: int,
    kind: type[P],
    details: Callable[[Event[P]], T | None],
    mended: Callable[[T, T, bool], T],
) -> T | None:
    if (first := _first_printed(stream, position, kind)) is None:
        return None
    printed, retracted = details(first), retractions(stream)
    for correction in _corrections_of(first, stream, position, kind):
        if new := details(correction):
            printed = mended(printed, new, correction.position not in retracted) if printed else new
    return printed


def _first_printed(stream: Stream, position: int, kind: type[P]) -> Event[P] | None:
    """What earlier releases made of the document stays, though their corrections and retractions changed its ids."""
    sparing = (e.position for e in stream if e.position > position and getattr(e.fact, "spares_documents", False))
    until = next(sparing, None)
    chosen = None
    for version in of_kind(kind, standing([event for event in stream if until is None or event.position < until])):
        if chosen and version.position > position and not version.fact.correction:
            break
        chosen = version
    return chosen or next((event for event in of_kind(kind, stream) if until and event.position >= until), None)


def _corrections_of(first: Event[P], stream: Stream, position: int, kind: type[P]) -> Iterator[Event[P]]:
    """The later corrections of the printed details. Each corrects the details that held when it was recorded."""
    corrected = {first.position}
    for event in of_kind(kind, stream):
        if event.fact.spares_documents and event.position > max(position, first.position):
            held: Sequence[Event[P]] = of_kind(kind, standing([e for e in stream if e.position < event.position]))
            if not held or held[-1].position in corrected:
                corrected.add(event.position)
                yield event


def _mended(printed: Party, correction: Party, stands: bool) -> Party:
    """An id that a correction has supplied stays, even if that correction is retracted."""
    if _is_another(printed, correction):
        return printed
    ids = {name: getattr(printed if _has_valid(printed, name) else correction, name) for name in _IDS}
    if printed.peppol_address and not printed.peppol_id and _has_valid(printed, "dic"):
        ids["peppol_id"] = None  # Its DIČ is its address already.
    return replace(correction, email=correction.email or printed.email, **ids) if stands else replace(printed, **ids)


def _is_another(printed: Party, correction: Party) -> bool:
    """Another IČO is another company, whose name must not stand beside the first one's ids."""
    return _has_valid(printed, "ico") and correction.ico not in (None, printed.ico)


def _has_valid(party: Party, name: str) -> bool:
    country = "SK" if fault_in(replace(_SOUND, country=party.country)) else party.country
    value = getattr(party, name)
    return bool(value) and not fault_in(replace(_SOUND, **{"country": country, name: value}))
