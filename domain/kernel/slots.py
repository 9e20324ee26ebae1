"""Quarter-hours as whole numbers: a slot is one, counted from 1970 in UTC."""

from datetime import UTC, date, datetime, timedelta
from functools import lru_cache

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import local, start_of
from domain.kernel.period import DAY, Period

QUARTER_HOUR = timedelta(minutes=15)

_EPOCH = datetime(1970, 1, 1, tzinfo=UTC)


def slot_at(moment: datetime) -> int:
    return (moment - _EPOCH) // QUARTER_HOUR


def slot_starting(moment: datetime, name: str) -> int:
    """Refuses a moment inside a quarter-hour, and names the input."""
    if (moment - _EPOCH) % QUARTER_HOUR:
        raise InvalidInput(
            "{name} must be the beginning of a quarter-hour, not {moment}.", name, moment.isoformat(), field=name
        )
    return slot_at(moment)


def moment_of(slot: int) -> datetime:
    return _EPOCH + QUARTER_HOUR * int(slot)


@lru_cache(maxsize=1024)
def day_of(slot: int) -> date:
    return local(moment_of(slot)).date()


@lru_cache(maxsize=8192)
def first_slot(day: date) -> int:
    return slot_at(start_of(day))


def slots_of(period: Period) -> range:
    return range(first_slot(period.first), first_slot(period.last + DAY))
