"""Connections, the write lock, and database faults as coded errors."""

import errno
import re
import sqlite3
import stat
import time
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from sqlalchemy import URL, Connection, Engine, create_engine, event, make_url
from sqlalchemy.engine import ExceptionContext
from sqlalchemy.exc import ArgumentError, DBAPIError, PendingRollbackError, StatementError
from sqlalchemy.exc import TimeoutError as PoolTimeout

from domain.kernel.errors import InvalidInput, LedgerError
from domain.kernel.messages import Message
from infra.location import sqlite_file
from infra.store.lookup import IN_BINARY

BUSY_SECONDS = 300
SHORT_WAIT_MS = 50
CONNECT_SECONDS = 10
POOL_SIZE, KEPT_OPEN = 50, 10
_WRITE_LOCK = int.from_bytes(b"tariffs")
# A plan kept from when the log was small would scan all of it for each event of a long import.
_PLAN_AFRESH = "set_config('plan_cache_mode', 'force_custom_plan', true)"
# As libpq numbers it. Importing psycopg for its name would slow every start on SQLite.
_BINARY = 1
_PRIVATE, _READABLE_TO_ALL = 0o600, 0o644
_FORMS = Message("Use sqlite:///FILE or postgresql://USER:PASSWORD@HOST/NAME.")


class Unavailable(LedgerError):
    code = "UNAVAILABLE"


def open_engine(text: str, setting: str = "TARIFF_LEDGER_DB", connections: int = POOL_SIZE) -> Engine:
    """Make the engine for a database's URL. Its connections commit each statement, except inside `write_lock`."""
    url = _parsed(text, setting)
    on_sqlite = url.drivername == "sqlite"
    if on_sqlite and url.database and "uri" not in url.query:
        _create_privately(Path(url.database))
    usual = {"timeout": BUSY_SECONDS} if on_sqlite else {"connect_timeout": CONNECT_SECONDS, "client_encoding": "UTF8"}
    try:
        engine = create_engine(
            url,
            isolation_level="AUTOCOMMIT",
            connect_args={name: value for name, value in usual.items() if name not in url.query},
            pool_pre_ping=not on_sqlite,
            hide_parameters=True,
            pool_size=min(connections, KEPT_OPEN),
            max_overflow=max(connections - KEPT_OPEN, 0),
        )
    except (ArgumentError, ValueError) as error:
        raise InvalidInput("{setting} cannot be used: {error}. {forms}", setting, error, _FORMS) from None
    event.listen(engine, "connect", _make_durable if on_sqlite else _allow_for_a_pooler, insert=True)
    if not on_sqlite:
        event.listen(engine, "do_execute", _choose_format)
    event.listen(engine, "handle_error", _as_unavailable)
    return engine


@contextmanager
def write_lock(connection: Connection, *, keep: bool = True, wait_ms: int | None = None) -> Iterator[None]:
    """A transaction that no other writer runs beside. Readers go on."""
    on_sqlite = connection.dialect.name == "sqlite"
    connection.exec_driver_sql("BEGIN IMMEDIATE" if on_sqlite else "BEGIN ISOLATION LEVEL READ COMMITTED")
    try:
        if not on_sqlite:
            if wait_ms:
                connection.exec_driver_sql(f"SET LOCAL lock_timeout = {wait_ms}")
            connection.exec_driver_sql(f"SELECT pg_advisory_xact_lock({_WRITE_LOCK}), {_PLAN_AFRESH}")
        yield
        connection.exec_driver_sql("COMMIT" if keep else "ROLLBACK")
    except BaseException:
        # The database may have rolled back by itself, or be gone. The first error is the one to report.
        with suppress(Exception):
            connection.rollback()
        raise


@contextmanager
def write_lock_if_free(connection: Connection) -> Iterator[None]:
    """Take the write lock, or raise `Unavailable` rather than wait for another writer."""
    on_sqlite = connection.dialect.name == "sqlite"
    usual = connection.exec_driver_sql("PRAGMA busy_timeout").scalar() if on_sqlite else None
    try:
        if on_sqlite:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {SHORT_WAIT_MS}").close()
        with write_lock(connection, wait_ms=SHORT_WAIT_MS):
            yield
    finally:
        if on_sqlite:
            connection.exec_driver_sql(f"PRAGMA busy_timeout = {usual}").close()


def drop_old_pages(connection: Connection) -> None:
    """SQLite's write-ahead log would keep what was erased. It is committed already, so a failure changes nothing."""
    if connection.dialect.name == "sqlite":
        with suppress(Unavailable):
            connection.exec_driver_sql("PRAGMA wal_checkpoint(TRUNCATE)")


def as_outage(error: BaseException) -> Unavailable | None:
    """Failures that come of the database or the disk, and not of a fault in the code."""
    # A statement that finds its connection lost wraps that error in one of its own.
    if isinstance(error.orig if isinstance(error, StatementError) else error, PendingRollbackError | PoolTimeout):
        return Unavailable("The connection to the database was lost, or none was free.")
    if isinstance(error, OSError) and error.errno in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
        return Unavailable("A file cannot be written: {strerror}.", error.strerror)
    return error if isinstance(error, Unavailable) else None


def _parsed(text: str, setting: str) -> URL:
    try:
        url = make_url(text)
    except (ArgumentError, ValueError):
        raise InvalidInput("{setting} is not a database URL. {forms}", setting, _FORMS) from None
    if url.drivername in ("postgres", "postgresql", "postgresql+psycopg"):
        return url.set(drivername="postgresql+psycopg")
    if url.drivername != "sqlite":
        raise InvalidInput("{setting} names the database kind {drivername}. {forms}", setting, url.drivername, _FORMS)
    if url.database in (None, "", ":memory:"):
        raise InvalidInput("{setting} names no file, and a ledger in memory would be lost. {forms}", setting, _FORMS)
    return url if "uri" in url.query else url.set(database=str(sqlite_file(text) or url.database))


def _create_privately(file: Path) -> None:
    """Create a ledger's file for its owner alone.

    It holds the token key and the customers' names. SQLite gives its other files the same mode.
    """
    with suppress(OSError):
        file.touch(_PRIVATE, exist_ok=False)


def make_private(connection: Connection) -> None:
    """Close a ledger's files that an earlier release left readable to all. Any other mode was chosen, and stays."""
    for ending in ("", "-wal", "-shm") if connection.dialect.name == "sqlite" else ():
        with suppress(OSError):
            file = Path(f"{connection.engine.url.database}{ending}")
            if stat.S_IMODE(file.stat().st_mode) == _READABLE_TO_ALL:
                file.chmod(_PRIVATE)


def use_wal(connection: Connection) -> None:
    """SQLite keeps this mode in the file, so it is set only once the file is known to be a ledger, or empty."""
    # The switch ignores the busy timeout, and two processes may set up one new file at once.
    deadline = time.monotonic() + CONNECT_SECONDS
    while connection.dialect.name == "sqlite":
        try:
            connection.exec_driver_sql("PRAGMA journal_mode = WAL").close()
            return
        except Unavailable as error:
            if getattr(error.__cause__, "sqlite_errorcode", 0) != sqlite3.SQLITE_BUSY or time.monotonic() > deadline:
                raise
            time.sleep(0.02)


def _make_durable(connection: sqlite3.Connection, _: object) -> None:
    # On macOS a plain fsync stops at the drive's cache. Elsewhere fullfsync does nothing.
    for pragma in ("synchronous = FULL", "fullfsync = ON", "secure_delete = ON"):
        connection.execute(f"PRAGMA {pragma}")


def _allow_for_a_pooler(connection: Any, _: object) -> None:
    """PgBouncer gives a made-up process id. Behind it, the next statement may reach a server that prepared nothing."""
    if connection.execute("SELECT pg_backend_pid()").fetchone()[0] != connection.info.backend_pid:
        connection.prepare_threshold = None
    connection.rollback()


def _choose_format(cursor: Any, _statement: str, _values: object, context: Any) -> None:
    if context and context.execution_options.get(IN_BINARY):
        cursor.format = _BINARY


def _as_unavailable(context: ExceptionContext) -> None:
    if context.is_pre_ping or not isinstance(context.sqlalchemy_exception, DBAPIError) or context.engine is None:
        return
    cause = str(context.original_exception).strip().splitlines()[0].rstrip(".")
    lacks_table = "no such table" in cause or (cause.startswith("relation") and "does not exist" in cause)
    advice = Message(" Run `tariff-ledger rebuild`.") if lacks_table and not re.search(r"\bevents\b", cause) else ""
    place = unquote(context.engine.url.set(drivername=context.engine.dialect.name, query={}).render_as_string())
    raise Unavailable(
        "The database {place} cannot be used: {cause}.{advice}", place, cause, advice
    ) from context.original_exception
