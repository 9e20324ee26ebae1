"""Random tenants of today, against a plain calculation that goes day by day."""

from calendar import monthrange
from datetime import date, timedelta
from decimal import Decimal
from fractions import Fraction
from itertools import groupby
from math import floor
from random import Random

import pytest

from tests import today
from tests.support import nodes, run_here

MONTHS = [date(2024, 11, 1), date(2024, 12, 1), date(2025, 1, 1), date(2025, 2, 1)]
DAYS = [MONTHS[0] + timedelta(days) for days in range(120)]
KWH_A_DAY = 37


def half_up(amount):
    return Decimal(floor(amount * 100 + Fraction(1, 2))) / 100


def on(day, changes):
    return max(((since, value) for since, value in changes.items() if since <= day), default=(None, None))


def expected(prices, fees, levies, lists, statuses):
    """Each day gets the record that prices it. Days in a row with the same record are a line."""

    def electricity(day):
        return (code := on(day, lists)[1]) and (code, *on(day, prices[code]))

    def levy(day):
        status = on(day, statuses)[1] or ""
        return on(day, lists)[1] and status != "exempt" and (status, *on(day, levies[status]))

    sums = {"ELECTRICITY": 0, "ELECTRICITY_FEE": 0, "LEVY": 0}
    for kind, record_on in (("ELECTRICITY", electricity), ("LEVY", levy)):
        for record, days in ((record, list(days)) for record, days in groupby(DAYS, record_on) if record):
            sums[kind] += half_up(Fraction(record[2]) * KWH_A_DAY * len(days) / 1000)
            if kind == "ELECTRICITY":
                months = sum(Fraction(1, monthrange(day.year, day.month)[1]) for day in days)
                sums["ELECTRICITY_FEE"] += half_up(months * Fraction(fees[record[0]]))
    return {kind: f"{amount:.2f}" for kind, amount in sums.items() if amount}


@pytest.mark.parametrize("seed", range(3))
def test_lines_and_vat_add_up_whatever_the_prices_advances_and_corrections(park, seed):
    random = Random(seed)

    def dated():
        return {day: f"{random.uniform(1, 200):.3f}" for day in (DAYS[0], *random.sample(DAYS, 2))}

    prices, fees, levies = {"A": dated(), "B": dated()}, {"A": "1.99", "B": "4.35"}, {"": dated(), "2": dated()}
    for code, by_day in prices.items():
        for day, price in by_day.items():
            today.price_list(park, str(day), {"total": price}, code, monthlyFee=fees[code])
    for group, by_day in levies.items():
        for day, price in by_day.items():
            today.levy(park, str(day), price, group=group or None, withElectricityOnly=True)
    for point in "PQRS":
        park.connect(today.SHOP, point, str(DAYS[0]), billing=random.choice(["MONTHLY", "QUARTERLY"]))
        park.do("disconnectPoint", point=point, lastDay=str(DAYS[-1]))
        park.use("2024-11..2025-02", KWH_A_DAY * len(DAYS), point)
        lists = {month: random.choice(["A", "A", "B", None]) for month in random.sample(MONTHS, 3)}
        statuses = {month: random.choice(["", "2", "exempt"]) for month in random.sample(MONTHS, 2)}
        for month, code in lists.items():
            park.change("assignPriceList", str(month), point, code=code)
        for month, status in statuses.items():
            group = "2" if status == "2" else None
            park.change("assignLevy", str(month), point, code="TPS", group=group, exempt=status == "exempt")
        found = park.charges("2024-11..2025-02", point)
        for kind in ("CAPACITY", "DISTRIBUTION", "LOSSES"):
            del found[kind]
        assert found == expected(prices, fees, levies, lists, statuses)
        for month in random.sample(MONTHS, 3):
            today.advance(park, f"{month:%Y-%m}", f"{random.uniform(1, 500):.2f}", point)
    park.issue("issueDueInvoices", "position", network=today.PARK)
    for point in "PQ":
        park.use("2024-11..2025-02", random.randrange(20000), point, reason="Read again")
    assert park.issue("issueDueNotes", "skipped { code }", reason="Read again") == {"skipped": []}

    documents = nodes(park.ask(f"{{ invoices(first: 99) {{ edges {{ node {{ {today.SUMS} }} }} }} }}")["invoices"])
    final = [each for each in documents if each["kind"] != "ADVANCE"]
    for name in ("net", "vat"):
        # Each euro is declared once: by an advance's document or by a later one.
        declared = sum(Decimal(row[name]) for each in documents for row in each["vatSummary"])
        assert declared == sum(Decimal(each[name]) for each in final)
    for each in final:
        assert Decimal(each["payable"]) == sum(Decimal(row["net"]) + Decimal(row["vat"]) for row in each["vatSummary"])
    assert f"computed again: {len(documents)}" in run_here(str(park.ledger.engine.url), "verify").stdout
