"""A read-only copy of the database, used for the positions that it has reached."""

import time
from contextlib import suppress

from sqlalchemy import bindparam, select

from infra.store.application import LedgerApplication
from infra.store.database import Unavailable, open_engine
from infra.store.tables import merkle_peaks

RETRY_SECONDS = 10

_NODE = select(merkle_peaks.c.hash).where(merkle_peaks.c.position == bindparam("position"))


class Replica:
    def __init__(self, url: str, connections: int) -> None:
        self.engine = open_engine(url, "TARIFF_LEDGER_REPLICA_DB", connections)
        self._away_until = 0.0

    def connect(self, primary: LedgerApplication) -> LedgerApplication | None:
        """Connect to the replica. None while it is away: the primary then answers."""
        if time.monotonic() >= self._away_until:
            try:
                return LedgerApplication(self.engine.connect(), primary.cache)
            except Unavailable:
                self._away_until = time.monotonic() + RETRY_SECONDS
        return None


def has_reached(replica: LedgerApplication, primary: LedgerApplication, position: int) -> bool:
    """Whether the replica has the primary's event at a position.

    Hashes are compared, so another ledger's copy is never read.
    """
    if replica.connection.invalidated:
        return False
    with suppress(Unavailable):
        there = replica.connection.scalar(_NODE, {"position": position})
        return there is not None and there == primary.connection.scalar(_NODE, {"position": position})
    return False
