"""What a customer asks for, and what an operator makes of it."""

from datetime import UTC, datetime

import pytest

from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from tests.support import CMC_VN, POLUS, Clerk, nodes, refused

REQUEST = "id state reason note submittedOn recorded { position reason data }"


@pytest.fixture
def tenant(clerk):
    clerk.connect(POLUS)
    clerk.change("installMeter", "2020-01-01", serial="M1", dials={"total": 7777})
    return clerk.as_customer("customer-1")


def submit(customer, key=None, **values):
    return customer.issue("submitRequest", REQUEST, key, **values)


def reading(day, dial, point="P", **more):
    return {"point": point, "on": day, "dials": {"total": dial}, **more}


def decide(clerk, request, approve=True, key=None, **more):
    return clerk.issue("decideRequest", REQUEST, key, id=request["id"], approve=approve, **more)


def test_a_reading_counts_once_it_is_approved_and_is_recorded_once(clerk, tenant):
    first, second = (submit(tenant, reading=reading("2020-01-31", 7877)) for _ in range(2))
    with refused("DATA_MISSING"):
        clerk.bill("2020-01")
    before, approved = clerk.head, decide(clerk, first, key="k")
    assert decide(clerk, first, key="k") == approved
    assert decide(clerk, second)["recorded"] == approved["recorded"]
    assert (approved["recorded"]["position"], clerk.lines("2020-01", "LOSSES")[0]["quantity"]) == (before + 1, "100")
    then = tenant.ask(
        f'{{ request(id: "{first["id"]}", asOf: {{position: {before}}}) {{ state recorded {{ type }} }} }}'
    )
    assert then == {"request": {"state": "PENDING", "recorded": None}}


def test_a_request_that_has_ended_is_final(clerk, tenant):
    rejected, withdrawn = (submit(tenant, reading=reading("2020-01-31", dial)) for dial in (7800, 7900))
    assert decide(clerk, rejected, False, reason="No photograph")["reason"] == "No photograph"
    assert tenant.issue("withdrawRequest", "state", id=withdrawn["id"]) == {"state": "WITHDRAWN"}
    for request in (rejected, withdrawn):
        with refused("CONFLICT", "final"):
            decide(clerk, request)
        with refused("CONFLICT", "final"):
            tenant.issue("withdrawRequest", "state", id=request["id"])
    with refused("CONFLICT", "cannot be retracted"):
        clerk.retract(clerk.head)


def test_approval_is_under_the_rules_as_they_then_stand(clerk, tenant):
    lower, other, late = (
        submit(tenant, reading=reading(f"2020-0{month}-28", 7800, reason="Read")) for month in (2, 1, 5)
    )
    clerk.do("recordReading", **reading("2020-01-28", 7900))
    clerk.change("changeCustomer", "2020-05-01", customer="next")
    for request, code, saying in (
        (lower, "INVALID_INPUT", "lower"),
        (other, "CONFLICT", "reason"),
        (late, "CONFLICT", "no longer"),
    ):
        with refused(code, saying):
            decide(clerk, request)
    assert clerk.ask("{ requests(state: PENDING) { totalCount } }") == {"requests": {"totalCount": 3}}
    assert (
        decide(clerk, other, reason="Pani Vzorová is right")["recorded"]["reason"] == f"Žiadosť / request {other['id']}"
    )


def test_a_term_runs_from_the_submission(url):
    now = [datetime(2020, 3, 10, 9, tzinfo=UTC)]
    with Ledger(url, lambda: now[0]) as ledger:
        (clerk := Clerk(ledger)).do("recordDecision", bundled="0152/2020/E")
        clerk.connect(CMC_VN)
        tenant = clerk.as_customer("customer-1")
        higher = {"point": "P", "from": "2020-04-01", "rk": CMC_VN["rk"] | {"kw": CMC_VN["mrkKw"]}}
        in_time = submit(tenant, change={"changeRk": higher})
        now[0] = datetime(2020, 4, 2, 9, tzinfo=UTC)
        with refused("AGAINST_DECISION", "not on 2020-04-02", earliest="2020-05-01"):
            submit(tenant, change={"changeRk": higher | {"requestedOn": "2020-03-01"}})
        with refused("FORBIDDEN", field="override"):
            submit(tenant, change={"changeRk": higher | {"override": "Please"}})
        assert decide(clerk, in_time)["recorded"]["data"]["requestedOn"] == in_time["submittedOn"] == "2020-03-10"


def test_a_customer_reaches_only_their_own_point_days_and_requests(clerk, tenant):
    own = submit(tenant, "1", reading=reading("2020-01-31", 7800))
    clerk.change("changeCustomer", "2020-03-01", customer="next")
    following, stranger = clerk.as_customer("next"), clerk.as_customer("stranger")
    with refused("NOT_FOUND"):
        submit(stranger, "1", reading=reading("2020-01-31", 7800))
    with refused("FORBIDDEN"):
        submit(following, reading=reading("2020-02-29", 7800))
    with refused("NOT_FOUND"):
        following.issue("withdrawRequest", "state", id=own["id"])
    with refused("INVALID_INPUT", "does not fit the meter's earlier readings"):
        submit(following, reading=reading("2020-03-31", 1))
    theirs = submit(following, "1", reading=reading("2020-03-31", 8000))
    assert nodes(following.ask("{ requests { edges { node { id } } } }")["requests"]) == [{"id": theirs["id"]}]
    for caller in (tenant, Clerk(clerk.ledger, Caller("i", Role.INVESTIGATOR))):
        with refused("FORBIDDEN"):
            decide(caller, own)
    with refused("NOT_FOUND"):
        decide(Clerk(clerk.ledger, Caller("o", Role.OPERATOR, networks=frozenset(["cmc-detva"]))), own)


def test_open_requests_are_limited(clerk, tenant):
    made = [submit(tenant, reading=reading("2020-01-31", 7800 + count)) for count in range(20)]
    with refused("LIMIT_EXCEEDED", "at most 20 open"):
        submit(tenant, reading=reading("2020-01-31", 9000))
    decide(clerk, made[0], False)
    assert submit(tenant, reading=reading("2020-01-31", 9000))["state"] == "PENDING"


@pytest.mark.parametrize(
    ("values", "code"),
    [
        ({}, "INVALID_INPUT"),
        (
            {
                "reading": reading("2020-01-31", 7800),
                "change": {"changeMrk": {"point": "P", "from": "2020-02-01", "kw": 9}},
            },
            "INVALID_INPUT",
        ),
        ({"reading": reading("2020-01-31", 7800, reason="x" * 1001)}, "LIMIT_EXCEEDED"),
        ({"reading": reading("2199-01-31", 7800)}, "INVALID_INPUT"),
    ],
)
def test_a_bad_request_is_refused(tenant, values, code):
    with refused(code):
        submit(tenant, **values)


def test_a_key_with_other_words_is_a_conflict(tenant):
    first = submit(tenant, "k", reading=reading("2020-01-31", 7800, reason="One"))
    assert submit(tenant, "k", reading=reading("2020-01-31", 7800, reason="One")) == first
    with refused("CONFLICT", field="idempotencyKey"):
        submit(tenant, "k", reading=reading("2020-01-31", 7800, reason="Two"))


def test_a_request_says_that_what_its_approval_recorded_was_retracted(clerk, tenant):
    approved = decide(clerk, submit(tenant, reading=reading("2020-01-31", 7877)))
    retraction = clerk.retract(approved["recorded"]["position"])
    states = [
        tenant.ask(f'{{ request(id: "{approved["id"]}", asOf: {{position: {at}}}) {{ state }} }}')["request"]["state"]
        for at in (retraction - 1, retraction)
    ]
    assert states == ["APPROVED", "RETRACTED"]
