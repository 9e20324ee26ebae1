"""Setting up an empty database, and bringing an older ledger to today's format."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from domain.kernel.messages import listed
from infra.store.database import Unavailable
from infra.store.read_tables import require_log
from infra.store.tables import event_index, events, merkle_peaks, metadata

# Alembic's revisions, oldest first. Listed here so that a current ledger opens without loading Alembic.
FORMATS = ("1", "2", "3")
_OF_ANY_LOG = {"position", "stream", "version", "topic", "salt", "hash", "state"}
_ENCODING = text("SHOW server_encoding")


def is_current(connection: Connection) -> bool:
    return inspect(connection).has_table("alembic_version") and require_known(connection) == FORMATS[-1]


def require_known(connection: Connection) -> str | None:
    stored: str | None = connection.scalar(text("SELECT version_num FROM alembic_version"))
    if stored is not None and stored not in FORMATS:
        raise Unavailable(
            "The ledger has format {stored}, and this release reads up to {limit}. Upgrade tariff-ledger.",
            stored,
            FORMATS[-1],
        )
    return stored


def require_ledger_or_empty(connection: Connection) -> None:
    """Setting up would otherwise drop another program's table that has the name of one of ours."""
    database = inspect(connection)
    tables = sorted({*database.get_table_names(), *(metadata.tables.keys() & database.get_view_names())})
    if events.name in tables and {column["name"] for column in database.get_columns(events.name)} >= _OF_ANY_LOG:
        return
    if {"alembic_version", event_index.name, merkle_peaks.name} <= set(tables):
        require_log(connection)
    if tables:
        raise Unavailable(
            "The database is neither empty nor a ledger: it has the tables {tables}. Give the ledger an empty one.",
            listed(tables[:5]),
        )
    if connection.dialect.name == "postgresql" and (encoding := connection.scalar(_ENCODING)) != "UTF8":
        raise Unavailable(
            "The database's encoding is {encoding}, and the ledger needs UTF-8. Create it with ENCODING 'UTF8'.",
            encoding,
        )


def migrate(connection: Connection) -> None:
    """Call it under the write lock."""
    from alembic.command import upgrade
    from alembic.config import Config

    require_ledger_or_empty(connection)

    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    upgrade(config, "head")
