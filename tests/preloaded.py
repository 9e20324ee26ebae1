"""What `tests/processes.py` loads once, so that no process of a test has to."""

import gc
from importlib import import_module

from infra.decisions.reader import bundled
from infra.locale.catalogue import catalogue

for name in ("api.http.running", "api.cli.operate", "api.history", "alembic.command", "psycopg", "tests.support"):
    import_module(name)
bundled("0152/2020/E")
for code in ("sk", "en"):
    catalogue(code, "console")
gc.freeze()
