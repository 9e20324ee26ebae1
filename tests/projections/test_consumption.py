"""What a portal shows of a point: its use, its meters, and how many of each thing there are."""

import pytest
from sqlalchemy import event

from api.graphql.context import Context
from infra.auth.tokens import Caller, Role
from infra.settings import Limits
from tests.support import CMC_NN, CMC_VN, POLUS, Clerk, answer_to_query, days, nodes, refused

HOME = """{ supplyPoints { totalCount edges { node { id dataUntil meters { serial }
  consumption(from: "2020-01-01", to: "2020-12-31", by: MONTH) { kwh }
  invoices(first: 12, newestFirst: true) {
    totalCount edges { node { number pdfUrl correctionDue { net } } } } } } } }"""


def used(clerk, period, by="MONTH"):
    first, last = days(period)
    found = clerk.point(f'consumption(from: "{first}", to: "{last}", by: {by}) {{ kwh estimated }}')["consumption"]
    return [tuple(each.values()) for each in found]


def test_a_total_is_shared_out_and_adds_up(clerk):
    clerk.connect(POLUS)
    clerk.use("2020-01", 100)
    clerk.use("2020-02-01..2020-03-10", 390)
    assert used(clerk, "2020-01..2020-03") == [("100", False), ("290", True), (None, False)]
    assert sum(round(float(kwh) * 1000) for kwh, _ in used(clerk, "2020-01", "DAY")) == 100_000
    assert clerk.point("dataUntil") == {"dataUntil": "2020-03-10"}
    with refused("INVALID_INPUT", field="by"):
        used(clerk, "2020", "QUARTER_HOUR")
    with refused("LIMIT_EXCEEDED"):
        used(clerk, "2000..2020")


def test_a_day_of_quarter_hours_counts_only_when_it_is_whole(clerk):
    clerk.connect(CMC_VN)
    assert clerk.point("dataUntil") == {"dataUntil": None}
    clerk.load("2020-01-01T00:00:00+01:00", [4] * (96 * 2 + 50))
    assert used(clerk, "2020-01-02..2020-01-03", "DAY") == [("96", False), (None, False)]
    assert clerk.point("dataUntil") == {"dataUntil": "2020-01-02"}


def test_a_tenant_gets_their_own_days_of_the_meters(clerk):
    clerk.connect(POLUS, customer="before")
    clerk.change("installMeter", "2020-01-01", serial="OLD", dials={"total": 0})
    clerk.change("changeCustomer", "2020-02-01", customer="tenant")
    clerk.change(
        "installMeter", "2020-03-01", serial="NEW", dials={"total": 0}, multiplier=2, removedDials={"total": 60}
    )
    clerk.change("changeCustomer", "2020-04-01", customer="after")
    for day, dial in (("2020-01-31", 31), ("2020-03-31", 5), ("2020-04-30", 9)):
        clerk.do("recordReading", point="P", on=day, dials={"total": dial})
    tenant = clerk.as_customer("tenant")
    assert tenant.point("dataUntil meters { serial from to readings { total } }") == {
        "dataUntil": "2020-03-31",
        "meters": [
            {"serial": "OLD", "from": "2020-02-01", "to": "2020-02-29", "readings": [{"total": "60"}]},
            {"serial": "NEW", "from": "2020-03-01", "to": "2020-03-31", "readings": [{"total": "0"}, {"total": "5"}]},
        ],
    }
    assert used(tenant, "2020-02..2020-03") == [("29", False), ("10", False)]
    assert used(tenant, "2020-03..2020-04") == [("10", False), (None, False)]
    with refused("FORBIDDEN"):
        used(tenant, "2020-04")


@pytest.fixture
def invoiced(clerk):
    """Gives a customer this many more points, each with three invoices."""
    clerk.vat()

    def add(points, kind=POLUS, customer="customer-1"):
        for point in points:
            clerk.connect(kind, point, customer=customer)
            clerk.use("2020", 1200, point)
            for month in "123":
                clerk.invoice(f"2020-0{month}", point)

    return add


def test_a_home_page_fits_the_cost_limit_in_a_fixed_number_of_queries(clerk, invoiced):
    statements = []
    event.listen(clerk.ledger.engine, "before_cursor_execute", lambda *called: statements.append(called[2]))

    def queries(count):
        statements.clear()
        with clerk.ledger.session() as session:
            answer = answer_to_query(Context(session, Caller("c", Role.CUSTOMER, "customer-1"), limits=Limits()), HOME)
        assert (answer["data"]["supplyPoints"]["totalCount"], answer.get("errors")) == (count, None)
        return len(statements)

    invoiced("AB")
    few = queries(2)
    invoiced("CDEFGHIJ")
    assert queries(10) == few <= 20


def test_each_caller_counts_what_they_can_page_through(clerk, invoiced):
    invoiced("AB")
    invoiced("C", CMC_NN, "other")
    clerk.retract(clerk.connect(POLUS, "GONE"))
    clerk.retract(clerk.connect(POLUS, "MOVED"))
    clerk.connect(CMC_NN, "MOVED")
    confined = Clerk(clerk.ledger, Caller("o", Role.INVESTIGATOR, networks=frozenset(["cmc-detva"])))
    lists = ['supplyPoints(network: "cmc-detva")', f'supplyPoints(network: "{POLUS["network"]}")', "supplyPoints"]
    lists += ['supplyPoints(search: "o")', "invoices", 'invoices(from: "2020-03-01")', 'invoices(customer: "other")']
    for caller in (clerk, confined, clerk.as_customer("customer-1")):
        for name in lists:
            found = caller.ask(f"{{ page: {name} {{ totalCount edges {{ cursor }} }} }}")["page"]
            assert found["totalCount"] == len(found["edges"]), name


def test_a_points_invoices_are_paged_from_the_newest(clerk, invoiced):
    invoiced("P")
    page = "invoices(first: 2, newestFirst: true%s) { totalCount pageInfo { endCursor } edges { node { to } } }"
    first = clerk.point(page % "")["invoices"]
    rest = clerk.point(page % f', after: "{first["pageInfo"]["endCursor"]}"')["invoices"]
    assert [each["to"][5:7] for each in nodes(first) + nodes(rest)] == ["03", "02", "01"]
    assert rest["totalCount"] == 3
