"""An identity provider that rotates its keys, leaves out what is optional, goes down or is another's."""

import time

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import rsa

from infra.ledger import Ledger
from tests.identity import provider, public
from tests.support import client_for, post, served

OLD, NEW = (rsa.generate_private_key(65537, 2048) for _ in range(2))


@pytest.fixture
def portal(new_database):
    """The provider, and a function that gives the status for a token of some key."""
    Ledger(url := new_database("sqlite")).close()
    with (
        provider([public(OLD, kid="old")]) as issuer,
        served(url, oidc_issuer=issuer.address, oidc_audience="ledger", oidc_role_claim="role") as address,
    ):

        def status(key, **header):
            claims = {"iss": issuer.address, "aud": "ledger", "sub": "u", "exp": time.time() + 60, "role": "operator"}
            return post(client_for(address, jwt.encode(claims, key, "RS256", header)), "{ __typename }").status_code

        yield issuer, status


def test_a_rotated_key_counts_at_once_with_or_without_its_id(portal):
    issuer, status = portal
    assert status(OLD, kid="old") == 200
    issuer.keys = [public(NEW, kid="old")]
    assert status(NEW, kid="old") == 200
    issuer.keys = [public(NEW), public(OLD)]
    assert (status(OLD), status(NEW, kid="any")) == (200, 200)


def test_while_the_provider_is_down_an_unknown_key_blocks_no_known_one(portal):
    issuer, status = portal
    assert status(OLD, kid="old") == 200
    issuer.is_down = True
    assert (status(NEW, kid="new"), status(OLD, kid="old")) == (503, 200)


def test_a_discovery_document_of_another_issuer_is_not_trusted(portal):
    issuer, status = portal
    issuer.named = "https://another.example"
    assert status(OLD, kid="old") == 503
