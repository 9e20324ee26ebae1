"""Where the ledger is."""

import os
from pathlib import Path

DEFAULT_FILE = "tariff-ledger.db"
_SQLITE = "sqlite:///"


def named_database() -> str | None:
    return os.environ.get("TARIFF_LEDGER_DB", "").strip() or None


def database_url(*, absolute: bool = False) -> str:
    url = named_database() or _SQLITE + DEFAULT_FILE
    return f"{_SQLITE}{Path(url.removeprefix(_SQLITE)).absolute()}" if absolute and url.startswith(_SQLITE) else url


def replica_url() -> str | None:
    return os.environ.get("TARIFF_LEDGER_REPLICA_DB", "").strip() or None


def is_there(url: str) -> bool:
    """A database server is taken to have a ledger."""
    return not url.startswith(_SQLITE) or Path(url.removeprefix(_SQLITE).partition("?")[0]).exists()


def has_ledger() -> bool:
    return is_there(database_url())
