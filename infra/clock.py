"""The wall clock, and the ledger's way of storing a moment."""

from datetime import UTC, datetime, timedelta

TICK = timedelta(microseconds=1)
_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def now() -> datetime:
    return datetime.now(UTC)


def to_ticks(moment: datetime) -> int:
    """Whole microseconds since 1970: exact, and the same in every database."""
    return (moment - _EPOCH) // TICK


def from_ticks(ticks: int) -> datetime:
    return _EPOCH + TICK * ticks
