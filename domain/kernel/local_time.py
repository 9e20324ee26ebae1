"""Days begin and end in Bratislava."""

from datetime import UTC, date, datetime, time
from zoneinfo import ZoneInfo

BRATISLAVA = ZoneInfo("Europe/Bratislava")


def start_of(day: date) -> datetime:
    """The moment at which a day begins in Bratislava. It is in UTC, where differences between moments are real time."""
    return datetime.combine(day, time.min, BRATISLAVA).astimezone(UTC)


def local(moment: datetime) -> datetime:
    return moment.astimezone(BRATISLAVA)
