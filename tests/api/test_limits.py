import json
from concurrent.futures import ThreadPoolExecutor

import pytest
from graphql import get_introspection_query

from infra.ledger import Ledger
from tests.support import BILL, POLUS, Clerk, client_for, code_of, post, served, token_for

HEAD = "{ head { position } }"
USAGE = "mutation($input: RecordUsageInput!) { recordUsage(input: $input) { position } }"
PAGE = '{ supplyPoints(first: %s) { edges { node { bill(from: "2020-01-01", to: "%s") { %s } } } } }'
LINES = "net lines { kind label from to quantity unit unitPrice amount working sources { position summary } }"


@pytest.fixture(scope="module")
def server(new_database):
    url = new_database("sqlite")
    with Ledger(url) as ledger, served(url) as address:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        Clerk(ledger).connect(POLUS)
        Clerk(ledger).use("2020", 1000)
        yield ledger, address, url


@pytest.fixture
def client(server):
    return client_for(server[1], token_for(server[0]))


def usage(**changes):
    return {"input": {"point": "P", "from": "2021-01-01", "to": "2021-01-31", "kwh": {"total": 1}} | changes}


def doubling_fragments(levels):
    spreads = (f"fragment f{n} on Query {{ ...f{n + 1} ...f{n + 1} }}" for n in range(levels))
    return f"{{ ...f0 }} {' '.join(spreads)} fragment f{levels} on Query {{ __typename }}"


@pytest.mark.parametrize(
    ("query", "variables", "saying"),
    [
        ("{ head { " + "position " * 10_001 + "} }", {}, "10000 tokens"),
        (" " * 300_000 + HEAD, {}, "characters"),
        ('{ invoice(number: "x") { ' + "corrects { " * 20 + "net" + " }" * 22, {}, "20 levels"),
        ("{ " + " ".join(f"a{n}: head {{ position }}" for n in range(101)) + " }", {}, "100 aliases"),
        ("{ " + "head { position } " * 200 + "}", {}, "repeats its fields"),
        (doubling_fragments(18), {}, "fragments spread"),
        (PAGE % (1000, "2029-12-31", "net"), {}, "may cost"),
        ("query($n: Int = 1000) " + PAGE % ("$n", "2020-12-31", LINES), {}, "may cost"),
        ('{ invoice(number: "x") { ' + "corrections { " * 12 + "net" + " }" * 14, {}, "may cost"),
        (PAGE % (1001, "2020-01-31", "net"), {}, "at most 1000 items"),
        (BILL, {"point": "P", "first": "2020-01-01", "last": "2030-12-31"}, "ten years"),
        (USAGE, usage(kwh={"total": "1" * 65}), "64 characters"),
        (USAGE, usage(kwh={"total": 10**70}), "64 characters"),
        (USAGE, usage(reason="x" * 1001), "1000 characters"),
        (USAGE, usage(point=[0] * 200_001), "200000 values"),
        (USAGE, usage(reason="x" * 5_000_000), "bytes"),
    ],
    ids=lambda value: value if isinstance(value, str) and len(value) < 20 else "",
)
def test_past_a_limit_the_answer_says_which(client, query, variables, saying):
    answer = post(client, query, **variables)
    assert code_of(answer) in ((200, "LIMIT_EXCEEDED"), (413, "LIMIT_EXCEEDED"))
    assert saying in answer.json()["errors"][0]["message"]


def test_a_body_that_does_not_state_its_size_is_cut_off_too(client):
    assert code_of(client.post("/graphql", content=(b" " * 2**20 for _ in range(5)))) == (413, "LIMIT_EXCEEDED")


@pytest.mark.parametrize(
    "query",
    [
        get_introspection_query(),
        PAGE % (1000, "2020-01-31", LINES),
        PAGE % (1000, "2020-12-31", "net"),
        PAGE % (100, "2020-12-31", LINES),
        '{ supplyPoint(id: "P") { profile(from: "2020-01-01", to: "2020-12-31", by: QUARTER_HOUR) { start } } }',
    ],
    ids=range(5),
)
def test_real_use_is_within_the_limits(client, query):
    assert "errors" not in post(client, query).json()


def test_a_year_of_four_channels_is_within_the_limits(server, client):
    Clerk(server[0]).connect(POLUS, "YEAR", metering="A")
    values = dict.fromkeys(("activeKw", "inductiveKvar", "capacitiveKvar", "exportKw"), ["123.456"] * 35136)
    mutation = "mutation($input: RecordProfileInput!) { recordProfile(input: $input) { position } }"
    assert (
        "errors"
        not in post(client, mutation, input={"point": "YEAR", "start": "2020-01-01T00:00:00+01:00", **values}).json()
    )


def test_a_token_past_its_rate_is_told_when_to_return_and_others_are_served(server):
    ledger, _, url = server
    with served(url, requests_per_minute=5) as address:
        greedy, other = (client_for(address, token_for(ledger)) for _ in range(2))
        answers = [post(greedy, HEAD) for _ in range(6)]
        assert [answer.status_code for answer in answers] == [200] * 5 + [429]
        assert (code_of(answers[-1])[1], 0 < int(answers[-1].headers["retry-after"]) <= 60) == ("LIMIT_EXCEEDED", True)
        assert post(other, HEAD).status_code == 200


def test_one_tokens_stuck_requests_leave_the_threads_to_others(server, client):
    ledger, address, _ = server
    stuck, body = client_for(address, token_for(ledger)), json.dumps({"query": USAGE, "variables": usage()})
    with ThreadPoolExecutor(60) as pool:
        with ledger.session() as session, session.writing():
            waiting = [pool.submit(stuck.post, "/graphql", content=body) for _ in range(60)]
            assert all("errors" not in post(client, HEAD).json() for _ in range(50))
            assert not any(each.done() for each in waiting)
        assert {each.result().status_code for each in waiting} == {200}
