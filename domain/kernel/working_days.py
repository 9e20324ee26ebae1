"""Slovak working days."""

from datetime import date, timedelta
from functools import cache


@cache
def nearest_working_day(day: date, step: timedelta) -> date:
    """The day itself, or the first working day in that direction."""
    # Imported here because it is slow to load and few requests need it.
    import holidays

    calendar = holidays.country_holidays("SK")
    while not calendar.is_working_day(day):
        day += step
    return day
