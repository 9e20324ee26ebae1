"""The words above and below a table. Each is honoured, or stops the import, or is reported as not used."""

import re
from collections.abc import Collection, Sequence

from domain.kernel.errors import InvalidInput
from domain.kernel.messages import Message, listed
from infra.files.cells.units import Unit, foreign_unit_in, unit_in
from infra.files.tables.header import Header, units_of_title
from infra.files.tables.options import Options
from infra.files.tables.rows import Remarks
from infra.files.tables.table import row_text
from infra.files.tables.vocabulary import could_be_about_values, other_flow_in, scale_in, unmeasured_in

LONGEST_QUOTED = 100
_IGNORE = Message("If it says nothing about the values, give --titles ignore.")


def title_texts(header: Header) -> list[str]:
    return list(map(row_text, header.titles))


def check_titles(texts: Sequence[str], options: Options, *, is_offtake_assumed: bool, has_units: bool) -> None:
    """Refuse one that could change what the values mean. `has_units` says that the headings give their own."""
    for text in texts:
        quoted, figures = text[:LONGEST_QUOTED], re.findall(r"\d+(?:[.,]\d+)?", re.sub(r"[.,]0+\b", "", text))
        if scale_in(text, is_heading=False) and set(figures) != {"1"}:
            require_multiplier(Message("It says {text!r}", quoted), options)
        if options.titles or not could_be_about_values(text):
            continue
        if (unit := foreign_unit_in(text)) and not (has_units or figures or unit in ("eur", "czk")):
            raise InvalidInput(
                "It says {text!r}, and no meter's values are in {unit}. {advice}", quoted, unit, _IGNORE, field="unit"
            )
        if unmeasured_in(text):
            raise InvalidInput(
                "It says {text!r}, so its values may not be measured. {advice}", quoted, _IGNORE, field="titles"
            )
        if is_offtake_assumed and other_flow_in(text):
            raise InvalidInput(
                "It says {text!r}, so its values may not be offtake. For quarter-hours, --channel says what they are."
                " {advice}",
                quoted,
                _IGNORE,
                field="channel",
            )


def check_title_units(header: Header, notes: Sequence[str], used: Collection[Unit], options: Options) -> None:
    """A title's "kWh" may be loosely meant above kW, but its "MWh" is not."""
    labelled = unit_in(header.titled("unit") or "")
    others = header.title_units | {unit for note in notes for unit in units_of_title([note])}
    clashing = [labelled] if labelled and all(labelled.factor != unit.factor for unit in used) else []
    clashing += [each for each in others if all(each.prefix != unit.prefix for unit in used)]
    for unit in () if options.titles else clashing:
        raise InvalidInput(
            "Its title or footnote has the unit {unit}, and its values were read in {used}. {advice}",
            unit,
            listed(dict.fromkeys(used)),
            _IGNORE,
            field="unit",
        )


def require_multiplier(says: Message, options: Options) -> None:
    if options.times is None:
        raise InvalidInput(
            "{says}, which leaves open whether the values are multiplied already."
            " Give --multiplier N with what to multiply them by, or --multiplier 1 if they are.",
            says,
            field="multiplier",
        )


def report_titles(texts: Sequence[str], remarks: Remarks) -> None:
    if texts:
        quoted = listed(repr(text[:LONGEST_QUOTED]) for text in texts[:10])
        remarks.say(Message("Of its titles, only a point, a meter, a unit or a channel was taken: {titles}.", quoted))
