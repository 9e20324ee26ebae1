"""Which column of a list of points is which field, and in which unit."""

import re

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from infra.files.folding import folded
from infra.files.header import units_of_title
from infra.files.options import Options, column_named, pairs
from infra.files.tables import Table, cell_at
from infra.files.units import AMPERE, KV, KVA, KW, WATT, Unit, any_unit_in, foreign_unit_in, unknown_unit_in
from infra.files.vocabulary import role_of, scale_in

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


def points_header(table: Table, options: Options) -> tuple[int, list[str], dict[str, int]]:
    mapped = pairs(options.column, "--column", (*FIELDS, "ignore"))
    line, cells = max(table.sample[:50], key=lambda row: len({_field_of(cell) for cell in row[1]} - {None}))
    below = next((row for row in table.sample if row[0] > line), None)
    if below and all(any_unit_in(cell) and not re.search(r"\d", cell) for cell in below[1] if cell.strip()):
        units = (cell_at(below[1], index).strip("[]()") for index in range(len(cells)))
        line, cells = below[0], [f"{cell} [{unit}]" if unit else cell for cell, unit in zip(cells, units, strict=True)]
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
