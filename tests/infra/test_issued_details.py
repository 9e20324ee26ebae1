"""An issued document keeps its ids and its account, whatever is recorded or retracted later."""

from datetime import UTC, datetime, timedelta
from itertools import count

import pytest

from domain.parties.codes import NOT_IN_PEPPOL
from infra.ledger import Ledger
from tests import today
from tests.documents import lacking, pdf_text, written
from tests.support import BUYER, SELLER, Clerk, nodes, refused, run_here
from tests.today import OPERATOR_OF_TODAY, PARK, SHOP

OTHER_IBAN = "SK23 0000 0000 0000 0000 0002"


@pytest.fixture
def invoice(park):
    park.connect(SHOP)
    park.use("2025-01..2025-02", 100)
    return park.invoice("2025-01")


def record(clerk, mutation, values):
    warnings = clerk.warnings(mutation, **values)
    return clerk.issue(mutation, "position correctedDocuments", **values) | {"warnings": warnings}


def operator(clerk, **changes):
    return record(clerk, "recordOperator", {"network": PARK} | OPERATOR_OF_TODAY | changes)


def customer(clerk, **changes):
    return record(clerk, "recordCustomer", {"customer": "customer-1"} | BUYER | changes)


@pytest.mark.parametrize("kind", ["OperatorRecorded", "CustomerRecorded"])
def test_retracting_a_partys_details_changes_no_document(park, kind):
    operator(park, iban=OTHER_IBAN), customer(park, ico="00000021")
    park.connect(SHOP)
    park.use("2025-01", 100)
    before = written(park, invoice := park.invoice("2025-01"), "xml")
    events = nodes(park.ask("{ events(first: 99) { edges { node { position type } } } }")["events"])
    for event in reversed([each for each in events if each["type"] == kind]):
        park.retract(event["position"])
        assert written(park, invoice, "xml") == before


def test_a_correction_mends_the_name_and_names_the_documents_but_leaves_the_account(park, invoice):
    effect = operator(park, name="Sústava Nová", iban=OTHER_IBAN, dic="2222222222", correction=True)
    assert effect["correctedDocuments"] == [invoice["number"]]
    assert "keep the ids and the account" in effect["warnings"][-1]
    assert not lacking(pdf_text(park, invoice), "Sústava Nová", OPERATOR_OF_TODAY["iban"], "DIČ 9999999999")
    assert not lacking(pdf_text(park, park.invoice("2025-02")), OTHER_IBAN, "DIČ 2222222222")


def test_a_correction_to_another_company_leaves_the_document_whole(park, invoice):
    before = written(park, invoice, "xml")
    assert customer(park, name="Iná firma", ico="00000021", correction=True)["correctedDocuments"] == []
    assert written(park, invoice, "xml") == before


def test_a_missing_id_can_be_supplied_once(park):
    customer(park, icDph=None)
    park.connect(SHOP)
    park.use("2025-01", 100)
    invoice = park.invoice("2025-01")
    supplied = customer(park, correction=True)
    customer(park, icDph="SK2222222222", correction=True)
    park.retract(supplied["position"])
    assert supplied["correctedDocuments"] == [invoice["number"]]
    assert not lacking(pdf_text(park, invoice), BUYER["icDph"])


@pytest.mark.parametrize("scheme", sorted(NOT_IN_PEPPOL))
def test_an_address_that_peppol_would_refuse_is_refused(park, scheme):
    parties = {"recordOperator": OPERATOR_OF_TODAY | {"network": PARK}, "recordCustomer": BUYER | {"customer": "c"}}
    for mutation, values in parties.items():
        with refused("INVALID_INPUT", scheme, field="peppolId"):
            park.do(mutation, **values, peppolId=f"{scheme}:12345678")


def test_a_slovak_vat_address_and_a_missing_register_entry_get_a_warning(park):
    assert operator(park, name="Iná")["warnings"] == customer(park, name="Iná")["warnings"] == []
    for party in (operator, customer):
        assert "Slovakia asks for 0245" in party(park, peppolId="9950:SK9999999999")["warnings"][0]
    assert "commercial or trade register" in operator(park, register=None)["warnings"][0]


@pytest.mark.parametrize("ticks_before_midnight", range(1, 4))
def test_an_invoice_that_is_issued_at_midnight_is_exported_on_its_own_day(tmp_path, ticks_before_midnight):
    url, midnight = f"sqlite:///{tmp_path}/ledger.db", datetime(2025, 1, 31, 23, tzinfo=UTC)
    with Ledger(url, lambda: midnight - timedelta(days=1)) as ledger:
        today.set_up(clerk := Clerk(ledger)).connect(SHOP)
        clerk.use("2024-12", 100)
    ticks = count(-ticks_before_midnight)
    with Ledger(url, lambda: midnight + timedelta(seconds=next(ticks))) as ledger:
        invoice = Clerk(ledger).invoice("2024-12", fields="number issuedOn")
    for day in ("2025-01-31", "2025-02-01"):
        out = tmp_path / f"{day}.csv"
        run_here(url, "invoices", "accounting", out, "--from", day, "--to", day)
        assert (invoice["number"] in out.read_text("utf-8")) == (day == invoice["issuedOn"])


def test_an_operators_correction_mends_the_address_and_leaves_the_other_texts(park):
    park.connect(SHOP)
    park.use("2024-01", 1)
    invoice = park.invoice("2024-01")
    new = SELLER | {"street": "Nová 5", "phone": "+421 999", "website": "https://example.org", "correction": True}
    park.do("recordOperator", network=PARK, **new)
    kept = {name: OPERATOR_OF_TODAY[name] for name in ("phone", "register", "invoiceText", "email")}
    printed = park.document(invoice, "seller { street website phone register invoiceText email }")["seller"]
    assert printed == kept | {"street": "Nová 5", "website": "https://example.org"}
