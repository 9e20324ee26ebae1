"""Reading an operator's list of supply points."""

import re
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from datetime import date
from decimal import Decimal
from enum import Enum
from typing import TypeVar

from domain.contracts.changes import PointConnected
from domain.contracts.connection import Details, Generator, GeneratorKind, Metering, Rk, Transformer
from domain.decisions.notation import read_breaker
from domain.kernel.errors import InvalidInput
from domain.kernel.grid import Breaker, CoreSheets, RkType, Voltage
from domain.kernel.messages import Formula, Message, listed
from domain.ledger.repository import Repository
from infra.files.numbers import Numbers
from infra.files.options import Options, column_named, pairs
from infra.files.place import Place
from infra.files.rows import Dates, OtherRows, Remarks
from infra.files.tables import Table, cell_at, is_blank
from infra.files.vocabulary import folded, is_summary, truth_of

T = TypeVar("T")
E = TypeVar("E", bound=Enum)

# The first that fits a heading is its meaning, so the narrower come first.
FIELDS = {
    "feeder-of": r"feeder|dalsie napaj",
    "generator-mrk-kw": r"(generator|plant|vyrob\w*|zdroj\w*).*mrk|mrk.*(generator|vyrob|zdroj)",
    "generator-kind": r"(generator|plant) kind|druh (vyrob|zdroj)",
    "generator-kw": r"generator|plant|vyrobn[ay]\b|vykon (vyrob|zdroj)|\bzdroj",
    "reserved-transformer": r"reserved trans|rezervovany trans",
    "transformer-kv": r"\bkv\b",
    "transformer-sheets": r"sheets|plechy",
    "transformer-loss-percent": r"loss|straty|ztraty",
    "transformer-kva": r"\bkva\b",
    "rk-type": r"rk type|type of rk|(typ|druh) (rk|rezerv)",
    "mrk-kw": r"\bmrk\b|maxim\w* re[sz]erv",
    "rk-amps": r"\brk\b.*\b(a|amps)\b",
    "rk-kw": r"\brk\b|re[sz]erv\w* [kc]apacit",
    "substitute": r"substitute|nahradn",
    "phases": r"phases|\bfaz",
    "breaker": r"breaker|istic|\bhi\b|\bamps\b|jistic",
    "installed-watts": r"watts|prikon",
    "occasional": r"occasional|obcasn",
    "seasonal": r"seasonal|sezonn",
    "vulnerable": r"vulnerable|zraniteln",
    "metering": r"metering$|metering type|meter type|(typ )?m[e]r[ae]ni",
    "voltage": r"voltage|napat|napet",
    "rate": r"\brate\b|sadzba|sazba|tarif",
    "network": r"network|\bmds\b|sustava|soustava|\bsiet",
    "from": r"\b(from|od|since|start|connected)\b|pripojeni",
    "customer": r"^(id |cislo )?(customer|zakazni\w+|odberatel\w*|odberatel)( id| number| no)?$|^ico$",
    "id": r"^(cislo |kod )?(id|point|supply point|eic|ean|om|odberne\w* m\w+)( id| kod| code)?$",
}
_WORDS: dict[str, Enum] = {
    "mv": Voltage.VN,
    "lv": Voltage.NN,
    **dict.fromkeys(("nemerane", "nemerany", "nemereno", "unmetered", "ziadne", "-"), Metering.NONE),
    **dict.fromkeys(("stare", "neorientovane"), CoreSheets.OLD),
    **dict.fromkeys(("nove", "orientovane"), CoreSheets.NEW),
    "vodna": GeneratorKind.HYDRO,
}
_RK_TYPES = {
    r"12|twelve|dvanast|rocn": RkType.TWELVE_MONTH,
    r"3|three|troj|stvrt": RkType.THREE_MONTH,
    r"1|month|mesa": RkType.MONTHLY,
}


@dataclass(frozen=True)
class Defaults:
    """For rows that name no network or first day."""

    network: str | None = None
    first_day: date | None = None


def read_points(
    table: Table, options: Options, defaults: Defaults, repo: Repository, remarks: Remarks
) -> Iterator[tuple[Place, PointConnected]]:
    """Each connection, with its place in the file."""
    line, headings, columns = _header(table, options)
    if unread := [
        heading for index, heading in enumerate(headings) if heading.strip() and index not in columns.values()
    ]:
        remarks.warn(
            Message("These columns were not read: {unread}. --column FIELD=HEADING names one.", listed(unread))
        )
    meanings = (Message("{heading!r} is {name}", headings[index].strip(), name) for name, index in columns.items())
    remarks.say(Message("Columns: {meanings}.", listed(meanings)))
    numbers = Numbers((cell.strip() for _, row in table.sample for cell in row), options.decimal_mark, table.delimiter)
    dates, others = Dates(options, serial=True), OtherRows(table, headings, columns["id"], remarks)
    for number, cells in table.rows_after(line):
        texts = {name: text for name, index in columns.items() if (text := cell_at(cells, index))}
        if is_blank(cells) or list(cells) == headings or ("rate" not in texts and is_summary("".join(cells))):
            continue
        others.check_width(number, cells, len(headings))
        try:
            yield table.place(number), _Row(texts, numbers, dates).connection(defaults, repo)
        except ValueError as error:
            raise others.error(number, error) from None
    dates.check_order(remarks)


def _header(table: Table, options: Options) -> tuple[int, list[str], dict[str, int]]:
    mapped = pairs(options.column, "--column", (*FIELDS, "ignore"))
    line, cells = max(table.sample[:50], key=lambda row: len({_field_of(cell) for cell in row[1]} - {None}))
    headings, columns = (
        list(cells),
        {name: column_named(heading, cells) for name, heading in mapped if name != "ignore"},
    )
    chosen = {column_named(heading, cells) for _, heading in mapped}
    for index, heading in enumerate(headings):
        name = _field_of(heading)
        if name and index not in chosen and columns.setdefault(name, index) not in (index, *chosen):
            both = Message("{headings!r} and {heading!r}", headings[columns[name]], heading)
            raise InvalidInput("The columns {both} could each be {name}. Give --column {name}=HEADING.", both, name)
    for name in ("id", "customer", "rate"):
        if name not in columns:
            raise InvalidInput(
                "None of the columns {headings} is known as {name}. Give --column {name}=HEADING.",
                listed(filter(None, headings)),
                name,
            )
    return line, headings, columns


def _field_of(heading: str) -> str | None:
    words = " ".join(re.split(r"[-. ]+", folded(heading))).strip()
    by_name = (name for name in FIELDS if name.replace("-", "") == words.replace(" ", ""))
    return next(by_name, None) or next((name for name, pattern in FIELDS.items() if re.search(pattern, words)), None)


@dataclass(frozen=True)
class _Row:
    texts: Mapping[str, str]
    numbers: Numbers
    dates: Dates

    def connection(self, defaults: Defaults, repo: Repository) -> PointConnected:
        network = self.texts.get("network") or defaults.network or self._needed("network", str, "--network")
        day = self._read("from", lambda text: self.dates.split(text)[0]) or defaults.first_day
        day = day or self._needed("from", date.fromisoformat, "--from")
        written = self._needed("rate", str)
        rate = next((code for code in repo.network(network).rate_codes if code.lower() == written.lower()), written)
        tariff = repo.network(network).nearest_tariff(rate, day)
        is_unmetered = tariff is not None and tariff.rate.kind == "unmetered" and "metering" not in self.texts
        return PointConnected(
            point=self._needed("id", str),
            network=network,
            customer=self._needed("customer", str),
            day=day,
            voltage=self._read("voltage", _one_of(Voltage)) or (tariff.rate.voltage if tariff else Voltage.NN),
            rate=rate,
            breaker=self._read("breaker", self._breaker),
            mrk_kw=self._whole("mrk-kw"),
            rk=self._rk(),
            details=Details(
                metering=Metering.NONE if is_unmetered else self._needed("metering", _one_of(Metering)),
                installed_watts=self._whole("installed-watts"),
                occasional=self._flag("occasional"),
                seasonal=self._flag("seasonal"),
                vulnerable=self._flag("vulnerable"),
                transformer=self._transformer(),
                reserved_transformer=self._flag("reserved-transformer"),
                generator=self._generator(),
                feeder_of=self.texts.get("feeder-of"),
            ),
        )

    def _breaker(self, text: str) -> Breaker:
        has_phases = re.search("[x×*]", text, re.IGNORECASE)
        size = read_breaker(text.replace("*", "x") if has_phases else f"{self._needed('phases', str)}x{text}")
        return Breaker(size.phases, size.amps, self._flag("substitute"))

    def _rk(self) -> Rk | None:
        def rk_type(text: str) -> RkType:
            if found := next(
                (kind for words, kind in _RK_TYPES.items() if re.match(f"({words})(?!\\d)", folded(text))), None
            ):
                return found
            raise ValueError(Message("{text!r} is not 12, 3 or 1 months", text[:40]))

        rk = Rk(self._read("rk-type", rk_type), self._whole("rk-kw"), self._whole("rk-amps"))
        return None if rk == Rk() else rk

    def _transformer(self) -> Transformer | None:
        if not any(name.startswith("transformer") for name in self.texts):
            return None
        kva, kv = (self._needed(name, self._as_whole) for name in ("transformer-kva", "transformer-kv"))
        percent = self._needed("transformer-loss-percent", lambda text: self._number(text.removesuffix("%")))
        return Transformer(kva, kv, self._needed("transformer-sheets", _one_of(CoreSheets)), percent)

    def _generator(self) -> Generator | None:
        if not any(name.startswith("generator") for name in self.texts):
            return None
        kind = self._read("generator-kind", _one_of(GeneratorKind)) or GeneratorKind.ORDINARY
        return Generator(self._needed("generator-kw", self._as_whole), self._whole("generator-mrk-kw"), kind)

    def _flag(self, name: str) -> bool:
        return bool(self._read(name, truth_of))

    def _whole(self, name: str) -> int | None:
        return self._read(name, self._as_whole)

    def _as_whole(self, text: str) -> int:
        bare = re.sub(r"\s*(kW|kVA|kV|W|A)$", "", text)
        # A whole number has no decimal places, so a mark before three digits groups them.
        number = self._number(re.sub(r"^([1-9]\d?)[.,](\d{3})$", r"\1\2", bare))
        if number % 1:
            raise ValueError(Message("{text} is not a whole number", text))
        return int(number)

    def _number(self, text: str) -> Decimal:
        if (number := self.numbers.read(text)) is None:
            raise ValueError(Message("{text!r} is not a number", text))
        return number

    def _read(self, name: str, read: Callable[[str], T]) -> T | None:
        text = self.texts.get(name, "-")
        try:
            return None if text == "-" and (name != "metering" or name not in self.texts) else read(text)
        except ValueError as error:
            raise ValueError(Formula("{}: {}", name, error)) from None

    def _needed(self, name: str, read: Callable[[str], T], option: str = "") -> T:
        if (value := self._read(name, read)) is None:
            missing = Message("{name} is missing", name)
            raise ValueError(Message("{missing}. Give {option}", missing, option) if option else missing)
        return value


def _one_of(kind: type[E]) -> Callable[[str], E]:
    def read(text: str) -> E:
        words = folded(text).removeprefix("typ ")
        found = kind.__members__.get(words.upper().replace(" ", "_")) or _WORDS.get(words)
        if not isinstance(found, kind):
            raise ValueError(Message("{text!r} is not one of {members}", text[:40], listed(kind.__members__)))
        return found

    return read
