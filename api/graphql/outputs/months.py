"""kWh and invoiced amounts by month."""

from datetime import date
from decimal import Decimal

from api.graphql.access import READERS, open_to
from api.graphql.described import about
from projections.billing.months import MonthTotals

LAST_MONTHS = "The twelve months up to the last that has meter data or an invoice."


@open_to(READERS, "What was used in a month, and what was invoiced for it.")
class MonthTotal:
    month: date = about("Its first day.")
    kwh: Decimal | None = about("Of the days of supply that have meter data. Null if none has.")
    points_unread: int = about("How many metered points lack data for some of its days. `kwh` leaves those out.")
    net: Decimal = about("Invoiced for its days, with the notes, without VAT. A longer line counts by its days.")


def months_of(totals: MonthTotals) -> list[MonthTotal]:
    return [MonthTotal(**vars(each)) for each in totals]
