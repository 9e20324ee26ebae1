"""Which column of a list of points is which field, and in which unit."""

import re
from collections.abc import Collection, Mapping, Sequence

from domain.contracts.connection import BillingCycle
from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from infra.files.cells.folding import folded
from infra.files.cells.units import AMPERE, KV, KVA, KW, WATT, Unit, any_unit_in, foreign_unit_in, unknown_unit_in
from infra.files.tables.header import units_of_title
from infra.files.tables.options import Options, column_named, pairs
from infra.files.tables.table import Table, cell_at
from infra.files.tables.vocabulary import role_of, scale_in

UNITS = {
    **dict.fromkeys(("mrk-kw", "rk-kw", "generator-kw", "generator-mrk-kw"), KW),
    **dict.fromkeys(("rk-amps", "breaker"), AMPERE),
    "installed-watts": WATT,
    "transformer-kva": KVA,
    "transformer-kv": KV,
}
"""Those in which the ledger keeps each field."""

# The first that fits a heading is its meaning, so the narrower come first.
FIELDS = {
    "feeder-of": r"feeder|dalsie napaj",
    "generator-mrk-kw": r"(generator|plant|vyrob\w*|zdroj\w*).*mrk|mrk.*(generator|vyrob|zdroj)",
    "generator-kind": r"(generator|plant) kind|druh (vyrob|zdroj)",
    "generator-kw": r"generator|plant|vyrobn[ay]\b|vykon (vyrob|zdroj)|\bzdroj(?! udaj| dat)",
    "reserved-transformer": r"reserved trans|rezervovany trans",
    "rk-type": r"rk type|type of rk|(typ|druh) (rk|rezerv)",
    "mrk-kw": r"\bmrk\b|maxim\w* re[sz]erv",
    "rk-amps": r"\brk\b.*\b(a|amps)\b",
    "rk-kw": r"\brk\b|re[sz]erv\w* [kc]apacit",
    "substitute": r"substitute|nahradn",
    "phases": r"phases|\bfaz",
    "breaker": r"breaker|istic|\bhi\b|\bamps\b|jistic",
    "installed-watts": r"watts|prikon",
    "transformer-kv": r"\bkv\b|primar",
    "transformer-sheets": r"sheets|plechy",
    "transformer-loss-percent": r"loss|straty|ztraty",
    "transformer-kva": r"\b[km]va\b",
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


_OPENING = r"(pociat|pocat|zaciat|vychodisk|opening|initial|start)\w*.*\b(stav|dial|reading)|^(stav|dial|reading)\b"
# Read only on request, and then tried before the others.
DETAIL_FIELDS = {
    "ic-dph": r"\bic ?dph\b|\bvat( id| number| no)?$",
    "dic": r"\bdic\b|^tax (id|number)$",
    "ico": r"\bico\b|^ic$|^company (id|number)$",
    "email": r"\be ?mail",
    "postcode": r"^(psc|postcode|postal code|zip( code)?)$",
    "city": r"^(mesto|obec|city|town)(\W+(mesto|obec))?$",
    "street": r"^(ulic[ae]|street)( a cislo| and number)?$",
    "address": r"^((fakturacn\w+|billing) )?(adresa|sidlo|address)( sidla| firmy| najomcu| odberatela)?$",
    "country": r"^(stat|krajina|zeme|country)$",
    "name": r"^(najom\w+|najemce|tenant|firma|company|spolocnost|(obchodne |customer |tenant )?(meno|name|nazov|nazev)"
    r"( firmy| najomcu| odberatela| spolocnosti| a priezvisko)?)$",
    "multiplier": r"\bnasob|multipl|\bkonstanta|\bprevod|\bkoef",
    "digits": r"digits|cislic|cifier",
    "dial-vt": rf"({_OPENING}).*\b(vt|t1)\b|^vt$",
    "dial-nt": rf"({_OPENING}).*\b(nt|t2)\b|^nt$",
    "dial": _OPENING,
    "meter": r"^((vyr\w*|seriov\w) )?((cislo|c|id) )?(elektromer|meradl|merac|meter)[aeou]?"
    r"( no| number| id| c| cislo)?$|^(vyr\w*|seriov\w) c(islo)?$|^serial",
    "supplier": r"^(dodavatel( elektriny| energie)?|(electricity )?supplier)$",
    "price-list": r"^(cennik|cenik|price list)$",
    "billing": r"^(billing( cycle)?|fakturaci[ae]|fakturacn\w+ (obdobie|cyklus)"
    r"|(perioda|cyklus|frekvencia) fakturacie)$",
}
_PREMISES = re.compile(r"((cislo|c\.?|oznacenie) ?)?(miest[oa]|jednotk[ay]|prevadzk[ay]|priestoru?|obchodu?|unit|shop)")
CYCLES = {
    r"(month|mes[ai]).*|m|1": BillingCycle.MONTHLY,
    r"(quarter|[sc]tvrt|kvart).*|q|3": BillingCycle.QUARTERLY,
    r"(year|annual|rok|rocn).*|r|12": BillingCycle.YEARLY,
}


def points_header(table: Table, options: Options, *, with_details: bool) -> tuple[int, list[str], dict[str, int]]:
    fields = DETAIL_FIELDS | FIELDS if with_details else FIELDS | {"billing": DETAIL_FIELDS["billing"]}
    mapped = pairs(options.column, "--column", (*fields, "ignore"))
    line, cells = max(table.sample[:50], key=lambda row: len({_field_of(cell, fields) for cell in row[1]} - {None}))
    below = next((row for row in table.sample if row[0] > line), None)
    if below and all(any_unit_in(cell) and not re.search(r"\d", cell) for cell in below[1] if cell.strip()):
        units = (cell_at(below[1], index).strip("[]()") for index in range(len(cells)))
        line, cells = below[0], [f"{cell} [{unit}]" if unit else cell for cell, unit in zip(cells, units, strict=True)]
    headings, columns = (
        list(cells),
        {name: column_named(heading, cells) for name, heading in mapped if name != "ignore"},
    )
    chosen = {column_named(heading, cells) for _, heading in mapped}
    takes_a_name = with_details and "name" not in {*columns, *(_field_of(heading, fields) for heading in headings)}
    for index, heading in enumerate(headings):
        name = _field_of(heading, fields)
        texts = [text for number, row in table.sample if number > line and (text := cell_at(row, index))]
        if name == "billing" and texts and not any(map(cycle_in, texts)):
            continue  # "Fakturácia" may as well say how invoices are sent.
        if name == "customer" and takes_a_name and not _says_id(heading):
            name = "name"
        if name and index not in chosen and columns.setdefault(name, index) not in (index, *chosen):
            both = Message("{headings!r} and {heading!r}", headings[columns[name]], heading)
            raise InvalidInput("The columns {both} could each be {name}. Give --column {name}=HEADING.", both, name)
    below_it = [row for number, row in table.sample if number > line]
    if (
        "id" not in columns
        and (premises := premises_column(headings, below_it, {*columns.values(), *chosen})) is not None
    ):
        columns["id"] = premises
    for name in ("id", "name" if with_details else "customer", "rate"):
        if name not in columns:
            raise InvalidInput(
                "None of the columns {headings} is known as {name}. Give --column {name}=HEADING.",
                listed(filter(None, headings)),
                name,
            )
    return line, headings, columns


def premises_column(headings: Sequence[str], rows: Sequence[Sequence[str]], taken: Collection[int]) -> int | None:
    """A landlord's own list names its points as shops or units. "Jednotka" may as well head kW and kWh."""
    found = [
        index
        for index, heading in enumerate(headings)
        if index not in taken
        and _PREMISES.fullmatch(folded(heading).strip())
        and not any(folded(cell_at(row, index)) in ("kw", "kwh", "mw", "mwh", "w", "wh") for row in rows)
    ]
    return found[0] if len(found) == 1 else None


def _field_of(heading: str, fields: Mapping[str, str]) -> str | None:
    words = " ".join(re.split(r"[-. ]+", folded(heading))).strip()
    by_name = (name for name in fields if name.replace("-", "") == words.replace(" ", ""))
    return next(by_name, None) or next((name for name, pattern in fields.items() if re.search(pattern, words)), None)


def _says_id(heading: str) -> bool:
    """Whether a heading says that it holds ids. Else "Odberateľ" heads names, unless another column does."""
    return bool(re.search(r"\b(id|cislo|number|no)\b", folded(heading)))


def cycle_in(text: str) -> BillingCycle | None:
    return next((cycle for words, cycle in CYCLES.items() if re.fullmatch(words, folded(text))), None)


def column_units(
    table: Table, line: int, headings: list[str], columns: dict[str, int], options: Options
) -> dict[str, Unit]:
    """Each field's unit in the file: its heading's, or else a title's, or else the ledger's own."""
    titles = [] if options.titles else [row for number, row in table.sample if number < line]
    titled, found = {unit for row in titles for unit in units_of_title(row) if unit.base == KW.base}, {}
    texts = (" ".join(row) for row in titles)
    odd = (each for each in texts if not re.search(r"\d", each) and (any_unit_in(each) or KW).base != KW.base)
    scaled = (row for row in titles if scale_in(" ".join(row), is_heading=False))
    in_cells = (
        cell_at(row, i)
        for number, row in table.sample
        if number > line
        for i, each in enumerate(headings)
        if role_of(each) == "unit"
    )
    is_doubtful = (
        len(titled) > 1 or any(odd) or any(scaled) or any(any_unit_in(cell) not in (None, KW) for cell in in_cells)
    )
    for name in UNITS.keys() & columns.keys():
        heading, wanted = headings[columns[name]], UNITS[name]

        own = any_unit_in(heading) or (AMPERE if re.search(r"\b(amps|amper\w*|v a)$", folded(heading)) else None)
        is_open = not own and wanted.base == KW.base
        strange = not own and (foreign_unit_in(heading) or unknown_unit_in(heading) or (is_open and is_doubtful))

        if strange or (own and own.base != wanted.base) or scale_in(heading, is_heading=False):
            raise InvalidInput(
                "The column {heading!r} is taken for {name}, but its unit is not one that converts to {wanted}."
                " Correct its heading, or give --column FIELD=HEADING or --column ignore=HEADING.",
                heading.strip(),
                name,
                wanted,
            )
        found[name] = own or (next(iter(titled), wanted) if is_open else wanted)
    return found
