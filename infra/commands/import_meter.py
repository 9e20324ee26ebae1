"""Importing meter files, all or nothing."""

import tempfile
from collections.abc import Iterable, Sequence
from dataclasses import replace
from typing import BinaryIO

from domain.kernel.errors import InvalidInput, NotFound
from domain.kernel.messages import Formula, Message, listed
from infra.commands.import_report import Intent, Report
from infra.commands.layouts import Layouts, Understood
from infra.commands.point_names import PointNames
from infra.commands.record_meter_data import MeterData, Recording, about_file
from infra.files.cells.numbers import check_not_rounded
from infra.files.cells.source import check_count, identity_of, members_of, opened_source
from infra.files.meter_file import MeterTables, Profiles, Readings, read_mscons
from infra.files.tables.layout import Options
from infra.files.tables.remarks import Remarks
from infra.ledger import Session
from infra.store.repository import StoredRepository

NamedFile = tuple[str, BinaryIO]
"""It need stay open only until the next one is asked for."""


def import_meter_files(
    session: Session, files: Iterable[NamedFile], options: Options, intent: Intent, network: str | None = None
) -> Report:
    """Record the data of meter files, all or nothing. They are read before the write lock is taken."""
    repo = session.at()
    layouts, names = Layouts(repo, intent), PointNames(repo)

    def read(file: BinaryIO, name: str) -> MeterData:
        with opened_source(file, name) as source:

            def on_chunk() -> None:
                intent.progress(Message("Reading"), source.share_read)

            if source.kind == "xml":
                understood = Understood(source.identity, Remarks())
                parts: Sequence[Profiles | Readings] = [
                    read_mscons(source, scratch, options, understood.remarks, on_chunk)
                ]
            else:
                parts, understood = layouts.read(source, MeterTables(names, scratch, on_chunk), options, network)
            return _meter_data(parts, understood, options)

    with tempfile.TemporaryFile() as scratch:
        found: list[MeterData] = []
        report = None
        for name, file in files:
            with about_file(name):
                members = members_of(file)
                report = report or (Report(identity_of(file, name), intent.dry_run) if members else None)
                for member, content in members or [(name, file)]:
                    with about_file(member if members else None):
                        found.append(read(content, member))
                    check_count(len(found))
                    report = report or Report(found[0].file, intent.dry_run)
        if report is None:
            raise InvalidInput("There is no file to import.")
        report.files.extend(each.file for each in found)
        with session.writing(keep=not intent.dry_run) as writer:
            names = PointNames(writer.repo)
            found = [each if options.point else _with_points(each, names) for each in found]
            with about_file(None if found[1:] else found[0].file.name):
                named = list(dict.fromkeys(point for each in found for point in each.content.points))
                targets = _targets(named, options, writer.repo, report)
            Recording(session, writer, options, intent, report, targets).run(found, layouts)
        return report


def _meter_data(parts: Sequence[Profiles | Readings], understood: Understood, options: Options) -> MeterData:
    readings = [reading for part in parts if isinstance(part, Readings) for reading in part.readings]
    content = parts[0] if isinstance(parts[0], Profiles) else Readings(readings)
    if isinstance(content, Profiles) and options.times not in (None, 1):
        understood.remarks.say(Message("The values were multiplied by {multiplier}.", options.times))
    if not content.points:
        raise InvalidInput("It has no values.")
    return MeterData(content, understood)


def _with_points(data: MeterData, names: PointNames) -> MeterData:
    if not isinstance(data.content, Readings):
        return data
    with about_file(data.file.name):
        return replace(data, content=Readings(names.with_points(data.content.readings)))


def _targets(named: Sequence[str], options: Options, repo: StoredRepository, report: Report) -> dict[str, str]:
    """For each point that the file names, the ledger's point that its data goes to."""
    chosen = options.point
    for point in named if chosen is None else ():
        try:
            check_not_rounded(point)
        except ValueError as error:
            raise InvalidInput(Formula("{}.", error)) from None
    if chosen is None:
        if "" in named:
            raise InvalidInput("It does not say which point it is for. Give --point.", field="point")
        if unknown := [point for point in named if repo.contract(point) is None]:
            advice = (
                Message(" If the ledger knows it by another id, give --point.")
                if len(named) == 1
                else Message(" --skip HEADING=VALUE leaves its rows out.")
            )
            raise NotFound(
                "There is no supply point {unknown}{more}.{advice}",
                listed(unknown[:10]),
                Message(" and more") if len(unknown) > 10 else "",
                advice,
            )
        return {point: point for point in named}
    repo.require_contract(chosen)
    if "" in named and named[1:]:
        return {"": chosen} | _targets([point for point in named if point], options, repo, report)
    if chosen in named:
        if len(named) > 1:
            report.remarks.say(Message("Of its {count} points, only {chosen} was taken.", len(named), chosen))
        return {chosen: chosen}
    if len(named) > 1 or repo.contract(named[0]):
        raise InvalidInput("It is for {named}, and --point says {chosen}.", listed(named[:10]), chosen)
    if named[0]:
        report.remarks.warn(Message("It names the point {named}, and is taken for {chosen}.", named[0], chosen))
    return {named[0]: chosen}
