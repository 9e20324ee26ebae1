"""Importing a meter file."""

import tempfile
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import BinaryIO

import numpy as np

from domain.kernel.errors import InvalidInput, LedgerError, NeedsReason, NotFound
from domain.kernel.exact import Fraction, decimal
from domain.kernel.messages import Message, listed
from domain.kernel.period import Period
from domain.kernel.slots import moment_of, slots_of
from domain.metering.admission import check_series
from domain.metering.events import AnyMeterFact, ReadingRecorded, profile_facts
from domain.metering.series import Channel, Quality, Series, energy, exact_sum, power
from infra.commands.import_report import Intent, PointSummary, Report
from infra.files.meter_file import Profiles, Readings, read_meter_file
from infra.files.options import Options
from infra.files.source import opened_source
from infra.ledger import Session
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, Writer
from projections.findings.plausibility import doubts_about_series, doubts_about_spans
from projections.invoicing.moved_bills import moved_bills


def import_meter_file(session: Session, file: BinaryIO, name: str, options: Options, intent: Intent) -> Report:
    """The file is read before the write lock is taken."""
    try:
        with opened_source(file, name) as source, tempfile.TemporaryFile() as scratch:
            report = Report(source.identity, intent.dry_run)
            found = read_meter_file(
                source, scratch, options, report.remarks, lambda: intent.progress(Message("Reading"), source.share_read)
            )
            with session.writing(keep=not intent.dry_run) as writer:
                _Import(session, writer, intent, report, _targets(found.points, options, writer.repo, report)).run(
                    found
                )
            return report
    except NeedsReason as error:
        raise error.for_option().at(name) from None
    except LedgerError as error:
        raise error.at(name) from None


def _targets(named: Sequence[str], options: Options, repo: StoredRepository, report: Report) -> dict[str, str]:
    """For each point that the file names, the ledger's point that its data goes to."""
    chosen = options.point
    if not named:
        raise InvalidInput("It has no values.")
    if chosen is None:
        if "" in named:
            raise InvalidInput("It does not say which point it is for. Give --point.", field="point")
        if unknown := [point for point in named if repo.contract(point) is None]:
            advice = Message(" If the ledger knows it by another id, give --point.") if len(named) == 1 else ""
            raise NotFound(
                "There is no supply point {unknown}{more}.{advice}",
                listed(unknown[:10]),
                Message(" and more") if len(unknown) > 10 else "",
                advice,
            )
        return {point: point for point in named}
    repo.require_contract(chosen)
    if chosen in named:
        if len(named) > 1:
            report.remarks.say(Message("Of its {count} points, only {chosen} was taken.", len(named), chosen))
        return {chosen: chosen}
    if len(named) > 1 or repo.contract(named[0]):
        raise InvalidInput("It is for {named}, and --point says {chosen}.", listed(named[:10]), chosen)
    if named[0]:
        report.remarks.warn(Message("It names the point {named}, and is taken for {chosen}.", named[0], chosen))
    return {named[0]: chosen}


@dataclass(frozen=True)
class _Import:
    session: Session
    writer: Writer
    intent: Intent
    report: Report
    targets: dict[str, str]

    def run(self, found: Profiles | Readings) -> None:
        before = self.writer.repo.position
        changed: list[tuple[str, Period]] = []
        for done, summary in enumerate(
            self._profiles(found) if isinstance(found, Profiles) else self._readings(found), 1
        ):
            self.report.points.append(summary)
            changed += [(summary.point, Period(summary.first_day, summary.last_day))] * bool(summary.new_events)
            self.intent.progress(Message("Recording"), done / len(self.targets))
        if not self.report.points:
            raise InvalidInput("It has no values: every one is empty or marked as invalid.")
        seen: set[tuple[str, Period]] = set()
        for point, period in changed if self.intent.dry_run else ():
            then, now = (
                StoredRepository(self.session.app, before),
                StoredRepository(self.session.app, self.writer.repo.position),
            )
            self.report.moved_bills.extend(moved_bills(then, now, point, period, seen))

    def _profiles(self, found: Profiles) -> Iterator[PointSummary]:
        for named, series in found:
            if (point := self.targets.get(named)) and series.channels:
                contract = self.writer.repo.require_contract(point)
                check_series(contract, series)
                for doubt in doubts_about_series(contract, series):
                    self.report.remarks.warn(doubt)
                facts = profile_facts(point, series, self.report.file, None, contract.handovers)
                self.writer.read_ahead([fact.stream for fact in facts])
                yield _summary(point, series, sum(map(self._add, facts)))

    def _readings(self, found: Readings) -> Iterator[PointSummary]:
        named = [replace(r, point=r.point or found.titled_point or "") for r in found.readings]
        in_order = sorted((r for r in named if r.point in self.targets), key=lambda r: (r.point, r.day))
        for name, group in groupby(in_order, lambda reading: reading.point):
            point, readings, new_events = self.targets[name], list(group), 0
            for earlier, reading in zip([None, *readings], readings, strict=False):
                if earlier and earlier.day == reading.day and earlier.dials != reading.dials:
                    raise InvalidInput(
                        "{place} and {other} give different readings for one day.", earlier.place, reading.place.within
                    )
                fact = ReadingRecorded(
                    point=point,
                    day=reading.day,
                    dials=reading.dials,
                    rolled_over=reading.rolled_over,
                    source=self.report.file,
                )
                try:
                    new_events += self._add(fact)
                except LedgerError as error:
                    raise error.at(reading.place) from None
            yield self._read_summary(point, Period(readings[0].day, readings[-1].day), new_events)

    def _read_summary(self, point: str, days: Period, new_events: int) -> PointSummary:
        repo = self.writer.repo
        spans = [
            span for register in repo.meter(point).registers for span in register.spans() if span.period.last in days
        ]
        for doubt in doubts_about_spans(repo.require_contract(point), spans):
            self.report.remarks.warn(doubt)
        kwh = sum((Fraction(value) for span in spans for value in span.kwh.bands.values()), Fraction(0))
        return PointSummary(
            point, spans[0].period.first if spans else days.first, days.last, new_events, kwh=decimal(kwh)
        )

    def _add(self, fact: AnyMeterFact) -> bool:
        """Whether it was new."""
        head, origin = self.writer.repo.position, Origin(self.intent.actor, self.intent.reason)
        try:
            return self.writer.add(fact, origin).position > head
        except NeedsReason as error:
            if not self.intent.dry_run:
                raise
            self.report.remarks.warn(error.for_option())
            return self.writer.add(fact, replace(origin, reason="A dry run")).position > head


def _summary(point: str, series: Series, new_events: int) -> PointSummary:
    days, channels = series.days, series.channels
    counted = series.present[channels[0]]
    summary = PointSummary(point, days.first, days.last, new_events, channels)
    summary = replace(
        summary,
        missing=len(slots_of(days)) - int(np.count_nonzero(counted)),
        estimated=int(np.count_nonzero((series.quality == Quality.ESTIMATED).any(axis=0))),
    )
    if Channel.ACTIVE not in channels:
        return summary
    active = series.values[Channel.ACTIVE]
    peak = int(np.where(counted, active, -1).argmax())
    return replace(
        summary, kwh=energy(exact_sum(active)), peak_kw=power(active[peak]), peak_at=moment_of(series.start + peak)
    )
