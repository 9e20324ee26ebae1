import asyncio
from datetime import timedelta
from hashlib import sha256

import httpx
import pytest

from infra.auth.tokens import Caller, Role, issue_token
from infra.ledger import Ledger
from tests.support import OPERATOR, POLUS, Clerk, code_of, served


@pytest.fixture(scope="module")
def server(new_database):
    url = new_database("sqlite")
    with Ledger(url) as ledger, served(url) as address:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        yield ledger, address


@pytest.fixture
async def client(server):
    ledger, address = server
    token = issue_token(OPERATOR, ledger.token_key, timedelta(hours=1))
    async with httpx.AsyncClient(
        base_url=address, headers={"Authorization": f"Bearer {token}"}, trust_env=False
    ) as client:
        yield client


async def test_it_listens_on_loopback_and_health_needs_no_token(server, client):
    assert server[1].startswith("http://127.0.0.1:")
    assert (await client.get("/health", headers={"Authorization": ""})).json() == {"status": "ok"}


async def test_a_missing_foreign_or_expired_token_is_refused(server, client):
    foreign = issue_token(OPERATOR, b"another ledger's key, 32 bytes long", timedelta(hours=1))
    expired = issue_token(OPERATOR, server[0].token_key, timedelta(seconds=-1))
    for header in ("", "Basic abc", "Bearer nonsense", f"Bearer {foreign}", f"Bearer {expired}"):
        response = await client.post(
            "/graphql", json={"query": "{ head { position } }"}, headers={"Authorization": header}
        )
        assert code_of(response) == (401, "UNAUTHENTICATED")


@pytest.mark.parametrize(
    ("body", "answer"),
    [
        (b"", (400, "INVALID_INPUT")),
        (b"\xff\xfe\xfa", (400, "INVALID_INPUT")),
        (b"[]", (400, "INVALID_INPUT")),
        (b"[" * 100000, (413, "LIMIT_EXCEEDED")),
        (b'{"query": "{ head { position } }", "variables": 5}', (400, "INVALID_INPUT")),
        (b'{"query": "{ head {"}', (200, "INVALID_INPUT")),
        (b'{"query": "{ nothing }"}', (200, "INVALID_INPUT")),
        (b'{"query": "{ \\ud800 }"}', (200, "INVALID_INPUT")),
        (b'{"query": "subscription { head }"}', (200, "INVALID_INPUT")),
        (b'{"query": "query a { head { position } }", "operationName": "b"}', (200, "INVALID_INPUT")),
        (b'{"query": "{ head(asOf: {}) { position } }"}', (200, "INVALID_INPUT")),
        (b'{"query": "{ head(asOf: {time: \\"2021-01-01T00:00:00\\"}) { position } }"}', (200, "INVALID_INPUT")),
        (b'{"query": "{ events(first: 1001) { edges { cursor } } }"}', (200, "LIMIT_EXCEEDED")),
        (b'{"query": "{ events(after: \\"?\\") { edges { cursor } } }"}', (200, "INVALID_INPUT")),
        (b'{"query": "' + b"{a" * 5000 + b'"}', (200, "LIMIT_EXCEEDED")),
    ],
    ids=lambda value: repr(value)[:60],
)
async def test_a_bad_request_gets_a_coded_error(client, body, answer):
    assert code_of(await client.post("/graphql", content=body)) == answer


async def test_unquoted_numbers_keep_every_digit(server, client):
    Clerk(server[0]).connect(POLUS, "EXACT")
    usage = '{"point": "EXACT", "from": "2020-01-01", "to": "2020-01-31", "kwh": {"total": 123456789012.123456789012}}'
    query = "mutation($u: RecordUsageInput!) { recordUsage(input: $u) { data } }"
    by_variable = await client.post("/graphql", content=f'{{"query": "{query}", "variables": {{"u": {usage}}}}}')
    assert by_variable.json()["data"]["recordUsage"]["data"]["kwh"]["total"] == "123456789012.123456789012"
    inline = """mutation { recordUsage(input: {point: "EXACT", from: "2020-02-01", to: "2020-02-29",
        kwh: {total: 1e-8}}) { summary } }"""
    assert (
        "0.00000001 kWh"
        in (await client.post("/graphql", json={"query": inline})).json()["data"]["recordUsage"]["summary"]
    )


async def test_a_write_that_waits_for_the_lock_holds_up_nobody_else(server, client):
    ledger = server[0]
    mutation = 'mutation { recordDecision(input: {bundled: "0178/2019/E"}) { position } }'
    with ledger.session() as session, session.writing():
        waiting = asyncio.create_task(client.post("/graphql", json={"query": mutation}))
        for _ in range(5):
            assert "errors" not in (await client.post("/graphql", json={"query": "{ head { position } }"})).json()
        assert not waiting.done()
    assert "errors" not in (await waiting).json()


async def test_one_bills_error_leaves_the_others(server, client):
    clerk = Clerk(server[0])
    clerk.connect(POLUS, "TWO")
    clerk.use("2020", 1000, "TWO")
    query = """{ supplyPoint(id: "TWO") { a: bill(from: "2020-01-01", to: "2020-12-31") { net }
                                          b: bill(from: "2021-01-01", to: "2021-12-31") { net } } }"""
    answer = (await client.post("/graphql", json={"query": query})).json()
    assert answer["data"] == {"supplyPoint": {"a": {"net": "160.75"}, "b": None}}
    assert answer["errors"][0]["path"] == ["supplyPoint", "b"]


async def test_an_upload_takes_the_commands_options_and_needs_an_operator(server, client):
    clerk = Clerk(server[0])
    clerk.connect(POLUS, "UP", metering="A")
    table, head = "Čas od;Hodnota\n1.2.2020 0:00;1,5\n".encode(), clerk.head
    options = {"name": "február.csv", "point": "UP", "unit": "kWh"}
    investigator = issue_token(Caller("audit", Role.INVESTIGATOR), server[0].token_key, timedelta(hours=1))
    for more, headers, answer in [
        ({}, {"Authorization": ""}, (401, "UNAUTHENTICATED")),
        ({}, {"Authorization": f"Bearer {investigator}"}, (403, "FORBIDDEN")),
        ({"dryrun": "true"}, {}, (400, "INVALID_INPUT")),
        ({"point": "NONE"}, {}, (404, "NOT_FOUND")),
    ]:
        assert (
            code_of(await client.post("/import/meter", params=options | more, content=table, headers=headers)) == answer
        )
    dry = (await client.post("/import/meter", params=options | {"dryRun": "true"}, content=table)).json()
    assert (dry["points"][0]["peakKw"], dry["newEvents"], clerk.head) == ("6", 1, head)
    report = (await client.post("/import/meter", params=options, content=table)).json()
    [*_, edge] = clerk.point("history { edges { node { data } } }", "UP")["history"]["edges"]
    assert (
        edge["node"]["data"]["source"] == report["file"] == {"name": "február.csv", "sha256": sha256(table).hexdigest()}
    )


async def test_a_list_of_points_can_be_uploaded(server, client):
    options = {"network": POLUS["network"], "from": "2020-01-01"}
    await client.post("/import/points", params=options, content=b"id,customer,rate,metering,breaker\nNEW,c,C1,C,1x25\n")
    assert Clerk(server[0]).terms("2020-01-01", "rate", "NEW") == {"rate": "C1"}
