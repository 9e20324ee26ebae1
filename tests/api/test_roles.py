import pytest

from infra.tokens import Caller, Role
from tests.support import POLUS, Clerk, refused


@pytest.fixture
def tenant(clerk):
    """The second tenant of P, from July 2020."""
    clerk.connect(POLUS)
    clerk.connect(POLUS, "OTHER")
    clerk.use("2020-01..2020-06", 1111)
    clerk.change("changeCustomer", "2020-07-01", customer="second")
    clerk.use("2020-07..2020-12", 2222)
    return Clerk(clerk.ledger, Caller("second", Role.CUSTOMER, "second"))


def test_only_an_operator_writes(clerk, tenant):
    for caller in (tenant, Clerk(clerk.ledger, Caller("audit", Role.INVESTIGATOR))):
        with refused("FORBIDDEN"):
            caller.use("2021", 1)


def test_a_customer_sees_only_their_own_points(tenant):
    assert tenant.point("id", "OTHER") is None
    for arguments, expected in (("first: 9", [{"node": {"id": "P"}}]), ('customer: "customer-1"', [])):
        assert (
            tenant.ask(f"{{ supplyPoints({arguments}) {{ edges {{ node {{ id }} }} }} }}")["supplyPoints"]["edges"]
            == expected
        )
    with refused("FORBIDDEN"):
        tenant.ask("{ events { edges { cursor } } }")
    with refused("FORBIDDEN"):
        tenant.point("findings { message }")
    with refused("NOT_FOUND"):
        tenant.ask('{ mayChange(change: {changeMrk: {point: "OTHER", from: "2021-01-01", kw: 5}}) { allowed } }')


def test_a_customer_sees_nothing_of_an_earlier_tenant(tenant):
    assert tenant.charges("2020-07..2020-12")["DISTRIBUTION"] == "123.81"
    with refused("FORBIDDEN"):
        tenant.bill("2020-01..2020-06")
    assert tenant.terms("2020-06-30", "rate") is None
    seen = tenant.point(
        """supplies { customer from } history { edges { node { summary } } }
        bill(from: "2020-07-01", to: "2020-12-31") { lines { sources { summary } } }"""
    )
    assert "2222" in str(seen)
    assert "1111" not in str(seen)
    assert "customer-1" not in str(seen)


def test_looking_back_does_not_reopen_days_that_proved_to_be_anothers(clerk, tenant):
    before = clerk.head
    clerk.change("changeCustomer", "2020-10-01", customer="third")
    with refused("FORBIDDEN"):
        tenant.bill("2020-07..2020-12", position=before)
