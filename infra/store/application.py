"""The `eventsourcing` application, on one connection."""

from collections.abc import Iterator
from typing import Any

from eventsourcing.application import Application
from eventsourcing.persistence import JSONTranscoder
from eventsourcing.utils import Environment, EnvType
from sqlalchemy import Connection, Select

from domain.kernel.events import Event, Fact
from infra.store.cache import Cache
from infra.store.mapper import FactMapper
from infra.store.recorder import SqlRecorder

REPLAY_BATCH = 200
_MAPPER = FactMapper(JSONTranscoder())


class LedgerApplication(Application[str]):
    recorder: SqlRecorder
    mapper: FactMapper

    def __init__(self, connection: Connection, cache: Cache | None = None) -> None:
        self.connection, self.cache = connection, cache
        super().__init__()

    def construct_env(self, name: str, env: EnvType | None = None) -> Environment:
        """Without the process's variables, which are not meant for the library."""
        return Environment(name, {})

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

    def stream(self, name: str, last_version: int | None = None) -> list[Event[Fact]]:
        return [self.mapper.to_domain_event(entry) for entry in self.recorder.select_events(name, lte=last_version)]

    def between(self, first: int, last: int) -> list[Event[Fact]]:
        return [self.mapper.to_domain_event(entry) for entry in self.recorder.between(first, last)]

    def selected(self, query: Select[Any], **values: object) -> list[Event[Fact]]:
        return [self.mapper.to_domain_event(entry) for entry in self.recorder.entries(query, **values)]

    def replay(self) -> Iterator[list[Event[Fact]]]:
        """The whole log, a batch at a time."""
        for first in range(1, self.head + 1, REPLAY_BATCH):
            yield self.between(first, first + REPLAY_BATCH - 1)
