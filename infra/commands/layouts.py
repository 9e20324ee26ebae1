"""What an import does with the layouts of its tables: uses confirmed ones, and records doubts and confirmations."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from typing import TypeVar

from domain.imports.events import DoubtKind, ImportConfirmed, ImportDoubted, KeptLayout, unconfirmed
from domain.kernel.errors import InvalidInput
from domain.kernel.events import SourceFile, of_kind, standing
from domain.kernel.messages import Message, sentences
from domain.kernel.period import Period, hull
from domain.kernel.streams import imports_stream
from infra.commands.import_report import Intent, PointSummary, Report
from infra.files.cells.source import Source
from infra.files.tables.layout import Options
from infra.files.tables.remarks import Remarks
from infra.files.tables.subject import Subject
from infra.files.tables.understanding import Understanding
from infra.store.repository import StoredRepository
from infra.store.writer import Origin, Writer

T = TypeVar("T")


@dataclass(frozen=True)
class Understood:
    """How one file was read."""

    file: SourceFile
    remarks: Remarks
    layouts: tuple[KeptLayout, ...] = ()
    recalled: tuple[KeptLayout, ...] = ()


class Layouts:
    def __init__(self, repo: StoredRepository, intent: Intent) -> None:
        self._intent = intent
        events = (
            each
            for network in repo.networks_naming()
            for each in of_kind(ImportConfirmed, standing(repo.stream(imports_stream(network))))
        )
        self._by_network: dict[str, dict[str, KeptLayout]] = defaultdict(dict)
        self._latest: dict[str, KeptLayout] = {}
        for event in sorted(events, key=lambda event: event.position):
            own = {layout.signature: layout for layout in event.fact.layouts}
            self._by_network[event.fact.network] |= own
            self._latest |= own

    def read(
        self, source: Source, subject: Subject[T], options: Options, network: str | None
    ) -> tuple[list[T], Understood]:
        """Without a network, any one's layout may be used, since only the file's points tell whose it is."""
        reader = Understanding(subject, options, self._by_network[network] if network else self._latest)
        try:
            found = reader.read(source)
        finally:
            self._intent.show(reader)
        return found, Understood(
            source.identity,
            reader.remarks,
            tuple(reader.to_keep),
            tuple(map(reader.confirmed.__getitem__, reader.recalled)),
        )

    def settle(self, writer: Writer, read: Understood, points: Sequence[PointSummary], report: Report) -> None:
        """Refuse a file for its doubts, or record them, or record that it was confirmed."""
        intent, doubts, by_network = self._intent, read.remarks.doubts, defaultdict(list)
        for point in points if doubts or read.recalled or intent.confirms else ():
            by_network[writer.repo.require_contract(point.point).network.id].append(point)
        if any(
            self._by_network[network].get(each.signature) != each for network in by_network for each in read.recalled
        ):
            told = Message("It was read by a layout that was confirmed for another network.")
            read.remarks.doubt(DoubtKind.OTHER_NETWORK, None, told)
        if intent.is_strict and doubts:
            raise InvalidInput(
                "Its layout is not sure, and --strict was given. {doubts}", sentences(*doubts), field="strict"
            )
        for network, own in by_network.items():
            if intent.confirms:
                self._confirm(writer, ImportConfirmed(network=network, file=read.file, layouts=read.layouts), report)
            elif doubts and (new := [point for point in own if point.new_events]):
                writer.add(_doubted(network, read, new), Origin(intent.actor))

    def _confirm(self, writer: Writer, fact: ImportConfirmed, report: Report) -> None:
        known = self._by_network[fact.network]
        is_open = any(
            each.fact.file.sha256 == fact.file.sha256 for each in unconfirmed(writer.repo.stream(fact.stream))
        )
        if is_open or any(known.get(layout.signature) != layout for layout in fact.layouts):
            writer.add(fact, Origin(self._intent.actor))
            known |= {layout.signature: layout for layout in fact.layouts}
            report.confirmed.append(fact.network)


def _doubted(network: str, read: Understood, points: Sequence[PointSummary]) -> ImportDoubted:
    return ImportDoubted(
        network=network,
        file=read.file,
        layouts=read.layouts,
        doubts=tuple(dict.fromkeys(read.remarks.doubts.values())),
        points=tuple(dict.fromkeys(point.point for point in points)),
        period=hull([Period(point.first_day, point.last_day) for point in points]),
    )
