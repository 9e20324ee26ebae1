"""What the stamps of a table mean, which only all its rows can show: starts or ends, and in which zone."""

from dataclasses import replace

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import BRATISLAVA
from domain.kernel.messages import Message
from domain.metering.series import Channel
from infra.files.cells.stamps import NO_OFFSET
from infra.files.profiles.spool import WRITTEN_24, Spool
from infra.files.profiles.table import ProfileTable
from infra.files.profiles.timeline import Timeline, side_by_days
from infra.files.tables.draft import Draft
from infra.files.tables.table import row_text
from infra.files.tables.vocabulary import zone_in

_SIDES = {"start": Message("start"), "end": Message("end"), None: None}


def timeline_of(draft: Draft, reader: ProfileTable, spool: Spool) -> Timeline:
    table, layout, remarks, values = draft.table, draft.layout, draft.remarks, reader.values.values
    zone = layout.zone or BRATISLAVA
    by_days, by_heading = side_by_days(spool, zone), reader.times.side
    if by_heading and layout.stamp not in (None, by_heading):
        raise InvalidInput(
            "Its heading says that a stamp is a quarter-hour's {by_heading}, and --stamp says otherwise.",
            _SIDES[by_heading],
            field="stamp",
        )
    counters = frozenset(
        channel
        for column in values
        if column.is_counter
        for channel in (Channel if layout.indexes("direction") else [column.channel])
    )
    if by_days and draft.given.stamp:  # An earlier file's layout gives way to what this one shows.
        layout = replace(layout, stamp=None)
    # A counter is read at its stamp, so the side matters only to other columns beside it.
    side = by_heading or layout.stamp or by_days or ("end" if all(column.is_counter for column in values) else None)
    if side is None and spool.rows:
        raise InvalidInput(
            "Neither its heading nor whole days show whether a stamp starts or ends its quarter-hour."
            " Give --stamp start or --stamp end.",
            field="stamp",
        )
    has_zoneless = False
    for _, records in spool.by_point():
        has_zoneless = has_zoneless or bool((records["offset"] == NO_OFFSET).any())
        for line in records["line"][records["flags"] & WRITTEN_24 > 0][:1] if side == "start" else ():
            raise InvalidInput(
                "{place}: 24:00 can only end a quarter-hour, and the stamps are starts.", table.place(line)
            )
    words = [
        *(draft.headings[index] for index in reader.times.columns),
        *(row_text(cells) for _, cells in draft.titles),
    ]
    if has_zoneless and not layout.zone and (said := next(filter(None, map(zone_in, words)), None)):
        raise InvalidInput(
            "It says {zone!r}, so its times may not be Bratislava's."
            " Give --time-zone, as UTC, +01:00 or Europe/Bratislava.",
            said.upper(),
            field="timeZone",
        )
    shown_by = Message("the heading") if by_heading else "--stamp" if layout.stamp else Message("its whole days")
    in_zone = Message(", in {zone}", zone) if has_zoneless else ""
    if not all(column.is_counter for column in values):
        remarks.say(
            Message("Each stamp is a quarter-hour's {side}, by {shown_by}{zone}.", _SIDES[side], shown_by, in_zone)
        )
    counts_at_ends = side == "end" or bool(reader.ends)
    return Timeline(zone, side == "end", spool.channels, table.place, remarks, counters, counts_at_ends, layout.times)
