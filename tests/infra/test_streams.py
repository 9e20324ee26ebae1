"""A kind of stream that has declared nothing takes no event, and is shown to no confined token."""

from dataclasses import replace

import pytest

from domain.kernel.events import Audience
from domain.kernel.streams import KINDS
from infra.auth.tokens import Caller, Role
from tests.support import CMC_NN, POLUS, Clerk, refused

PAYMENT = {"point": "P", "month": "2020-01-01", "amount": 5}


@pytest.fixture
def paid(clerk):
    clerk.connect(POLUS)
    return clerk.do("recordAdvance", **PAYMENT)


def test_a_stream_of_an_undeclared_kind_takes_no_event(clerk, paid, monkeypatch):
    monkeypatch.delitem(KINDS, "invoices")
    with refused("FORBIDDEN", "invoices/P is not declared"):
        clerk.do("recordAdvance", **PAYMENT)


def test_a_fact_cannot_show_itself_to_more_than_its_stream_allows(clerk, paid, monkeypatch):
    monkeypatch.setitem(KINDS, "invoices", replace(KINDS["invoices"], audiences=(Audience.WHO_PAYS_IT,)))
    with refused("FORBIDDEN", "is not declared for events of type AdvanceRecorded"):
        clerk.do("recordAdvance", **PAYMENT)


@pytest.mark.parametrize("is_declared", [True, False])
def test_another_networks_clerk_can_neither_read_nor_retract_it(clerk, paid, monkeypatch, is_declared):
    if not is_declared:
        monkeypatch.delitem(KINDS, "invoices")
    other = Clerk(clerk.ledger, Caller("other", Role.OPERATOR, networks=frozenset({CMC_NN["network"]})))
    assert other.ask(f"{{ event(position: {paid}) {{ type }} }}") == {"event": None}
    with refused("FORBIDDEN"):
        other.retract(paid)
