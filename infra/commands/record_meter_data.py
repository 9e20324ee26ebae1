"""Recording what meter files hold, and reporting what follows from it."""

from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, replace
from datetime import date
from itertools import groupby, starmap
from typing import cast

import numpy as np

from domain.kernel.errors import InvalidInput, LedgerError, NeedsReason
from domain.kernel.events import SourceFile, of_kind
from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Formula, Message
from domain.kernel.period import Period, hull
from domain.kernel.slots import moment_of, slots_of
from domain.kernel.streams import contract_stream, meter_stream
from domain.metering.admission import check_series
from domain.metering.events import AnyMeterFact, ProfileRecorded, ReadingRecorded, UsageRecorded, profile_facts
from domain.metering.series import Channel, Quality, Series, energy, exact_sum, power
from infra.batches import batches_of
from infra.commands.against_meter import as_the_meter_shows
from infra.commands.import_report import Intent, PointSummary, Report
from infra.commands.layouts import Layouts, Understood
from infra.commands.metering import RecordReading, RecordUsage, record_reading, record_usage
from infra.cores import one_ahead
from infra.files.meter_file import Profiles, Readings
from infra.files.readings.table import Reading
from infra.files.tables.layout import Options
from infra.files.tables.remarks import Remarks
from infra.ledger import Session
from infra.store.exposed import exposed_at
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.source import chunks
from infra.store.writer import Origin, Writer
from projections.findings.plausibility import doubts_about_series, unlikely_use
from projections.invoicing.moved import moved_bills
from projections.reach.rule import days_moved


@dataclass(frozen=True)
class MeterData:
    """What one file holds."""

    content: Profiles | Readings
    understood: Understood

    @property
    def file(self) -> SourceFile:
        return self.understood.file


@contextmanager
def about_file(name: str | None) -> Iterator[None]:
    """Names the file in a refusal."""
    try:
        yield
    except LedgerError as error:
        raise (error.at(name) if name else error) from None


class Recording:
    def __init__(
        self,
        session: Session,
        writer: Writer,
        options: Options,
        intent: Intent,
        report: Report,
        targets: dict[str, str],
    ) -> None:
        self._app, self._writer, self._options, self._intent = session.app, writer, options, intent
        self._report, self._targets, self._before = report, targets, writer.repo.position
        self._moved: dict[str, Period] = {}
        """By point, the days that a dry run's new events move."""

    def run(self, found: Sequence[MeterData], layouts: Layouts) -> None:
        report = self._report
        by_file = [list(self._profiles(data)) for data in found]
        read = {summary.point: summary for summary in self._readings(found)}
        report.points.extend([*(each for own in by_file for each in own), *read.values()])
        for data, own in zip(found, by_file, strict=True):
            own = own or [
                read[point] for named in data.content.points if (point := self._targets.get(named, "")) in read
            ]
            with about_file(data.file.name):
                layouts.settle(self._writer, data.understood, own, report)
            report.remarks.take(data.understood.remarks, data.file.name if found[1:] else None)
        if not report.points:
            with about_file(report.file.name):
                raise InvalidInput("It has no values: every one is empty or marked as invalid.")
        self._look_over()

    def _look_over(self) -> None:
        """Warn of unlikely profiles, and in a dry run list the bills that would move."""
        report = self._report
        before, after = (StoredRepository(self._app, at) for at in (self._before, self._writer.repo.position))
        for some in batches_of((summary for summary in report.points if summary.channels), POINTS_BATCH):
            batch = after.afresh([summary.point for summary in some])
            for summary in some:
                self._warn_of_use(batch, summary.point, Period(summary.first_day, summary.last_day))
            batch.forget_meters()
        for each in exposed_at(self._moved, before, after) if self._intent.dry_run else ():
            report.moved_bills.extend(moved_bills(each.before, each.after, each.point, each.moved))

    def _warn_of_use(self, repo: StoredRepository, point: str, days: Period) -> None:
        for _, doubt in unlikely_use(repo.require_contract(point), repo.meter(point), days):
            self._report.remarks.warn(doubt)

    def _profiles(self, data: MeterData) -> Iterator[PointSummary]:
        if not isinstance(data.content, Profiles):
            return
        # The other thread must not read the ledger.
        handovers = self._handovers([self._targets[each] for each in data.content.points if each in self._targets])

        def packed(named: str, series: Series) -> tuple[str | None, Series, list[ProfileRecorded]]:
            if (point := self._targets.get(named)) and series.channels:
                return point, series, profile_facts(point, series, data.file, None, handovers.get(point, ()))
            return None, series, []

        with about_file(data.file.name), closing(one_ahead(starmap(packed, data.content))) as ready:
            for done, (point, series, facts) in enumerate(ready, 1):
                if point:
                    contract = self._writer.repo.require_contract(point)
                    check_series(contract, series)
                    for doubt in doubts_about_series(contract, series):
                        self._report.remarks.warn(doubt)
                    self._writer.read_ahead([fact.stream for fact in facts])
                    for fact in facts if self._report.files[1:] else ():
                        self._check_against_other_files(fact)
                    yield _summary(point, series, sum(map(self._add, facts)), self._report.remarks)
                self._intent.progress(Message("Recording"), done / len(data.content.spool.points))

    def _handovers(self, points: Sequence[str]) -> dict[str, Sequence[date]]:
        found: dict[str, Sequence[date]] = {}
        for some in chunks(points, POINTS_BATCH):
            self._writer.read_ahead(list(map(contract_stream, some)))
            found |= {point: self._writer.repo.require_contract(point).handovers for point in some}
        return found

    def _check_against_other_files(self, fact: ProfileRecorded) -> None:
        """Refuse a profile that differs from another file of this import.

        With a reason, the last by name would otherwise win.
        """
        new = fact.series
        for event in of_kind(ProfileRecorded, self._writer.repo.stream(fact.stream)):
            if event.position > self._before and event.fact.source and event.fact.about.touches(fact.about):
                shared = range(max(new.start, event.fact.slots.start), min(new.slots.stop, event.fact.slots.stop))
                ours, theirs = new.part(shared), event.fact.series.part(shared)
                differs = (ours.present & (theirs.quality == Quality.MEASURED) & (ours.values != theirs.values)).any(
                    axis=0
                )
                for index in np.flatnonzero(differs)[:1].tolist() if shared else ():
                    raise InvalidInput(
                        "It and {other} give different values for {moment}. Import the right one alone.",
                        event.fact.source.name,
                        moment_of(shared.start + index),
                    )

    def _readings(self, found: Sequence[MeterData]) -> Iterator[PointSummary]:
        """Record the readings of all files together, since each must follow the one before."""
        rows = [
            (self._targets[reading.point], reading, data.file)
            for data in found
            if isinstance(data.content, Readings)
            for reading in data.content.readings
            if reading.point in self._targets
        ]
        rows.sort(key=lambda row: (row[0], row[1].day, not row[1].estimated))
        points = list(dict.fromkeys(point for point, *_ in rows))
        for done, (point, group) in enumerate(groupby(rows, lambda row: row[0])):
            if done % POINTS_BATCH == 0:
                ahead = points[done : done + POINTS_BATCH]
                self._writer.read_ahead([*map(contract_stream, ahead), *map(meter_stream, ahead)])
            own, new_events = [(reading, file) for _, reading, file in group], 0
            for (earlier, its_file), (reading, file) in zip([(None, None), *own], own, strict=False):
                with about_file(file.name):
                    if (
                        earlier
                        and its_file
                        and not earlier.estimated
                        and earlier.day == reading.day
                        and earlier.dials != reading.dials
                    ):
                        place = earlier.place if its_file == file else Formula("{}: {}", its_file.name, earlier.place)
                        raise InvalidInput(
                            "{place} and {other} give different readings for one day.", place, reading.place.within
                        )
                    new_events += self._add_reading(point, reading, file)
            first, last = own[0][0], own[-1][0]
            yield self._read_summary(point, Period(first.days.first if first.days else first.day, last.day), new_events)
            self._intent.progress(Message("Recording"), (done + 1) / len(points))

    def _add_reading(self, point: str, reading: Reading, file: SourceFile) -> bool:
        try:
            fact = self._fact(point, reading, file)
            return fact is not None and self._add(fact)
        except LedgerError as error:
            raise error.at(reading.place) from None

    def _fact(self, point: str, reading: Reading, file: SourceFile) -> UsageRecorded | ReadingRecorded | None:
        """A row's fact, or None if it is no news: no use in a month without supply, or a meter's opening dials."""
        repo = self._writer.repo
        meter, contract = repo.meter(point), repo.require_contract(point)
        days = reading.days and contract.days_read_in(reading.days)
        dials = as_the_meter_shows(
            replace(reading, multiplier=None) if reading.is_use else reading,
            meter,
            None if reading.is_use else self._options.times,
        )
        if reading.is_use and days:
            if not contract.spells_in(days) and not any(dials.bands.values()):
                return None
            beside = {
                name: getattr(reading, name) for name in ("peak_kw", "inductive_kvarh", "capacitive_kvarh", "estimated")
            }
            [usage] = record_usage.facts(
                repo, RecordUsage(point=point, from_=days.first, to=days.last, kwh=dials, **beside)
            )
            return replace(cast(UsageRecorded, usage), source=file)
        day = days.last if days else reading.day
        if meter.began_with(day, dials):
            return None
        command = RecordReading(point=point, on=day, dials=dials, rolled_over=reading.rolled_over)
        [read] = record_reading.facts(repo, command)
        return replace(cast(ReadingRecorded, read), estimated=reading.estimated, source=file)

    def _read_summary(self, point: str, days: Period, new_events: int) -> PointSummary:
        spans = [span for span in self._writer.repo.meter(point).stated.holding if span.period.last in days]
        self._warn_of_use(self._writer.repo, point, days)
        kwh = sum((Fraction(value) for span in spans for value in span.kwh.bands.values()), Fraction(0))
        return PointSummary(
            point, spans[0].period.first if spans else days.first, days.last, new_events, kwh=decimal(kwh)
        )

    def _add(self, fact: AnyMeterFact) -> bool:
        """Record the fact, and tell whether it was new."""
        head, origin = self._writer.repo.position, Origin(self._intent.actor, self._intent.reason)
        try:
            event = self._writer.add(fact, origin)
        except NeedsReason as error:
            if not self._intent.dry_run:
                raise error.for_option() from None
            self._report.remarks.warn(error.for_option())
            event = self._writer.add(fact, replace(origin, reason="A dry run"))
        if self._intent.dry_run and event.position > head and (days := days_moved(event, self._writer.repo.stream)):
            self._moved[fact.point] = hull([days, self._moved.get(fact.point, days)])
        return event.position > head


def _summary(point: str, series: Series, new_events: int, remarks: Remarks) -> PointSummary:
    days, channels = series.days, series.channels
    counted = series.present[channels[0]]
    gaps = {channel: len(slots_of(days)) - int(np.count_nonzero(series.present[channel])) for channel in channels}
    for channel in (channel for channel in channels[1:] if gaps[channel] > gaps[channels[0]]):
        remarks.warn(
            Message("Point {point}: quarter-hours with no {channel} value: {count}.", point, channel, gaps[channel])
        )
    summary = PointSummary(point, days.first, days.last, new_events, channels, gaps=gaps)
    summary = replace(
        summary,
        missing=gaps[channels[0]],
        estimated=int(np.count_nonzero((series.quality == Quality.ESTIMATED.value).any(axis=0))),
    )
    if Channel.ACTIVE not in channels:
        return summary
    active = series.values[Channel.ACTIVE]
    peak = int(np.where(counted, active, -1).argmax())
    return replace(
        summary, kwh=energy(exact_sum(active)), peak_kw=power(active[peak]), peak_at=moment_of(series.start + peak)
    )
