"""Over HTTP: what is open, whose tokens count, and from which origins."""

import json
import time

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import ec, rsa

from infra.auth.tokens import Caller, Role
from infra.ledger import Ledger
from tests.identity import provider, public
from tests.support import (
    CMC_NN,
    POLUS,
    Clerk,
    client_for,
    code_of,
    nodes,
    post,
    run_command,
    served,
    server_process,
    token_for,
)

KEY, OTHER_KEY = (rsa.generate_private_key(65537, 2048) for _ in range(2))
CURVE_KEY = ec.generate_private_key(ec.SECP256R1())
POINTS = "{ supplyPoints { edges { node { id } } } }"
PORTAL = "https://portal.example"


@pytest.fixture(scope="module")
def issuer():
    with provider([public(KEY, kid="rsa"), public(CURVE_KEY, "ES256", kid="curve")]) as running:
        yield running.address


@pytest.fixture(scope="module")
def server(new_database, issuer):
    url = new_database("sqlite")
    settings = {
        "oidc_issuer": issuer,
        "oidc_audience": "ledger",
        "oidc_role_claim": "realm.roles",
        "cors_origins": PORTAL,
    }
    with Ledger(url) as ledger, served(url, **settings) as address:
        for number, kind, point in (("0088/2020/E", POLUS, "A"), ("0152/2020/E", CMC_NN, "B")):
            Clerk(ledger).do("recordDecision", bundled=number)
            Clerk(ledger).connect(kind, point, customer=f"of-{point}")
        yield ledger, address, url


def signed(issuer, key=KEY, algorithm="RS256", kid="rsa", **changes):
    claims = {"iss": issuer, "aud": "ledger", "sub": "user-1", "exp": time.time() + 600, "ledger_customer": "of-A"}
    claims |= {"realm": {"roles": ["other", "customer"]}} | changes
    return jwt.encode(
        {name: value for name, value in claims.items() if value is not None}, key, algorithm, {"kid": kid}
    )


def points_seen(server, token):
    return [point["id"] for point in nodes(post(client_for(server[1], token), POINTS).json()["data"]["supplyPoints"])]


def test_a_portals_token_gives_its_role_customer_and_networks(server, issuer):
    staff = {"realm": {"roles": ["customer", "investigator"]}}
    assert (
        points_seen(server, signed(issuer)) == points_seen(server, signed(issuer, CURVE_KEY, "ES256", "curve")) == ["A"]
    )
    assert points_seen(server, signed(issuer, **staff)) == ["A", "B"]
    assert points_seen(server, signed(issuer, **staff, ledger_networks=["cmc-detva"])) == ["B"]
    assert points_seen(server, signed(issuer, **staff, ledger_networks={"wrong": "shape"})) == []


@pytest.mark.parametrize(
    ("changes", "answer"),
    [
        ({"aud": "another"}, 401),
        ({"aud": None}, 401),
        ({"iss": "https://another.example"}, 401),
        ({"exp": 1}, 401),
        ({"exp": None}, 401),
        ({"key": OTHER_KEY}, 401),
        ({"kid": "unknown"}, 401),
        ({"key": "a shared secret of thirty-two bytes", "algorithm": "HS256"}, 401),
        ({"key": None, "algorithm": "none"}, 401),
        ({"realm": None, "role": "operator"}, 403),
        ({"ledger_customer": None}, 403),
    ],
    ids=lambda value: str(list(value)) if isinstance(value, dict) else None,
)
def test_a_portals_token_that_fails_a_check_is_refused(server, issuer, changes, answer):
    code = {401: "UNAUTHENTICATED", 403: "FORBIDDEN"}[answer]
    assert code_of(post(client_for(server[1], signed(issuer, **changes)), POINTS)) == (answer, code)
    assert points_seen(server, signed(issuer)) == ["A"]


def test_without_the_providers_keys_only_its_own_tokens_wait(server, issuer):
    ledger, _, url = server
    with served(url, oidc_issuer=issuer, oidc_audience="ledger", oidc_jwks_url=f"{issuer}/gone") as address:
        assert code_of(post(client_for(address, signed(issuer)), POINTS)) == (503, "UNAVAILABLE")
        assert points_seen((ledger, address), token_for(ledger)) == ["A", "B"]


def test_the_commands_token_can_be_confined(server):
    token = run_command(server[2], "token", "--role", "investigator", "--network", "cmc-detva", "--seconds", 60).stdout
    assert points_seen(server, token.strip()) == ["B"]


def test_every_path_but_health_needs_a_token_and_a_monitor_gets_only_the_metrics(server):
    stranger, monitor = (
        client_for(server[1], None),
        client_for(server[1], token_for(server[0], Caller("m", Role.MONITOR))),
    )
    for method, path in (
        *(("POST", path) for path in ("/graphql", "/import/meter", "/import/points")),
        *(("GET", path) for path in ("/invoices/x.pdf", "/evidence")),
    ):
        assert code_of(stranger.request(method, path)) == (401, "UNAUTHENTICATED")
        assert code_of(monitor.request(method, path)) == (403, "FORBIDDEN")
    assert [stranger.get(path).status_code for path in ("/metrics", "/graphql", "/x", "/health")] == [
        401,
        401,
        401,
        200,
    ]
    assert monitor.get("/metrics").status_code == 200
    customer = client_for(server[1], token_for(server[0], Caller("c", Role.CUSTOMER, "c")))
    assert code_of(customer.get("/metrics")) == (403, "FORBIDDEN")


def test_a_browser_may_call_only_from_the_origins_that_are_set(server):
    asking = {"Access-Control-Request-Method": "POST", "Access-Control-Request-Headers": "authorization,content-type"}
    answers = [
        client_for(server[1], None).options("/graphql", headers=asking | {"Origin": origin})
        for origin in (PORTAL, "https://other.example")
    ]
    assert [answer.headers.get("access-control-allow-origin") for answer in answers] == [PORTAL, None]


def test_the_log_names_why_a_token_was_refused_and_warns_of_unconfined_ones(server, issuer, tmp_path):
    bad = [{"iss": "https://another.example"}, {"aud": "another"}, {"exp": time.time() - 5}, {"key": OTHER_KEY}]
    with (
        (tmp_path / "log").open("w") as log,
        server_process(
            server[2], log=log, oidc_issuer=issuer, oidc_audience="ledger", oidc_role_claim="realm.roles"
        ) as (_, address),
    ):
        for changes in bad:
            assert post(client_for(address, signed(issuer, **changes)), POINTS).status_code == 401
    lines = list(map(json.loads, (tmp_path / "log").read_text().splitlines()))
    assert [line["cause"] for line in lines if "cause" in line] == ["issuer", "audience", "expiry", "key"]
    assert sum("OIDC_REQUIRE_NETWORKS" in line["message"] for line in lines) == 1


def test_a_token_that_names_no_networks_can_be_refused(server, issuer):
    settings = {"oidc_issuer": issuer, "oidc_audience": "ledger", "oidc_role_claim": "realm.roles"}
    with served(server[2], **settings, oidc_require_networks="true") as address:
        assert code_of(post(client_for(address, signed(issuer)), POINTS)) == (403, "FORBIDDEN")
        assert points_seen((None, address), signed(issuer, ledger_networks=[POLUS["network"]])) == ["A"]
        assert points_seen((None, address), token_for(server[0])) == ["A", "B"]
