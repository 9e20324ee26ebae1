"""Settings from the environment."""

import os
from pathlib import Path

DEFAULT_FILE = "tariff-ledger.db"


def database_url() -> str:
    return _named_database() or f"sqlite:///{DEFAULT_FILE}"


def has_ledger() -> bool:
    return bool(_named_database()) or Path(DEFAULT_FILE).exists()


def _named_database() -> str:
    return os.environ.get("TARIFF_LEDGER_DB", "").strip()
