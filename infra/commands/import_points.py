"""Importing a list of supply points."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from datetime import date
from typing import Any, BinaryIO, cast

from domain.contracts.changes import PointConnected
from domain.kernel.errors import Conflict, InvalidInput, LedgerError, NeedsReason
from domain.kernel.messages import Message, listed, sentences
from domain.kernel.period import OPEN_END, Period
from domain.kernel.streams import contract_stream
from domain.ledger.facts import AnyFact
from domain.ledger.repository import Repository
from domain.metering.events import MeterInstalled
from domain.parties.events import Party
from infra.commands.against_meter import bare_serial
from infra.commands.connections import ConnectPoint, connect_point
from infra.commands.import_report import Difference, Intent, PointSummary, Report
from infra.commands.layouts import Layouts
from infra.commands.list_changes import Changes, as_listed
from infra.commands.metering import InstallMeter, install_meter
from infra.commands.parties import RecordCustomer, record_customer
from infra.commands.point_names import PointNames
from infra.commands.prices import AssignPriceList, assign_price_list
from infra.files.cells.source import opened_source
from infra.files.points.columns import PointTables
from infra.files.points.rows import Listed
from infra.files.points.table import Defaults, read_points
from infra.files.tables.layout import Options
from infra.ledger import Session
from infra.store.repository import POINTS_BATCH, StoredRepository
from infra.store.writer import Origin, Writer


def import_points_file(
    session: Session,
    file: BinaryIO,
    name: str,
    options: Options,
    defaults: Defaults,
    intent: Intent,
    changes_from: date | None = None,
) -> Report:
    """What a row says otherwise than the ledger is recorded as a change from `changes_from`."""
    try:
        with opened_source(file, name) as source, session.writing(keep=not intent.dry_run) as writer:
            report, layouts = Report(source.identity, intent.dry_run), Layouts(writer.repo, intent)
            drafts, understood = layouts.read(source, PointTables(defaults.with_details), options, defaults.network)
            remarks = understood.remarks
            rows = [
                row
                for each in drafts
                for row in read_points(each.table, each.body, each.layout, defaults, writer.repo, remarks)
            ]
            if not rows:
                raise InvalidInput("It lists no point.")
            # A feeder comes after its standard point, wherever it stands.
            rows.sort(key=lambda row: bool(row.connection.feeder_of))
            _check_tenants(rows)
            _check_points(rows, changes_from)
            _check_meters(rows, writer.repo, intent)
            recording = _Recording(session, writer, intent, report, changes_from)
            for done, row in enumerate(rows):
                if done % POINTS_BATCH == 0:
                    writer.read_ahead(
                        [contract_stream(each.connection.id) for each in rows[done : done + POINTS_BATCH]]
                    )
                recording.take(row)
                intent.progress(Message("Recording"), (done + 1) / len(rows))
            recording.finish()
            layouts.settle(writer, understood, report.points, report)
            report.remarks.take(remarks)
            return report
    except LedgerError as error:
        raise error.at(name) from None


def _facts(repo: Repository, row: Listed) -> list[AnyFact]:
    """What the row's commands record: its connection, then its meter and its price list if it has them."""
    since: dict[str, Any] = {"point": row.connection.id, "from_": row.connection.from_}
    return [
        *connect_point.facts(repo, ConnectPoint(**vars(row.connection))),
        *(install_meter.facts(repo, InstallMeter(**since, **vars(row.meter))) if row.meter else ()),
        *(assign_price_list.facts(repo, AssignPriceList(**since, code=row.price_list)) if row.price_list else ()),
    ]


def _summaries(repo: Repository, row: Listed) -> list[Message]:
    tenant, breaker, (connected, *others) = row.tenant, row.connection.breaker, _facts(repo, row)
    named = (
        [listed(filter(None, (tenant.name, tenant.street, tenant.city, tenant.ico, tenant.ic_dph)))] if tenant else []
    )
    size = breaker and Message("Its breaker is {phases}×{amps} A.", breaker.phases, breaker.amps)
    return [*named, sentences(connected.summary, size), *(each.summary for each in others)]


def _check_tenants(rows: Sequence[Listed]) -> None:
    first: dict[str, Listed] = {}
    for row in rows:
        if (other := first.setdefault(row.connection.customer, row)).tenant != row.tenant:
            values = other.place, row.place.within, row.connection.customer
            raise InvalidInput(
                "{place} and {other} give different names or addresses for customer {customer}.", *values
            )


def _check_points(rows: Sequence[Listed], changes_from: date | None) -> None:
    """A point has several rows only for several connections, and changes go to just one of those."""
    first: dict[object, Listed] = {}
    for row in rows:
        other = first.setdefault((row.connection.id, changes_from or row.connection.from_), row)
        if replace(other, place=row.place) != row:
            raise InvalidInput(
                "{place} and {other} are both for {point} and the same days.",
                other.place,
                row.place.within,
                row.connection.id,
            )


def _check_meters(rows: Sequence[Listed], repo: StoredRepository, intent: Intent) -> None:
    """Refuse one meter at two points. Two makers may use one number, so a reason lifts that."""
    names, listed_at = PointNames(repo), dict[str, Listed]()
    for row in (row for row in rows if intent.reason is None):
        if row.meter is None or row.connection.id in names.ever_at(row.meter.serial):
            continue
        serial, since = bare_serial(row.meter.serial), Period(row.connection.from_, OPEN_END)
        others = [listed_at.setdefault(serial, row).connection.id]
        for point in sorted(names.ever_at(row.meter.serial)):
            contract, register = repo.contract(point), repo.meter(point).register_on(since.first)
            others += [point] * bool(
                contract
                and contract.spells_in(since)
                and register
                and bare_serial(register.installed.fact.serial) == serial
            )
        for other in (point for point in others if point != row.connection.id):
            advice = Message("If they are two meters, give --reason.")
            raise NeedsReason("Meter {serial} is also at point {point}.", row.meter.serial, other, advice=advice).at(
                row.place
            )


@dataclass
class _Recording:
    session: Session
    writer: Writer
    intent: Intent
    report: Report
    changes_from: date | None
    left: list[Difference] = field(default_factory=list)
    """Those that have not been recorded."""

    def take(self, row: Listed) -> None:
        head, day = self.writer.repo.position, row.connection.from_
        try:
            self._record(row)
        except LedgerError as error:
            raise (error.for_option() if isinstance(error, NeedsReason) else error).at(row.place) from None
        told = _summaries(self.writer.repo, row) if self.intent.dry_run else []
        self.report.points.append(
            PointSummary(row.connection.id, day, day, self.writer.repo.position - head, summaries=told)
        )

    def finish(self) -> None:
        if offered := [each for each in self.left if each.is_offered]:
            told = Message(
                "It differs from what is on record: {differences}. To record that, give --changes-from with the day.",
                listed(offered[:20], "; "),
            )
            if not self.intent.dry_run:
                raise Conflict(told, field="changesFrom")
            self.report.remarks.warn(told)
        if others := [each for each in self.left if not each.is_offered]:
            told = Message(
                "A list cannot record this: {differences}. Record a handover, another meter or another"
                " connection at its point.",
                listed(others[:20], "; "),
            )
            if not (self.intent.dry_run or self.changes_from):
                raise Conflict(told)
            self.report.remarks.warn(told)

    def _record(self, row: Listed) -> None:
        """What is on record already is left as it is, so that a list can grow and be imported again."""
        repo, day = self.writer.repo, self.changes_from
        contract, (connected, *others) = repo.contract(row.connection.id), _facts(repo, row)
        is_first = contract is not None and connected in (event.fact for event in contract.events)
        if contract is None or not (is_first or contract.spells_in(Period(row.connection.from_, OPEN_END))):
            return self._connect(row, [connected, *others])
        changes = Changes(repo, row, day)
        self.report.differences.extend(changes.differences)
        if day is None and is_first:
            self._complete(
                row, [fact for fact in others if fact not in (event.fact for event in contract.events)], changes
            )
            changes = Changes(self.writer.repo, row, day)
        elif day is not None and changes.is_same_tenant:
            self._add(
                [
                    *changes.facts,
                    *(
                        fact
                        for fact in others
                        if isinstance(fact, MeterInstalled) and not repo.meter(fact.point).registers
                    ),
                ]
            )
            if changes.party:
                self._name(changes.terms.customer, changes.party)
        self.left += [
            each for each in changes.differences if day is None or not (each.is_offered and changes.is_same_tenant)
        ]
        for each in changes.since:
            self.report.remarks.warn(
                Message("The ledger has changed since the list was first imported, and stays so: {difference}.", each)
            )
        return None

    def _complete(self, row: Listed, facts: list[AnyFact], changes: Changes) -> None:
        """A row whose connection is on record may add to it from its first day. A dry run goes on to show the rest."""
        try:
            self._connect(row, facts)
        except NeedsReason:
            if not (self.intent.dry_run and changes.differences):
                raise

    def _connect(self, row: Listed, facts: list[AnyFact]) -> None:
        customer = row.connection.customer
        self._add([fact for fact in facts if isinstance(fact, PointConnected)])
        known = self.writer.repo.customer(customer)
        if (party := as_listed(known, row)) and party != known:
            if known and self.intent.reason is None:
                raise NeedsReason("Customer {customer} has another name or address on record.", customer)
            self._name(customer, party)
        self._add([fact for fact in facts if not isinstance(fact, PointConnected)])

    def _name(self, customer: str, party: Party) -> None:
        command = RecordCustomer(customer=customer, reason=self.intent.reason, **vars(party))
        record_customer(self.session, command, Origin(self.intent.actor, self.intent.reason))

    def _add(self, facts: Sequence[AnyFact]) -> None:
        for fact in facts:
            from_file = isinstance(fact, PointConnected | MeterInstalled)
            self.writer.add(
                replace(cast(Any, fact), source=self.report.file) if from_file else fact,
                Origin(self.intent.actor, self.intent.reason),
            )
