"""A made-up network of today for the demo: a dozen tenants, and the last year of their advances and invoices."""

import json
from collections.abc import Iterator
from datetime import date, datetime, time
from io import BytesIO
from itertools import groupby
from operator import itemgetter
from typing import Any

from api.history import import_history
from domain.kernel.local_time import BRATISLAVA
from domain.kernel.period import DAY, first_of_month, months_between
from infra.commands.advances import IssueAdvanceInvoice, issue_advance_invoice, undocumented
from infra.ledger import Session
from infra.store.writer import Origin

NETWORK = "sample-park"
CORRECTED = "UNIT-02"

Line = tuple[date, str, dict[str, Any]]
"""The day on which it is recorded, a mutation, and its input."""

_DECISION = """
number = "0000/{year}/E"
network = "{network}"
operator = "Ukážkový park: all prices are made up"
issued_on = {issued_on}
valid_from = {year}-01-01
valid_to = {last_year}-12-31
based_on = "decree-154-2024"

[parts.A]
nn.losses = "10 €/MWh"
exceedance.rk_price = "30 €/kW"
exceedance.mrk_price = "90 €/kW"
reactive_supply.capacitive = "20 €/MVArh"

[parts.A.rates.C2-X3]
clause = "A.III.a"
voltage = "NN"
distribution = "30 €/MWh"
per_amp = "0,25 €/A"
per_kw = "1 €/kW"
power_factor_share = "100 %"
"""
# A trade, its breaker's amperes, its kWh in a month, its billing cycle, and its price list.
_TENANTS = (
    ("potraviny", 160, 21000, "MONTHLY", "SHOPS"),
    ("kaviareň", 40, 2400, "MONTHLY", "SHOPS"),
    ("práčovňa", 80, 6200, "MONTHLY", "NIGHT"),
    ("lekáreň", 32, 1300, "MONTHLY", "SHOPS"),
    ("zlievareň zvonov", 125, 14000, "MONTHLY", "SHOPS"),
    ("banka", 50, 2900, "MONTHLY", None),
    ("posilňovňa", 63, 4100, "MONTHLY", None),
    ("optika", 25, 700, "QUARTERLY", "SHOPS"),
    ("kvetinárstvo", 25, 550, "QUARTERLY", "SHOPS"),
    ("čistiareň", 32, 1700, "QUARTERLY", "NIGHT"),
    ("trafika", 20, 260, "YEARLY", "SHOPS"),
    ("kľúčová služba", 16, 140, "YEARLY", None),
)


def record_year(session: Session, actor: str) -> None:
    """Record the demo's history, from the same quarter a year ago up to yesterday.

    Each day's facts are recorded as of that day.
    """
    today = session.day_of(None)
    first = first_of_month(today, -12 - (today.month - 1) % 3)
    months = [first_of_month(first, step) for step in range(months_between(first, today) + 1)]
    lines = [*_network(first, today), *_tenants(first), *(line for month in months for line in _month(first, month))]
    with session.writing():
        for day, same in groupby(sorted((line for line in lines if line[0] < today), key=itemgetter(0)), itemgetter(0)):
            moment = datetime.combine(day, time(9), BRATISLAVA)
            text = (json.dumps({"recordedAt": moment, "do": do, "input": given}, default=str) for _, do, given in same)
            import_history(session, BytesIO("\n".join(text).encode()), "the demo's year", actor)
            for _, advance in list(undocumented(session.at(), NETWORK)):
                command = IssueAdvanceInvoice(advance=advance.position)
                issue_advance_invoice(session, command, Origin(actor, stated_time=moment))


def _network(first: date, today: date) -> Iterator[Line]:
    eve, since, own = first - DAY * 5, {"from": date(first.year, 1, 1)}, {"network": NETWORK}
    issued_on = date(first.year - 1, 12, 1)
    toml = _DECISION.format(year=first.year, last_year=today.year + 1, network=NETWORK, issued_on=issued_on)
    yield eve, "recordDecision", {"toml": toml}
    yield eve, "recordVatRate", {"from": "2025-01-01", "percent": 23}
    yield eve, "recordVatRate", {"from": "2025-01-01", "percent": 19, "bundled": True}
    operator = _party("Ukážkový park, s.r.o.", 0) | {
        "iban": "SK5000000000000000000001",
        "series": 1,
        "register": "Obchodný register, oddiel Sro, vložka č. 0000/L",
        "email": "energia@example.org",
        "phone": "+421 000 000 000",
        "website": "https://example.org",
        "qualityStandardsUrl": "https://example.org/standardy-kvality",
        "invoiceText": "Zmluva je uzavretá na dobu neurčitú.\n"
        "Reklamácie, mimosúdne riešenie sporov a zmena dodávateľa: https://example.org/prava\n"
        "Pôvod elektriny a porovnanie ponúk: https://example.org/elektrina",
    }
    yield eve, "recordOperator", own | operator
    yield (
        eve,
        "recordLevy",
        own | since | {"code": "NJF", "name": "Odvod do Národného jadrového fondu", "eurPerMwh": "3.27"},
    )
    bundled = own | since | {"withElectricityOnly": True}
    excise = {"code": "EXCISE", "name": "Spotrebná daň", "eurPerMwh": "1.32", "sparesHouseholds": True}
    yield eve, "recordLevy", bundled | excise
    for year in range(first.year, today.year + 2):
        days, rise = {"from": date(year, 1, 1), "to": date(year, 12, 31)}, year - first.year
        yield (
            eve,
            "recordLevy",
            bundled | days | {"code": "TPS", "name": "Prevádzkovanie systému", "eurPerMwh": 10 + rise},
        )
        yield eve, "recordLevy", bundled | days | {"code": "TSS", "name": "Systémové služby", "eurPerMwh": 5 + rise}
        for code, name, prices in (
            ("SHOPS", "Obchod", {"total": 100 + 10 * rise}),
            ("NIGHT", "Deň a noc", {"vt": 120 + 10 * rise, "nt": 80}),
        ):
            yield (
                eve,
                "recordPriceList",
                own | days | {"code": code, "name": name, "eurPerMwh": prices, "monthlyFee": 2},
            )


def _tenants(first: date) -> Iterator[Line]:
    eve = first - DAY * 4
    for number, (trade, amps, _, cycle, price_list) in enumerate(_TENANTS, 1):
        customer, start = f"tenant-{number:02}", {"point": _point(number), "from": first}
        terms = {"voltage": "NN", "metering": "C", "rate": "C2-X3", "breaker": {"phases": 3, "amps": amps}}
        ids = {"id": _point(number), "network": NETWORK, "customer": customer}
        yield eve, "connectPoint", {**ids, "from": first, "billing": cycle, **terms}
        yield eve, "recordCustomer", {"customer": customer, **_party(f"Ukážka – {trade}, s.r.o.", number)}
        yield eve, "installMeter", start | {"serial": f"E-{7000 + number}", "dials": {"vt": 0, "nt": 0}}
        if price_list:
            yield eve, "assignPriceList", start | {"code": price_list}
    yield eve, "assignLevy", {"point": _point(5), "from": first, "code": "EXCISE", "exempt": True}


def _month(first: date, month: date) -> Iterator[Line]:
    after, count = first_of_month(month, 1), months_between(first, month) + 1
    for number, (_, _, kwh, cycle, price_list) in enumerate(_TENANTS, 1):
        point = {"point": _point(number)}
        if cycle != "MONTHLY":
            amount = kwh * (21 if price_list else 11) // 1000 * 10 + 20
            yield (
                month + DAY * 9,
                "recordAdvance",
                point | {"month": month, "amount": amount, "paidOn": month + DAY * 8},
            )
        used = sum(kwh * (90 + (step * 7 + number * 3) % 23) // 100 for step in range(count))
        dials = {"vt": used * 7 // 10, "nt": used * 3 // 10}
        reading = point | {"on": after - DAY, "dials": dials}
        if (point["point"], count) == (CORRECTED, 10):
            yield after + DAY, "recordReading", reading | {"dials": dials | {"vt": dials["vt"] + 900}}
            yield (
                after + DAY * 15,
                "recordReading",
                reading | {"reason": "A photograph of the meter shows 900 kWh less"},
            )
            yield after + DAY * 16, "issueDueNotes", {"network": NETWORK, "reason": "Chybný odpočet elektromera"}
        else:
            yield after + DAY, "recordReading", reading
    yield after + DAY * 4, "issueDueInvoices", {"network": NETWORK}


def _point(number: int) -> str:
    return f"UNIT-{number:02}"


def _party(name: str, number: int) -> dict[str, Any]:
    """A VAT number must be a multiple of 11."""
    tax_id = str(9999999999 - 11 * (10 + number))
    address = {"street": f"Ukážková {number + 10}", "postcode": "010 01", "city": "Žilina"}
    return {"name": name, **address, "ico": f"{100 + number:08}", "dic": tax_id, "icDph": f"SK{tax_id}"}
