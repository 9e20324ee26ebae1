"""Setting up an empty database, and bringing an older ledger to today's format."""

from pathlib import Path

from sqlalchemy import Connection, inspect, text

from infra.store.database import Unavailable
from infra.store.tables import events

# Alembic's revisions, oldest first. Listed here so that a current ledger opens without loading Alembic.
FORMATS = ("1",)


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


def migrate(connection: Connection) -> None:
    """Call it under the write lock."""
    from alembic.command import upgrade
    from alembic.config import Config

    tables = inspect(connection)
    if tables.has_table(events.name) and "stream" not in {column["name"] for column in tables.get_columns(events.name)}:
        raise Unavailable("The database has a table `events` that is not a ledger's. Give the ledger an empty one.")
    config = Config(attributes={"connection": connection})
    config.set_main_option("script_location", str(Path(__file__).parent / "migrations").replace("%", "%%"))
    upgrade(config, "head")
