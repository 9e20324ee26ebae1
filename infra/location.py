"""Where the ledger is."""

import os
from pathlib import Path
from urllib.parse import unquote

DEFAULT_FILE = "tariff-ledger.db"
_SQLITE = "sqlite:///"


def named_database() -> str | None:
    return os.environ.get("TARIFF_LEDGER_DB", "").strip() or None


def database_url(*, absolute: bool = False) -> str:
    url = named_database() or _SQLITE + DEFAULT_FILE
    if absolute and (file := sqlite_file(url)):
        return sqlite_url(file.absolute()) + "".join(url.partition("?")[1:])
    return url


def sqlite_url(file: Path) -> str:
    return _SQLITE + str(file).replace("%", "%25").replace("?", "%3F")


def sqlite_file(url: str) -> Path | None:
    """The file that an SQLite URL names. A % is an escape, unless only the folder with it in its name exists."""
    if not url.startswith(_SQLITE):
        return None
    written = url.removeprefix(_SQLITE).partition("?")[0]
    literal, decoded = Path(written), Path(unquote(written))
    return literal if literal.parent.exists() and not decoded.parent.exists() else decoded


def replica_url() -> str | None:
    return os.environ.get("TARIFF_LEDGER_REPLICA_DB", "").strip() or None


def is_there(url: str) -> bool:
    """A database server is taken to have a ledger."""
    return (file := sqlite_file(url)) is None or file.exists()


def has_ledger() -> bool:
    return is_there(database_url())
