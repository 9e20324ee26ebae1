"""The `eventsourcing` application on one connection: it saves events, loads streams, and has the notification log."""

from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, TypeVar, cast

from eventsourcing.application import Application
from eventsourcing.persistence import InfrastructureFactory, JSONTranscoder
from eventsourcing.utils import Environment, EnvType
from sqlalchemy import Connection, Select

from domain.kernel.events import Event, Fact, Stream
from domain.kernel.streams import month_in
from infra.store.cache import Cache
from infra.store.mapper import FactMapper
from infra.store.recorder import LogEntry, SqlRecorder

T = TypeVar("T")

REPLAY_BATCH = 200
_MAPPER = FactMapper(JSONTranscoder())
_FACTORY: InfrastructureFactory = InfrastructureFactory.construct(Environment("LedgerApplication", {}))


class LedgerApplication(Application[str]):
    """The recorder and the mapper are our own, since the library's would change the stored bytes."""

    log_section_size = REPLAY_BATCH
    recorder: SqlRecorder
    mapper: FactMapper

    def __init__(self, connection: Connection, cache: Cache | None = None) -> None:
        self.connection, self.cache = connection, cache
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """The library's settings, without the process's variables, which are not meant for it."""
        return Environment(name, {})

    def construct_factory(self, env: Environment) -> InfrastructureFactory:
        """One for all, since every request makes an application and finding the factory is most of the work."""
        return _FACTORY

    def construct_mapper(self) -> FactMapper:
        return _MAPPER

    def construct_recorder(self) -> SqlRecorder:
        return SqlRecorder(self.connection)

    @property
    def head(self) -> int:
        return self.recorder.max_notification_id() or 0

    def last(self) -> Event[Fact] | None:
        entry = self.recorder.last()
        return self.mapper.to_domain_event(entry) if entry else None

    def load(self, stream: str, fold: Callable[[Stream], T], version: int | None = None) -> T:
        """One aggregate, from its events up to a version."""

        def project(_: object, events: Iterable[Any]) -> Any:
            return fold(list(events))

        return cast(T, self.repository.get(stream, version=version, projector_func=project))

    def stream(self, name: str) -> Stream:
        """Reads only what is new since it was cached, and the last event then, to see that it is the same."""
        cache = None if month_in(name) else self.cache
        earlier = cache.stream(name) if cache else ()
        newer = cast(Stream, list(self.events.get(name, gt=len(earlier) - 1))) if earlier else ()
        whole = [*earlier, *newer[1:]] if newer and newer[0].hash == earlier[-1].hash else self.load(name, list)
        if cache and len(whole) > len(earlier):
            cache.keep(name, whole, len(whole))
        return whole

    def entries(self, first: int, last: int) -> Sequence[LogEntry]:
        """At most `REPLAY_BATCH` rows of the log, both ends included."""
        return cast("Sequence[LogEntry]", self.notification_log.select(first, REPLAY_BATCH, last))

    def event_at(self, position: int) -> Event[Fact] | None:
        return next(map(self.mapper.to_domain_event, self.entries(position, position) if position > 0 else ()), None)

    def selected(self, query: Select[Any], **values: object) -> list[Event[Fact]]:
        return [self.mapper.to_domain_event(entry) for entry in self.recorder.entries(query, **values)]

    def replay(self) -> Iterator[list[Event[Fact]]]:
        """The whole log, a batch at a time."""
        for first in range(1, self.head + 1, REPLAY_BATCH):
            yield list(map(self.mapper.to_domain_event, self.entries(first, first + REPLAY_BATCH - 1)))
