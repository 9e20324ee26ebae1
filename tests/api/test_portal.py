"""What a portal's developer relies on."""

import asyncio
import json

import pytest
from gql import Client, gql
from gql.transport.exceptions import TransportQueryError
from gql.transport.websockets import WebsocketsTransport
from sqlalchemy import event
from starlette.testclient import TestClient
from websockets.asyncio.client import connect
from websockets.exceptions import ConnectionClosed

from api.graphql.context import Context
from api.http.app import create_app
from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from infra.settings import Settings
from tests.support import (
    CMC_VN,
    OPERATOR,
    POLUS,
    Clerk,
    answer_to_query,
    client_for,
    nodes,
    post,
    served,
    server_process,
    token_for,
)

PAGE = """query($first: Int, $asOf: AsOf) { supplyPoints(first: $first, asOf: $asOf) { edges { node {
  id terms(on: "2020-01-01") { rate decision { number } } invoices { edges { node { gross buyer { name } } } }
  bill(from: "2020-01-01", to: "2020-01-31") { net notes lines { amount working sources { summary retractedBy } } }
} } } }"""
FOLLOW = "subscription($after: Position) { events(after: $after) { position summary } }"


@pytest.fixture
def ledger(url):
    with Ledger(url) as ledger:
        for number in ("0088/2020/E", "0152/2020/E"):
            Clerk(ledger).do("recordDecision", bundled=number)
        yield ledger


def test_a_page_of_points_with_their_bills_takes_a_fixed_number_of_queries(ledger):
    clerk = Clerk(ledger)
    clerk.vat()
    clerk.name_the_parties()
    for group in range(5):
        clerk.connect(CMC_VN, f"Z{group}")
        clerk.connect(POLUS, f"{group}-no-data")
        clerk.connect(POLUS, f"{group}-totals")
        clerk.use("2020", 1000, f"{group}-totals")
        clerk.invoice("2020", f"{group}-totals")
        clerk.connect(CMC_VN, f"{group}-feeder", feederOf=f"Z{group}")
        clerk.connect(CMC_VN, f"{group}-plant", generator={"installedKw": 100})
        for point in (f"{group}-feeder", f"{group}-plant"):
            clerk.load("2020-01-01T00:00:00+01:00", [100] * 2976, point)
    then, statements = clerk.head, []
    clerk.vat(23)
    event.listen(ledger.engine, "before_cursor_execute", lambda *called: statements.append(called[2]))

    def queries(caller, size, **as_of):
        statements.clear()
        with ledger.session() as session:
            answer = answer_to_query(Context(session, caller), PAGE, {"first": size, "asOf": as_of or None})
        failed = [point["id"][2:] for point in nodes(answer["data"]["supplyPoints"]) if point["bill"] is None]
        assert failed == ["no-data"] * (size // 4) == ["no-data"] * len(answer["errors"])
        return len(statements)

    confined = Caller("staff", Role.INVESTIGATOR, networks=frozenset([POLUS["network"], "cmc-detva"]))
    for caller in (OPERATOR, confined, Caller("own", Role.CUSTOMER, "customer-1")):
        for as_of in ({}, {"position": then}):
            assert queries(caller, 4, **as_of) == queries(caller, 16, **as_of) <= 20


def follower(address, token):
    transport = WebsocketsTransport(
        f"{address.replace('http', 'ws')}/graphql",
        init_payload={"Authorization": f"Bearer {token}"},
        connect_args={"proxy": None},
    )
    return Client(transport=transport)


async def taken(address, token, after, count, meanwhile=lambda: None):
    request, found = gql(FOLLOW), []
    request.variable_values = {"after": after}
    async with asyncio.timeout(60), follower(address, token) as session:
        writing = asyncio.create_task(asyncio.to_thread(meanwhile))
        async for answer in session.subscribe(request):
            found.append(answer["events"])
            if len(found) == count:
                break
        await writing
    return found


async def test_a_subscription_follows_another_process_and_resumes_without_gap_or_repeat(ledger, url):
    token = token_for(ledger)
    with server_process(url) as (_, one), server_process(url) as (_, other):

        def connect_points(numbers):
            mutation = "mutation($input: ConnectPointInput!) { connectPoint(input: $input) { position } }"
            with client_for(one, token) as client:
                for number in numbers:
                    post(client, mutation, input={"id": f"P{number}", "customer": "c", **POLUS})

        before = await taken(other, token, 0, 10, lambda: connect_points(range(140)))
        after = await taken(one, token, before[-1]["position"], 142, lambda: connect_points(range(140, 150)))
    assert [each["position"] for each in before + after] == list(range(1, 153))


async def test_a_customer_follows_only_their_own_events_until_their_token_expires(ledger, url):
    clerk, own = Clerk(ledger), Caller("next", Role.CUSTOMER, "next")
    clerk.connect(POLUS)
    handover = clerk.change("changeCustomer", "2020-07-01", customer="next")
    clerk.use("2020-01..2020-06", 1111)
    clerk.connect(POLUS, "OTHER")
    used = clerk.use("2020-07..2020-12", 2222)
    with served(url) as address:
        assert [each["position"] for each in await taken(address, token_for(ledger, own), 2, 2)] == [handover, used]
        with pytest.raises(TransportQueryError, match="UNAUTHENTICATED"):
            await taken(address, token_for(ledger, own, seconds=4), used, 1)
        with pytest.raises(TransportQueryError, match="is not in the ledger"):
            await taken(address, token_for(ledger), 99, 1)


@pytest.mark.parametrize("url", ["sqlite"], indirect=True)
async def test_a_socket_needs_a_token_and_keeps_the_limits(ledger, url):
    greeting = {"type": "connection_init", "payload": {"authorization": f"Bearer {token_for(ledger)}"}}

    def asking(name, query=FOLLOW):
        return {"type": "subscribe", "id": name, "payload": {"query": query}}

    async def answer_to(*messages, skip=0):
        async with connect(
            f"{address.replace('http', 'ws')}/graphql", subprotocols=["graphql-transport-ws"], proxy=None
        ) as socket:
            try:
                for message in messages:
                    await socket.send(json.dumps(message))
                return [json.loads(await asyncio.wait_for(socket.recv(), 30)) for _ in range(skip + 1)][-1]
            except ConnectionClosed as closed:
                return closed.rcvd.code, closed.rcvd.reason.partition(":")[0]

    with served(url, max_subscriptions=1, max_depth=3) as address:
        assert await answer_to({"type": "connection_init"}) == (4403, "UNAUTHENTICATED")
        assert await answer_to(asking("1")) == (4401, "UNAUTHENTICATED")
        assert await answer_to(greeting, [], skip=1) == (4400, "INVALID_INPUT")
        assert await answer_to(greeting, {"type": "ping"}, skip=1) == {"type": "pong"}
        assert await answer_to(greeting, asking("1", "{ head { position } }"), skip=2) == {
            "id": "1",
            "type": "complete",
        }
        for messages in ([asking("1", "{ events { edges { node { type } } } }")], [asking("0"), asking("1")]):
            refusal = await answer_to(greeting, *messages, skip=1)
            assert (refusal["id"], refusal["payload"][0]["extensions"]["code"]) == ("1", "LIMIT_EXCEEDED")


async def test_a_socket_ignores_the_id_of_a_greeting_and_closes_on_an_operations_id_in_use(clerk):
    greeting = {
        "type": "connection_init",
        "id": None,
        "payload": {"Authorization": f"Bearer {token_for(clerk.ledger)}"},
    }
    following = json.dumps({"type": "subscribe", "id": "x" * 200, "payload": {"query": FOLLOW}})
    with served(str(clerk.ledger.engine.url)) as address:
        place = address.replace("http", "ws", 1) + "/graphql"
        async with connect(place, subprotocols=["graphql-transport-ws"], proxy=None) as socket:
            await socket.send(json.dumps(greeting))
            assert json.loads(await socket.recv())["type"] == "connection_ack"
            await socket.send(following)
            await socket.send(following)
            await socket.wait_closed()
            assert socket.close_code == 4409


def test_a_fault_in_a_subscription_is_logged_and_ends_it_with_an_error(clerk, monkeypatch, caplog):
    def fault(*_):
        raise RuntimeError

    monkeypatch.setattr("api.http.sockets.execute", fault)
    headers = {"Authorization": f"Bearer {token_for(clerk.ledger)}"}
    with TestClient(create_app(clerk.ledger, Settings())).websocket_connect(
        "/graphql", ["graphql-transport-ws"], headers=headers
    ) as socket:
        socket.send_json({"type": "connection_init"})
        socket.send_json({"type": "subscribe", "id": "1", "payload": {"query": FOLLOW}})
        _, last = socket.receive_json(), socket.receive_json()
    assert (last["type"], last["payload"][0]["extensions"]["code"], "RuntimeError" in caplog.text) == (
        "error",
        "INTERNAL",
        True,
    )
