"""Where the ledger is."""

import os
from pathlib import Path

DEFAULT_FILE = "tariff-ledger.db"


def database_url() -> str:
    return os.environ.get("TARIFF_LEDGER_DB", "").strip() or f"sqlite:///{DEFAULT_FILE}"


def has_ledger() -> bool:
    """A database server is taken to have one."""
    url = database_url()
    return not url.startswith("sqlite:///") or Path(url.removeprefix("sqlite:///").partition("?")[0]).exists()
