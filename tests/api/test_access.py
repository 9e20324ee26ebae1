import json

import pytest
import strawberry
from graphql import get_named_type, is_object_type, is_required_argument

from api.graphql import limits
from api.graphql.access import Access, declared
from api.graphql.context import Context
from api.graphql.schema import LedgerSchema, schema
from domain.kernel.errors import Forbidden
from infra.auth.tokens import Caller, Role
from tests.catalogue import ROOT, source_files
from tests.support import BUYER, CMC_NN, CMC_VN, OPERATOR, POLUS, Clerk, answer_to_query, nodes, refused


@pytest.fixture
def tenant(clerk):
    """The second tenant of P, from July 2020."""
    clerk.connect(POLUS)
    clerk.connect(POLUS, "OTHER")
    clerk.use("2020-01..2020-06", 1111)
    clerk.change("changeCustomer", "2020-07-01", customer="second")
    clerk.use("2020-07..2020-12", 2222)
    return Clerk(clerk.ledger, Caller("second", Role.CUSTOMER, "second"))


def access_to(kind, field):
    return declared(kind.name, field.extensions["strawberry-definition"])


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


def test_an_estimate_is_not_made_from_an_earlier_tenants_use_unasked(clerk, tenant):
    with refused("INVALID_INPUT", "another customer's time"):
        clerk.over("estimateUsage", "2021-01..2021-06")
    assert clerk.over("estimateUsage", "2021-07..2021-12") == clerk.head


def test_every_field_declares_who_may_ask_for_it_and_the_gates_do_so_field_by_field():
    kinds = [kind for kind in schema.types.type_map.values() if is_object_type(kind) and not kind.name.startswith("__")]
    fields = [(kind, name, field) for kind in kinds for name, field in kind.fields.items()]
    assert [f"{kind}.{name}" for kind, name, field in fields if access_to(kind, field) is None] == []
    opened = dict.fromkeys(["submitRequest", "withdrawRequest", "openDispute"], Access.PARTIES) | {
        "closeDispute": Access.STAFF
    }
    for kind, name, field in fields:
        if kind.name in ("Query", "Mutation", "Subscription", "SupplyPoint", "Network"):
            own = field.extensions["strawberry-definition"].metadata.get("access")
            assert own is opened.get(name, Access.OPERATORS) if kind.name == "Mutation" else own, f"{kind}.{name}"


def test_a_field_that_declares_nothing_is_refused_to_all(clerk):
    @strawberry.type
    class Query:
        @strawberry.field
        def forgotten(self) -> int:
            return 1

    with clerk.ledger.session() as session:
        answer = LedgerSchema(Query).execute_sync("{ forgotten }", context_value=Context(session, OPERATOR))
    assert isinstance(answer.errors[0].original_error, Forbidden)


def everything(kind, arguments, opened=None):
    """Every field. Below each root field a type is opened once, and elsewhere gives its plain fields."""
    parts, is_first = [], opened is None or kind not in opened
    if opened is not None:
        opened.add(kind)
    for name, field in kind.fields.items():
        inner = get_named_type(field.type)
        needed = [arg for arg, given in field.args.items() if is_required_argument(given) or arg == "asOf"]
        if access_to(kind, field) is not Access.READERS or not set(needed) <= arguments.keys() or name == "prices":
            continue
        given = f"({', '.join(f'{arg}: {arguments[arg]}' for arg in needed)})" if needed else ""
        if not is_object_type(inner):
            parts.append(name + given)
        elif is_first or name in ("edges", "node"):
            parts.append(f"{name}{given} {everything(inner, arguments, set() if opened is None else opened)}")
    return f"{{ {' '.join(parts)} }}"


def test_no_path_shows_a_tenant_anything_of_the_tenants_before_and_after(clerk, monkeypatch):
    clerk.vat()
    clerk.connect(CMC_VN, customer="SECRET-before", reason="SECRET")
    clerk.name_the_parties("cmc-detva", "SECRET-before", name="SECRET name")
    clerk.load("2020-01-01T00:00:00+01:00", [987.654] * 960 + [100] * 960 + [987.654] * 1056, reason="SECRET")
    clerk.do("recordAdvance", point="P", month="2020-01-01", amount="9876.54")
    theirs = clerk.invoice("2020-01")
    dispute = clerk.as_customer("SECRET-before").issue("openDispute", "id", invoice=theirs["number"], text="SECRET")
    clerk.issue("closeDispute", "id", id=dispute["id"], upheld=False, text="SECRET")
    clerk.change("changeCustomer", "2020-01-11", customer="tenant")
    clerk.change("changeCustomer", "2020-01-21", customer="SECRET-after")
    clerk.issue("correctInvoice", number=theirs["number"], reason="SECRET")
    own = clerk.invoice("2020-01-11..2020-01-20")
    clerk.retract(clerk.load("2020-01-25T00:00:00+01:00", [987.654, 5], reason="SECRET"))
    clerk.load("2020-01-15T00:00:00+01:00", [123.5], reason="Own correction")
    change = {"changeMrk": {"point": "P", "from": "2020-02-01", "kw": 987, "reason": "SECRET"}}
    request = clerk.as_customer("SECRET-after").issue("submitRequest", "id", change=change)
    clerk.issue("decideRequest", "id", id=request["id"], approve=False, reason="SECRET")
    clerk.as_customer("tenant").issue("openDispute", "id", invoice=own["number"], text="Own complaint")
    tenant, seen = Caller("tenant", Role.CUSTOMER, "tenant"), ""
    kinds = {"from": "Date", "to": "Date", "on": "Date", "asOf": "AsOf", "since": "AsOf", "position": "Position"}
    kinds |= {"id": "ID"}
    query = f"query({', '.join(f'${name}: {kind}!' for name, kind in kinds.items())})"
    query += everything(
        schema.types.query_type, {name: f"${name}" for name in kinds} | {"by": "DAY", "number": '"NUMBER"'}
    )
    monkeypatch.setattr(limits, "LONGEST_CACHED", 10**6)  # Validating it takes far longer than answering it.
    for position in range(9, clerk.head + 1):
        for first, last, number, name in (
            ("11", "20", own, "P"),
            ("01", "31", theirs, "P"),
            ("10", "10", theirs, "SECRET-before"),
        ):
            values = {"from": f"2020-01-{first}", "to": f"2020-01-{last}", "on": f"2020-01-{first}"}
            values |= {
                "asOf": {"position": clerk.head if name == "P" and first == "11" and position % 2 else position},
                "since": {"position": position},
                "position": position,
                "id": name if name == "P" else (name, dispute["id"], request["id"])[position % 3],
            }
            with clerk.ledger.session() as session:
                answer = answer_to_query(Context(session, tenant), query.replace("NUMBER", number["number"]), values)
            assert answer["data"] is not None
            assert "INTERNAL" not in str(answer)
            seen += json.dumps(answer)
    assert all(own_thing in seen for own_thing in ("Own correction", "Own complaint", own["number"], "123.5"))
    assert [secret for secret in ("SECRET", "987.654", "9876.54", theirs["number"]) if secret in seen] == []


def test_a_customer_learns_nothing_of_another_point_by_proposing_a_link_to_it(clerk):
    clerk.connect(CMC_VN)
    clerk.connect(POLUS, "OTHER", customer="other")
    query = """query($other: ID) { mayChange(change: {changeConnection: {point: "P", from: "2020-02-01",
        feederOf: $other}}) { message } }"""
    for other in ("OTHER", "NONE"):
        answer = clerk.as_customer("customer-1").ask(query, other=other)
        assert answer == {"mayChange": {"message": f"There is no supply point {other}."}}


@pytest.fixture
def confined(clerk):
    """An operator of Cmc alone. P is POLUS's, and has an invoice."""
    clerk.vat()
    clerk.connect(POLUS, customer="SECRET")
    clerk.name_the_parties(customer="SECRET")
    clerk.use("2020", 1000)
    clerk.invoice("2020")
    clerk.use("2020", 900, reason="SECRET")
    clerk.connect(CMC_NN, "OWN")
    return Clerk(clerk.ledger, Caller("cmc", Role.OPERATOR, networks=frozenset(["cmc-detva"])))


def test_a_confined_token_reads_nothing_of_other_networks(clerk, confined):
    [number] = [each["number"] for each in nodes(clerk.ask("{ invoices { edges { node { number } } } }")["invoices"])]
    page = "{ edges { node { %s } } }"
    answer = confined.ask(
        f"""{{ networks {{ id }} supplyPoint(id: "P") {{ id }} invoice(number: "{number}") {{ net }}
        customer(id: "SECRET") {{ name }} decision(number: "0088/2020/E") {{ number }} event(position: 10) {{ type }}
        supplyPoints {page % "id"} invoices {page % "net"} rebill {page % "advances"} events {page % "summary"} }}"""
    )
    assert [answer.pop(name) for name in ("supplyPoint", "invoice", "customer", "decision", "event")] == [None] * 5
    assert (answer["networks"], nodes(answer["supplyPoints"])) == ([{"id": "cmc-detva"}], [{"id": "OWN"}])
    assert (nodes(answer["invoices"]), nodes(answer["rebill"]), len(nodes(answer["events"]))) == ([], [], 4)


@pytest.mark.parametrize(
    ("mutation", "values"),
    [
        ("recordUsage", {"point": "P", "from": "2021-01-01", "to": "2021-01-31", "kwh": {"total": 1}}),
        ("estimateUsage", {"point": "P", "from": "2021-01-01", "to": "2021-01-31"}),
        ("connectPoint", {"id": "NEW", "customer": "c", **POLUS}),
        ("connectPoint", {"id": "P", "customer": "c", **CMC_NN}),
        ("connectPoint", {"id": "NEW", "customer": "SECRET", **CMC_NN}),
        ("recordDecision", {"bundled": "0088/2020/E"}),
        ("recordVatRate", {"from": "2020-01-01", "percent": 1}),
        ("retract", {"position": 10, "reason": "x"}),
        ("retract", {"position": 9, "reason": "x"}),
        ("recordCustomer", {"customer": "SECRET", **BUYER}),
        ("eraseCustomer", {"customer": "SECRET"}),
        ("issueInvoice", {"point": "P", "from": "2020-01-01", "to": "2020-01-31"}),
        ("issueDueInvoices", {"network": POLUS["network"]}),
        ("issueDueNotes", {"network": POLUS["network"], "reason": "x"}),
    ],
)
def test_a_confined_token_writes_nothing_beyond_its_networks(confined, mutation, values):
    head = confined.head
    with refused("FORBIDDEN", "networks"):
        confined.do(mutation, **values)
    assert confined.head == head


def test_a_confined_operator_does_all_the_work_of_their_own_network(confined):
    confined.name_the_parties("cmc-detva")
    confined.use("2020", 1000, "OWN")
    assert confined.invoice("2020", "OWN")["number"].endswith("-000001")
    assert confined.issue("issueDueNotes", "issued { net }", reason="All") == {"issued": []}


def test_only_the_policy_is_told_which_customer_is_asking():
    """The others make a token, show it back, or say who records."""
    reading = {path.relative_to(ROOT).as_posix() for path in source_files() if "caller.customer" in path.read_text()}
    others = {"infra/auth/tokens.py", "api/graphql/outputs/viewer.py", "api/graphql/mutation.py"}
    assert reading - others == {"api/graphql/context.py"}, "ask `view.sees`, in projections/visibility/policy.py"
