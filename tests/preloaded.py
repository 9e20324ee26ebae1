"""What `tests/processes.py` loads once, so that no process of a test has to."""

import gc
from importlib import import_module

from infra.decisions.reader import bundled
from infra.locale.catalogue import catalogue

gc.disable()
LATE_IMPORTS = "alembic.command", "psycopg", "anyio._backends._asyncio", "uvicorn.protocols.websockets.auto"
for name in ("api.cli.operate", "api.history", "tests.support", "uvicorn.protocols.http.auto", *LATE_IMPORTS):
    import_module(name)
bundled("0152/2020/E")
for code in ("sk", "en"):
    catalogue(code, "console")
gc.freeze()
gc.enable()
