"""The tenants and the meters in a list of points."""

import re
from collections.abc import Mapping, Sequence
from datetime import date
from decimal import Decimal

from domain.imports.events import DoubtKind
from domain.kernel.energy import Energy
from domain.kernel.events import Event
from domain.kernel.messages import Formula, Message, listed
from domain.kernel.period import DAY
from domain.ledger.repository import Repository
from domain.parties.details import checked
from domain.parties.events import OperatorRecorded, Party
from infra.files.cells.folding import folded
from infra.files.cells.numbers import Numbers, check_not_rounded
from infra.files.cells.place import Place
from infra.files.cells.units import KWH
from infra.files.points.addresses import country_of, parts_of
from infra.files.points.fields import DETAIL_FIELDS
from infra.files.points.rows import ListedConnection, ListedMeter
from infra.files.tables.layout import Layout
from infra.files.tables.remarks import Remarks
from infra.files.tables.table import SAMPLED_ROWS, Row, Table, cell_at
from infra.files.tables.titles import LONGEST_QUOTED
from infra.files.tables.whole_words import is_letterhead

_DIALS = {"dial": "total", "dial-vt": "vt", "dial-nt": "nt"}
_NOTHING = re.compile(r"[-–x]?|nie|ne|no|none|nema|neplat\w+( dph)?|nie je platca( dph)?")
_OURS = re.compile(
    r"[-–]?|my|nas|nasa?|od nas|vlastn\w+|ano|mds|prevadzkovatel\w*|prenajimatel\w*|zdruzen.*|us|own|operator"
)


class Tenants:
    """Reads the tenants of a list.

    Its methods take a row's cells by their fields, and raise `ValueError` for one that they cannot use.
    """

    def __init__(self, table: Table, rows: Sequence[Row], layout: Layout, remarks: Remarks) -> None:
        self._dated = {layout.columns[index].heading or "": index for index in layout.indexes(*_DIALS)}
        self._titles = [title for title in (*layout.titles, layout.sheet or "") if not is_letterhead(title)]
        cells = (cell_at(row, index) for index in self._dated.values() for _, row in rows[:SAMPLED_ROWS])
        self._numbers, self._remarks = Numbers(cells, layout.decimal_mark, table.delimiter, are_large=True), remarks

    def party(self, texts: Mapping[str, str], place: Place) -> Party:
        given = {name: text for name, text in texts.items() if not _NOTHING.fullmatch(folded(text)) or name == "name"}
        for name in given.keys() & {*DETAIL_FIELDS} - {*_DIALS}:
            check_not_rounded(given[name])
        if "surname" in given:
            given = {"name": f"{given.get('first-name', '').removesuffix(given['surname'])} {given['surname']}"} | given
        given = parts_of(given.get("address", "")) | given
        if "house-number" in given:
            given["street"] = f"{given.get('street') or given.get('city', '')} {given['house-number']}"
        if missing := [name for name in ("name", "street", "postcode", "city") if name not in given]:
            raise ValueError(Message("{name} is missing", listed(missing)))
        country = country_of(given)
        at_home = country == "SK"
        party = Party(
            name=" ".join(given["name"].split()),
            street=given["street"],
            postcode=self._postcode(given["postcode"]) if at_home else given["postcode"],
            city=given["city"],
            country=country,
            ico=self._padded(given["ico"], 8) if at_home and "ico" in given else given.get("ico"),
            dic=given.get("dic"),
            ic_dph=given.get("ic-dph"),
            email=given.get("email"),
        )
        if at_home and "country" not in given and party.postcode[0] not in "089":
            told = Message(
                "{place} has the postcode {postcode}, which is not a Slovak one. A column of countries settles that.",
                place,
                party.postcode,
            )
            self._remarks.doubt(DoubtKind.NUMBERS, None, told)
        return checked(party)

    def id_of(self, tenant: Party, texts: Mapping[str, str], place: Place, repo: Repository) -> str:
        """A tenant's id. It is never a name, since the log is never erased."""
        check_not_rounded(own := texts.get("customer", ""))
        if known := own or tenant.ico:
            return known
        made = f"{texts.get('id', '')}/1"
        if repo.contract(texts.get("id", "")) is None:
            self._remarks.warn(Message("{place} has no IČO, so its customer's id is {id}.", place, made))
        return made

    def meter(self, texts: Mapping[str, str], connection: ListedConnection, place: Place) -> ListedMeter | None:
        read = {band: self._numbers.quantity(texts.get(name, ""), KWH) for name, band in _DIALS.items()}
        if read["vt"] is not None and read["total"] is None and read["nt"] is None:
            self._remarks.say(Message("A meter with a dial under VT and none under NT was taken to have one band."))
            read = {"total": read["vt"]}
        dials, serial = Energy(**read), texts.get("meter", "").strip("-– ")
        if not dials.bands:
            if serial:
                self._remarks.warn(
                    Message("{place} has no opening dials, so meter {serial} was not recorded.", place, serial)
                )
            return None
        if not serial:
            raise ValueError(Message("{name} is missing", "meter"))
        self._check_day(connection.from_)
        return ListedMeter(
            serial=serial,
            dials=dials,
            multiplier=_whole(texts.get("multiplier", ""), "multiplier") or 1,
            digits=_whole(texts.get("digits", ""), "digits"),
        )

    def buys_elsewhere(
        self,
        texts: Mapping[str, str],
        operator: Event[OperatorRecorded] | None,
        connection: ListedConnection,
        place: Place,
    ) -> bool:
        """A column of suppliers may name the operator in any way, so each other one is reported."""
        supplier, names = (
            folded(texts.get("supplier", "")),
            [connection.network, operator.fact.party.name if operator else ""],
        )
        first_words = (re.sub(r"\W+", " ", folded(name).partition(",")[0]).strip() for name in names if name)
        if (
            texts.get("price-list")
            or _OURS.fullmatch(supplier)
            or any(each in re.sub(r"\W+", " ", supplier) for each in first_words)
        ):
            return False
        self._remarks.warn(
            Message(
                "{place} buys its electricity from {supplier}, so it gets no price list.", place, texts["supplier"][:60]
            )
        )
        return True

    def check_titles(self, connection: ListedConnection, repo: Repository, *, has_dials: bool) -> None:
        """Compare the day in "Stav k 30.9." or "Nájomcovia od 1.10." with a new point's first day."""
        day = connection.from_
        for title in (title for title in self._titles if _names_another_day(title, day)):
            is_about_start = has_dials or re.search(r"\b(od|from|since) \d", folded(title))
            if is_about_start and repo.contract(connection.id) is None:
                told = Message("It says {text!r}, and a point was connected from {day}.", title[:LONGEST_QUOTED], day)
                self._remarks.doubt(DoubtKind.DATES, None, told)

    def _check_day(self, first_day: date) -> None:
        for heading in [heading for heading in self._dated if _names_another_day(heading, first_day)]:
            told = Message(
                "The column {heading!r} names another day, and its dials were taken for the start of {day}.",
                heading,
                first_day,
            )
            self._remarks.doubt(DoubtKind.HEADING, self._dated.pop(heading) + 1, told)

    def _postcode(self, text: str) -> str:
        digits = self._padded(text, 5)
        if not re.fullmatch(r"[0-9]{5}", digits) or digits.startswith("00"):
            raise ValueError(Message("{text!r} is not a postcode of five digits", text[:40]))
        return f"{digits[:3]} {digits[3:]}"

    def _padded(self, text: str, length: int) -> str:
        digits = re.sub(r"\s|[.,]0+$", "", text)
        if digits.isdigit() and len(digits) < length:
            self._remarks.say(
                Message("Leading zeros were put back where a spreadsheet had dropped them from an IČO or a postcode.")
            )
        return digits.zfill(length) if digits.isdigit() else digits


def _names_another_day(text: str, first_day: date) -> bool:
    """The end of the day before is the same moment."""
    named = re.search(r"(\d{1,2})\. ?(\d{1,2})\.(?: ?(\d{4}))?", text)
    return named is not None and not any(
        (int(named[1]), int(named[2]), int(named[3] or day.year)) == (day.day, day.month, day.year)
        for day in (first_day - DAY, first_day)
    )


def _whole(text: str, name: str) -> int | None:
    """A cell as a whole number above 0, also if written as x40 or as a transformer's ratio such as 200/5."""
    if text in ("", "-", "–"):
        return None
    match = re.fullmatch(r"x? ?([0-9]{1,8})(?:[.,]0{1,2})?(?: ?/ ?([1-9][0-9]{0,3}))? ?[xa]?", folded(text))
    if not match or (value := Decimal(match[1]) / Decimal(match[2] or 1)) % 1 or not value:
        raise ValueError(Formula("{}: {}", name, Message("{text!r} is not a whole number above 0", text[:40])))
    return int(value)
