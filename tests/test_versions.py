"""What is stored carries a version. These fail when the thing changes and its version does not."""

import json
import shutil
from decimal import Decimal

import pytest

from api.graphql.errors import Refusal
from domain.charges.line import ChargeKind
from domain.invoicing.events import Document
from domain.invoicing.layouts import Layout
from domain.kernel.events import of_kind
from infra.ledger import Ledger
from infra.store import tables
from infra.store.schema import FORMATS
from infra.store.summaries import content_of
from projections.billing.bill import CALCULATION
from tests import support, today
from tests.make_fixture import FIXTURES
from tests.support import breaker, rk

TRANSFORMER = {"kva": 400, "primaryKv": 22, "sheets": "OLD", "lossPercent": 4}
MEASURED = {"metering": "A", "breaker": breaker(100)}
POINTS = [
    *(support.POLUS, support.CMC_NN, support.GEON, support.ISTROCHEM_NN, support.HYDRO_NN, today.SHOP),
    *(each | MEASURED for each in (support.POLUS, support.CMC_NN, support.ISTROCHEM_NN, support.HYDRO_NN, today.SHOP)),
    *(
        each | more
        for each in (support.CMC_VN, support.ISTROCHEM_VN, support.HYDRO_VN, today.WORKS)
        for more in ({}, {"transformer": TRANSFORMER, "rk": rk(650, 1)}, {"generator": {"installedKw": 4000}})
    ),
    support.CMC_VN | {"reservedTransformer": True},
    support.CMC_NN | {"metering": "NONE", "rate": "C9", "breaker": None, "installedWatts": 95},
]


def hold(name, version, found, advice):
    """Compare with the golden file of this version. A new version writes its file, and fails once to say so."""
    path, found = FIXTURES / "versions" / f"{name}-{version}.json", json.loads(json.dumps(found))
    if not path.exists():
        for earlier in path.parent.glob(f"{name}-*.json"):
            earlier.unlink()
        rows = (f"{json.dumps(key)}: {json.dumps(value)}" for key, value in found.items())
        path.write_text("{\n" + ",\n".join(rows) + "\n}\n")
        pytest.fail(f"Wrote {path.name}. Read it, and commit it.")
    assert found == json.loads(path.read_text()), advice


def bills_of(clerk, point, kind):
    """A part month, a month over the RK, and a month over the MRK, also in a trial where there is one."""
    year, is_measured = kind["from"][:4], kind["metering"] == "A"
    clerk.connect(kind, point, since=f"{year}-03-11")
    if kind["network"] == today.PARK:
        clerk.change("assignPriceList", f"{year}-04-01", point, code="SHOPS")
    scale, found = 1 if kind["voltage"] == "VN" else Decimal("0.07"), {}
    for period, peak in ((f"{year}-03-11..{year}-03-31", 333), (f"{year}-04", 777), (f"{year}-05", 1111)):
        more = {"peakKw": str(peak * scale), "inductiveKvarh": 55 * peak, "capacitiveKvarh": 13} if is_measured else {}
        if kind["metering"] != "NONE":
            clerk.use(period, 101 * peak, point, **more)
        found[f"{point} {period}"] = clerk.charges(period, point)
    try:
        clerk.over("grantTrial", f"{year}-04..{year}-05", point)
    except Refusal:
        return found
    return found | {f"{point} in trial": clerk.charges(f"{year}-04..{year}-05", point)}


def test_the_same_events_give_the_same_bills_until_the_calculation_is_raised(park):
    today.levy(park, "2024-01-01", 10)
    found = {}
    for number, kind in enumerate(POINTS):
        found |= bills_of(park, f"{kind['network']}-{number}", kind)
    assert {kind for charges in found.values() for kind in charges} == {kind.name for kind in ChargeKind}
    hold("calculation", CALCULATION, found, "Raise CALCULATION, so that `rebill` computes earlier invoices again.")


def test_the_same_quarter_hours_give_the_same_summaries_until_the_format_is_raised(clerk):
    clerk.connect(support.CMC_VN)
    values = [number * 37 % 501 for number in range(300)]
    clerk.load("2020-03-28T12:00:00+01:00", values, inductiveKvar=values[::-1], capacitiveKvar=[3] * 300)
    clerk.load("2020-03-29T01:30:00+01:00", [999] * 4, reason="Misread")
    clerk.load("2020-03-31T22:00:00+02:00", [777] * 12, estimated=True)
    with clerk.ledger.engine.connect() as connection:
        rows = connection.execute(tables.profile_months.select().order_by("position")).all()
    found = {f"{number} {row.month}": content_of(row.summary) for number, row in enumerate(rows)}
    hold("summaries", FORMATS[-1], found, "Add a stored format, so that the summaries are rebuilt.")


def test_each_layout_is_held_by_the_documents_of_a_stored_ledger(tmp_path):
    held = set()
    for path in FIXTURES.glob("*/ledger.db"):
        with (
            Ledger(f"sqlite:///{shutil.copy(path, tmp_path / path.parent.name)}") as ledger,
            ledger.session() as session,
        ):
            held |= {event.fact.layout for batch in session.app.replay() for event in of_kind(Document, batch)}
    assert held == set(Layout), "run: python -m tests.make_fixture"
