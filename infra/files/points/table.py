"""Reading an operator's list of supply points."""

import re
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from functools import partial
from typing import TypeVar

from domain.contracts.connection import BillingCycle, Generator, GeneratorKind, Metering, Rk, Transformer
from domain.decisions.notation import read_breaker
from domain.kernel.errors import InvalidInput
from domain.kernel.grid import Breaker, CoreSheets, RkType, Voltage
from domain.kernel.messages import Formula, Message, listed
from domain.ledger.repository import Repository
from infra.files.cells.folding import folded
from infra.files.cells.numbers import NEVER_CALCULATED, UNCALCULATED, Numbers, check_not_rounded
from infra.files.cells.units import Unit, any_unit_in, converted
from infra.files.points.fields import TENANT_FIELDS, UNITS, cycle_in
from infra.files.points.rows import Listed, ListedConnection
from infra.files.points.tenants import Tenants
from infra.files.tables.dates import Dates
from infra.files.tables.layout import UNREAD, Layout
from infra.files.tables.remarks import Remarks
from infra.files.tables.table import SAMPLED_ROWS, Row, Table, cell_at
from infra.files.tables.vocabulary import is_summary, truth_of

T = TypeVar("T")
E = TypeVar("E", bound=Enum)

_WORDS: dict[str, Enum] = {
    "mv": Voltage.VN,
    "lv": Voltage.NN,
    **dict.fromkeys(("nemerane", "nemerany", "nemereno", "unmetered", "ziadne", "-"), Metering.NONE),
    **dict.fromkeys(("stare", "neorientovane"), CoreSheets.OLD),
    **dict.fromkeys(("nove", "orientovane"), CoreSheets.NEW),
    "vodna": GeneratorKind.HYDRO,
}
FLAGS = ("occasional", "seasonal", "vulnerable", "reserved-transformer")
_ERROR = re.compile(r"#[^\s#]+[!?]|#N/A|#NEDOSTUPNÝ|#NENÍ_K_DISPOZICI|#{3,}|Err:\d+|Chyba:\d+", re.IGNORECASE)
# As electricians write them: B25/3, 3xC32, 3f 25 A, 25A/3P. The letter is the tripping curve.
_BREAKERS = (
    re.compile(
        r"[bcd]? ?(?P<phases>[13]) ?(?:[x*/]|[fp]\w*\.?,?) ?[bcd]? ?(?P<amps>\d+) ?a?(?:[ ,/]*(?:char\w*\.? ?)?[bcd])?"
    ),
    re.compile(r"[bcd]? ?(?P<amps>\d+) ?a? ?[bcd]?[ /,]+(?P<phases>[13]) ?(?:[fp]\w*\.?)?"),
    re.compile(r"[bcd]? ?(?P<amps>\d+) ?a?(?P<phases>)"),
)
_RK_TYPES = {
    r"12(\W*m.*)?|twelve.*|dvanast.*|(1\W*)?(rok|rocn.*|year.*)|annual": RkType.TWELVE_MONTH,
    r"3(\W*m.*)?|three.*|tr[oi]j?mes.*|[sc]tvrt.*|quarter.*": RkType.THREE_MONTH,
    r"1(\W*m.*)?|month.*|(jedno)?mes.*": RkType.MONTHLY,
}


@dataclass(frozen=True)
class Defaults:
    """The values for what a row leaves out."""

    network: str | None = None
    first_day: date | None = None
    metering: str | None = None
    billing: str | None = None
    price_list: str | None = None
    with_details: bool = False
    """Also read each tenant's name and address, the meter and the price list."""

    def __post_init__(self) -> None:
        for name, read in (("metering", _one_of(Metering)), ("billing", _cycle)):
            try:
                _ = getattr(self, name) and read(getattr(self, name))
            except ValueError as error:
                raise InvalidInput(Formula("--{}: {}.", name, error), field=name) from None


def read_points(
    table: Table, rows: Sequence[Row], layout: Layout, defaults: Defaults, repo: Repository, remarks: Remarks
) -> Iterator[Listed]:
    read = [(index, column) for index, column in enumerate(layout.columns) if column.role and column.role not in UNREAD]
    columns = {column.role or "": layout.indexes(column.role or "") for _, column in read}
    units = {
        name: any_unit_in(layout.columns[columns[name][0]].unit or "") or UNITS[name]
        for name in UNITS
        if name in columns
    }
    meanings = (Message("{heading!r} is {name}", column.heading, column.role) for _, column in read)
    remarks.say(Message("Columns: {meanings}.", listed(meanings)))
    for name in (name for name, unit in units.items() if unit != UNITS[name]):
        remarks.say(Message("{name} was converted from {unit} to {wanted}.", name, units[name], UNITS[name]))
    numbers = Numbers(
        (cell.strip() for _, row in rows[:SAMPLED_ROWS] for cell in row), layout.decimal_mark, table.delimiter
    )
    dates, tenants = Dates(layout, table, serial=True), Tenants(table, rows, layout, remarks)
    above: dict[str, str] = {}
    for number, cells in rows:
        texts = {
            name: text
            for name, indexes in columns.items()
            if (text := "/".join(filter(None, (cell_at(cells, at) for at in indexes))))
        }
        if "rate" not in texts and is_summary("".join(cells)):
            continue
        table.check_width(number, cells, len(layout.columns))
        own = {name: texts[name] for name in texts.keys() & TENANT_FIELDS}
        if above and not own and layout.blanks != "as-above":
            raise table.error(number, Message("it names no tenant. For that of the row above, give --blanks as-above"))
        above = own or above
        if layout.blanks == "as-above":
            texts |= above
        try:
            _check_for_errors(texts)
            place, row = table.place(number), _Row(texts, units, numbers, dates)
            tenant = tenants.party(texts, place) if defaults.with_details else None
            connection = row.connection(defaults, repo, tenants.id_of(tenant, texts, place, repo) if tenant else None)
            above["customer"] = connection.customer
            meter = tenants.meter(texts, connection, place) if defaults.with_details else None
            if "from" not in texts:
                tenants.check_titles(connection, repo, has_dials=meter is not None)
            price_list = texts.get("price-list") or defaults.price_list
            if (price_list or "supplier" in texts) and tenants.buys_elsewhere(
                texts, repo.operator(connection.network), connection, place
            ):
                price_list = "-"
            # An option is only for new points, so it is no difference from the ledger.
            said = ["price-list"] * (price_list == "-") + [name for name in columns if name in (*FLAGS, "supplier")]
            stated = frozenset([*texts, *said])
            yield Listed(place, connection, tenant, meter, None if price_list == "-" else price_list, stated)
        except ValueError as error:
            raise table.error(number, error) from None
        except InvalidInput as error:
            raise error.at(table.place(number)) from None
    dates.check_order(remarks)


def _check_for_errors(texts: Mapping[str, str]) -> None:
    """A dial that a lookup did not find is only missing."""
    for name, text in texts.items():
        if _ERROR.fullmatch(text) and not (name.startswith("dial") and text.upper() == "#N/A"):
            raise ValueError(Message("{name}: {text} is a spreadsheet's error. Mend the cell, and save", name, text))


@dataclass(frozen=True)
class _Row:
    texts: Mapping[str, str]
    units: Mapping[str, Unit]
    numbers: Numbers
    dates: Dates

    def connection(self, defaults: Defaults, repo: Repository, customer: str | None) -> ListedConnection:
        network = self.texts.get("network") or defaults.network or self._needed("network", str, "--network")
        day = self._read("from", lambda text: self.dates.split(text)[0]) or defaults.first_day
        day = day or self._needed("from", date.fromisoformat, "--from")
        written = self._needed("rate", str)
        rate = next((code for code in repo.network(network).rate_codes if code.lower() == written.lower()), written)
        tariff = repo.network(network).nearest_tariff(rate, day)
        is_unmetered = tariff is not None and tariff.rate.kind == "unmetered" and "metering" not in self.texts
        metering = Metering.NONE if is_unmetered else self._read("metering", _one_of(Metering))
        if metering is None:
            metering = (
                _one_of(Metering)(defaults.metering)
                if defaults.metering
                else self._needed("metering", Metering, "--metering")
            )
        usual_cycle = _cycle(defaults.billing) if defaults.billing and not metering.is_monthly else None
        return ListedConnection(
            id=self._needed("id", _as_id),
            network=network,
            customer=customer or self._needed("customer", _as_id),
            from_=day,
            voltage=self._read("voltage", _one_of(Voltage)) or (tariff.rate.voltage if tariff else Voltage.NN),
            rate=rate,
            breaker=self._read("breaker", self._breaker),
            mrk_kw=self._whole("mrk-kw"),
            rk=self._rk(),
            metering=metering,
            installed_watts=self._whole("installed-watts"),
            occasional=self._flag("occasional"),
            seasonal=self._flag("seasonal"),
            vulnerable=self._flag("vulnerable"),
            transformer=self._transformer(),
            reserved_transformer=self._flag("reserved-transformer"),
            generator=self._generator(),
            feeder_of=self._read("feeder-of", _as_id),
            billing=self._read("billing", _cycle) or usual_cycle,
        )

    def _breaker(self, text: str) -> Breaker:
        match = next(filter(None, (pattern.fullmatch(folded(text)) for pattern in _BREAKERS)), None)
        if match and not (match["phases"] or "phases" in self.texts):
            raise ValueError(Message("{text!r} does not say how many phases it has. Write it as 3x25", text[:40]))
        size = read_breaker(
            f"{match['phases'] or self.texts['phases'].rstrip('fF ')}x{match['amps']}" if match else text
        )
        return Breaker(size.phases, size.amps, self._flag("substitute"))

    def _rk(self) -> Rk | None:
        def rk_type(text: str) -> RkType:
            if found := next((kind for words, kind in _RK_TYPES.items() if re.fullmatch(words, folded(text))), None):
                return found
            raise ValueError(Message("{text!r} is not 12, 3 or 1 months", text[:40]))

        rk = Rk(self._read("rk-type", rk_type), self._whole("rk-kw"), self._whole("rk-amps"))
        return None if rk == Rk() else rk

    def _transformer(self) -> Transformer | None:
        if not any(name.startswith("transformer") for name in self.texts):
            return None
        kva, kv = (self._needed(name, partial(self._as_whole, name)) for name in ("transformer-kva", "transformer-kv"))
        percent = self._needed("transformer-loss-percent", lambda text: self._number(text.removesuffix("%")))
        return Transformer(kva, kv, self._needed("transformer-sheets", _one_of(CoreSheets)), percent)

    def _generator(self) -> Generator | None:
        if not any(name.startswith("generator") for name in self.texts):
            return None
        kind = self._read("generator-kind", _one_of(GeneratorKind)) or GeneratorKind.ORDINARY
        return Generator(
            self._needed("generator-kw", partial(self._as_whole, "generator-kw")), self._whole("generator-mrk-kw"), kind
        )

    def _flag(self, name: str) -> bool:
        return bool(self._read(name, truth_of))

    def _whole(self, name: str) -> int | None:
        return self._read(name, partial(self._as_whole, name))

    def _as_whole(self, name: str, text: str) -> int:
        """A cell as a whole number in the ledger's unit. Its own unit comes before its column's."""
        bare = re.sub(r"(?<=\d)\s*[A-Za-z]+$", "", text)
        if (unit := self.units[name] if bare == text else any_unit_in(text[len(bare) :])) is None:
            raise ValueError(Message("{text!r} is not a number", text))
        if unit == UNITS[name]:
            # A whole number has no decimal places, so a mark before three digits groups them.
            bare = re.sub(r"^([1-9]\d?)[.,](\d{3})$", r"\1\2", bare)
        if (number := converted(self._number(bare), unit, UNITS[name])) % 1:
            raise ValueError(Message("{text} is not a whole number of {unit}", text, UNITS[name]))
        return int(number)

    def _number(self, text: str) -> Decimal:
        if (number := self.numbers.read(text)) is None:
            raise ValueError(Message("{text!r} is not a number", text))
        return number

    def _read(self, name: str, read: Callable[[str], T]) -> T | None:
        text = self.texts.get(name, "-")
        try:
            if text == UNCALCULATED:
                raise ValueError(NEVER_CALCULATED)
            return None if text == "-" and (name != "metering" or name not in self.texts) else read(text)
        except ValueError as error:
            raise ValueError(Formula("{}: {}", name, error)) from None

    def _needed(self, name: str, read: Callable[[str], T], option: str = "") -> T:
        if (value := self._read(name, read)) is None:
            missing = Message("{name} is missing", name)
            raise ValueError(Message("{missing}. Give {option}", missing, option) if option else missing)
        return value


def _cycle(text: str) -> BillingCycle:
    if (cycle := cycle_in(text)) is None:
        raise ValueError(Message("{text!r} is not a month, a quarter or a year", text[:40]))
    return cycle


def _as_id(text: str) -> str:
    check_not_rounded(text)
    return text


def _one_of(kind: type[E]) -> Callable[[str], E]:
    def read(text: str) -> E:
        words = folded(text).removeprefix("typ ")
        found = kind.__members__.get(words.upper().replace(" ", "_")) or _WORDS.get(words)
        if not isinstance(found, kind):
            raise ValueError(Message("{text!r} is not one of {members}", text[:40], listed(kind.__members__)))
        return found

    return read
