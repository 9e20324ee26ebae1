"""The ledger: opening it, reading it as of a moment, and writing to it."""

import secrets
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, nullcontext, suppress
from datetime import date, datetime
from functools import cached_property
from typing import Self

from sqlalchemy import insert, select

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import local, start_of
from domain.kernel.period import DAY
from infra.clock import TICK, now, to_ticks
from infra.store import read_tables, schema, tables
from infra.store.application import LedgerApplication
from infra.store.batch import batched
from infra.store.cache import Cache
from infra.store.database import (
    POOL_SIZE,
    Unavailable,
    drop_old_pages,
    make_private,
    open_engine,
    use_wal,
    write_lock,
    write_lock_if_free,
)
from infra.store.replica import Replica, has_reached
from infra.store.repository import StoredRepository
from infra.store.unsettled import Settled, remember_settled
from infra.store.writer import Writer

Clock = Callable[[], datetime]
AsOf = int | datetime | date | None
"""A position, a moment, the end of a local day, or now."""

TOKEN_KEY_BYTES = 32


class Session:
    """One connection, for one request or command. Its "now" is fixed when it is first read, or last wrote."""

    def __init__(self, app: LedgerApplication, clock: Clock, replica: LedgerApplication | None = None) -> None:
        self.app, self._clock, self._replica = app, clock, replica
        self._writer: Writer | None = None
        self._failure: BaseException | None = None
        self._head: int | None = None
        self._repositories: dict[int, StoredRepository] = {}
        self._networks: frozenset[str] | None = None

    def confine(self, networks: frozenset[str] | None) -> None:
        """Limit the session to these networks. Once it is confined, it stays so."""
        if networks is not None and networks != self._networks:
            self._networks = networks if self._networks is None else networks & self._networks
            self._repositories.clear()

    def afresh(self) -> "Session":
        """A new session on the same connections, with nothing read yet."""
        fresh = Session(self.app, self._clock, self._replica)
        fresh.confine(self._networks)
        return fresh

    def at(self, as_of: AsOf = None) -> StoredRepository:
        position = self._position(as_of)
        if position not in self._repositories:
            self._repositories[position] = StoredRepository(self._log_for(position), position, self._networks)
        return self._repositories[position]

    def day_of(self, as_of: AsOf) -> date:
        """The day that was today at that moment."""
        today = local(self._clock()).date()
        if isinstance(as_of, int):
            as_of = event.timestamp if (event := self.app.event_at(as_of)) else None
        return min(today, local(as_of).date() if isinstance(as_of, datetime) else as_of or today)

    @property
    def queues_writers(self) -> bool:
        """Whether one who waits for the write lock is the next to get it. On SQLite, waiters sleep and try again."""
        return self.app.connection.dialect.name != "sqlite"

    @contextmanager
    def writing(self, *, keep: bool = True) -> Iterator[Writer]:
        """A transaction under the write lock.

        Inside another `writing`, it joins that one, and its failure fails both.
        """
        try:
            with self._joined(self._writer) if self._writer else self._transaction(keep) as writer:
                yield writer
        finally:
            self._head = None
            self._repositories.clear()

    def remember_settled(self, position: int, points: Sequence[Settled]) -> None:
        """Spare later runs of `rebill` these points. It only saves time, so it neither waits for a writer nor fails."""
        if points and not self._writer:
            with suppress(Unavailable), write_lock_if_free(self.app.connection):
                remember_settled(self.app.connection, position, points)

    @contextmanager
    def _transaction(self, keep: bool) -> Iterator[Writer]:
        try:
            with write_lock(self.app.connection, keep=keep), batched(self.app) as batch:
                self._writer = Writer(self.app, batch, self._clock, self._networks)
                yield self._writer
                if self._failure:
                    raise self._failure
            if self._writer.has_erased:
                drop_old_pages(self.app.connection)
        finally:
            self._writer = self._failure = None

    @contextmanager
    def _joined(self, writer: Writer) -> Iterator[Writer]:
        try:
            yield writer
        except BaseException as error:
            self._failure = error
            raise

    def _log_for(self, position: int) -> LedgerApplication:
        replica = None if self._writer else self._replica
        return replica if replica and has_reached(replica, self.app, position) else self.app

    def _position(self, as_of: AsOf) -> int:
        if self._head is None:
            self._head = self._writer.repo.position if self._writer else self.app.head
        if as_of is None:
            return self._head
        if isinstance(as_of, int):
            if not 0 <= as_of <= self._head:
                raise InvalidInput("Position {as_of} is not in the ledger, whose head is at {head}.", as_of, self._head)
            return as_of
        moment = as_of if isinstance(as_of, datetime) else start_of(as_of + DAY) - TICK
        log = tables.events.c
        query = select(log.position).where(log.recorded_at <= to_ticks(moment))
        last = self.app.connection.scalar(query.order_by(log.recorded_at.desc(), log.position.desc()).limit(1))
        return min(last or 0, self._head)


class Ledger:
    """Opening it sets up an empty database, migrates an older one, and makes read tables that are missing."""

    def __init__(
        self,
        url: str,
        clock: Clock = now,
        *,
        mend: bool = True,
        replica: str | None = None,
        connections: int = POOL_SIZE,
    ) -> None:
        """Open a ledger, setting it up or migrating it if need be.

        Without `mend`, read tables that do not match the log stay as they are, to be examined.
        """
        self.engine, self._clock = open_engine(url, connections=connections), clock
        self._cache, self._replica = Cache(), Replica(replica, connections) if replica else None
        try:
            with self.session() as session:
                schema.require_ledger_or_empty(session.app.connection)
                use_wal(session.app.connection)
                if not schema.is_current(session.app.connection) or (mend and not read_tables.are_whole(session.app)):
                    self._set_up(session.app)
        except BaseException:
            self.close()
            raise

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self.engine.dispose()
        if self._replica:
            self._replica.engine.dispose()

    @contextmanager
    def session(self) -> Iterator[Session]:
        with self.engine.connect() as connection:
            app = LedgerApplication(connection, self._cache)
            replica = self._replica.connect(app) if self._replica else None
            with replica.connection if replica else nullcontext():
                yield Session(app, self._clock, replica)

    def check_ready(self) -> None:
        """The database answers, and no newer release has migrated it."""
        with self.session() as session:
            schema.require_known(session.app.connection)
            read_tables.peaks(session.app.connection, session.app.head)

    def rebuild(self) -> int:
        """Make the read tables again from the log, and return how many events it has."""
        with self.session() as session, write_lock(session.app.connection):
            return read_tables.rebuild(session.app)

    @cached_property
    def token_key(self) -> bytes:
        query = select(tables.secrets.c.value).where(tables.secrets.c.name == "token")
        with self.engine.connect() as connection:
            if (key := connection.scalar(query)) is None:
                with write_lock(connection):
                    if (key := connection.scalar(query)) is None:
                        key = secrets.token_bytes(TOKEN_KEY_BYTES)
                        connection.execute(insert(tables.secrets), {"name": "token", "value": key})
            return bytes(key)

    @staticmethod
    def _set_up(app: LedgerApplication) -> None:
        # Checked again under the lock: another process may have got there first.
        with write_lock(app.connection):
            was_current = schema.is_current(app.connection)
            if not was_current:
                schema.migrate(app.connection)
                make_private(app.connection)
            if not (was_current and read_tables.are_whole(app)):
                read_tables.rebuild(app)
