from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from domain.kernel.errors import LedgerError
from infra.proof.verify import verify
from projections.billing import bill as billing
from tests.support import CMC_VN, HYDRO_VN, POLUS, Clerk, days, nodes, positions, refused, rk

CAUSES = "net lines { net } causes { net events { position } lines { net } }"
STEPS = "event { position retractedBy supersededBy } terms { rk { kw } } bill { net } problem { code } moved"
STALE = """query($after: String, $first: Int) { rebill(first: $first, after: $after) { pageInfo { endCursor }
  edges { node { invoice { number } problem { code } outstanding { net causes { events { position } } } } } } }"""
PREVIEW = """query($input: RecordDecisionInput!) { previewDecision(input: $input, to: "2021-04-30") {
  examined unbillable net effects { from invoice before after net problem { code } } } }"""


def difference(clerk, period, since, fields=CAUSES, point="P"):
    first, last = days(period)
    field = f'billDifference(from: "{first}", to: "{last}", since: {{position: {since}}}) {{ {fields} }}'
    return clerk.point(field, point)["billDifference"]


def causes(found):
    return [(positions(cause["events"]), cause["net"]) for cause in found["causes"]]


def added(items):
    return sum(Decimal(item["net"]) for item in items)


@pytest.fixture
def april(clerk):
    clerk.vat()
    clerk.connect(CMC_VN)
    clerk.use("2020-04", 90000, peakKw=340)
    return clerk


def test_a_difference_pairs_each_line_with_what_it_became(april):
    since = april.head
    april.use("2020-04", 80000, peakKw=410, reason="Ratio")
    found = difference(april, "2020-04", since, "lines { kind net before { quantity } after { quantity } }")
    assert [(line["kind"], line["before"], line["after"]) for line in found["lines"]] == [
        ("DISTRIBUTION", {"quantity": "90000"}, {"quantity": "80000"}),
        ("LOSSES", {"quantity": "90000"}, {"quantity": "80000"}),
        ("RK_EXCEEDANCE", None, {"quantity": "10"}),
    ]


def test_a_levy_and_a_decision_are_causes_and_other_networks_events_are_not(clerk):
    clerk.retract(amendment := 8)
    assert clerk.ask("{ event(position: 8) { summary } }")["event"]["summary"].startswith("Decision 0237/2021/E")
    clerk.connect(HYDRO_VN)
    since = clerk.use("2021-02", 100000, peakKw=300)
    levy = {"code": "NJF", "name": "Nuclear fund", "from": "2021-01-01", "eurPerMwh": "3.27"}
    clerk.do("recordLevy", network="cmc-detva", **levy)
    own_levy = clerk.do("recordLevy", network=HYDRO_VN["network"], **levy)
    recorded = clerk.do("recordDecision", bundled="0237/2021/E")
    assert recorded > amendment
    assert causes(difference(clerk, "2021-02", since)) == [([own_levy], "327.00"), ([recorded], "-18.40")]


def test_an_event_of_a_linked_point_is_a_cause(april):
    april.connect(CMC_VN, "FEEDER", feederOf="P", rk=rk(400))
    since = april.use("2020-04", 0, "FEEDER", peakKw=0)
    gone = april.do("disconnectPoint", point="P", lastDay="2020-03-31")
    found = difference(april, "2020-04", since, point="FEEDER")
    assert causes(found) == [([gone], found["net"])]
    assert Decimal(found["net"]) > 0


def test_a_cause_across_a_gap_has_the_events_that_count_and_no_others(april):
    since = april.head
    gone = april.retract(since)
    april.use("2020-05", 5, peakKw=1)
    april.change("changeRk", "2020-04-01", rk=rk(500, 1))
    raised = april.change("changeRk", "2020-04-01", rk=rk(450, 1))
    april.change("changeRk", "2020-06-01", rk=rk(600, 1))
    april.do("recordLevy", network="cmc-detva", code="L", name="Levy", eurPerMwh=0, **{"from": "2020-01-01"})
    again = april.use("2020-04", 90000, peakKw=340)
    assert [events for events, _ in causes(difference(april, "2020-04", since))] == [[gone, raised, again]]


def test_a_corrected_quarter_hour_is_a_cause_and_supersedes_the_profile(clerk):
    clerk.connect(CMC_VN)
    first = clerk.load("2020-04-01T00:00:00+02:00", [100] * 2880)
    clerk.load("2020-05-01T00:00:00+02:00", [100] * 96)
    peak = clerk.load("2020-04-10T12:00:00+02:00", [420], reason="Peak")
    undone = clerk.retract(peak)
    found = difference(clerk, "2020-04", first)
    [(_, up), (_, down)] = causes(found)
    assert (causes(found), found["net"], down) == ([([peak], up), ([undone], down)], "0.00", f"-{up}")
    query = f"query($asOf: AsOf) {{ event(position: {first}, asOf: $asOf) {{ supersededBy }} }}"
    assert [clerk.ask(query, asOf={"position": at})["event"]["supersededBy"] for at in (peak, undone)] == [peak, None]


def test_with_no_bill_at_either_end_the_difference_is_that_bills_error(april):
    head = april.head
    with refused("DATA_MISSING"):
        difference(april, "2020-04", head - 1)
    with refused("NOT_FOUND"):
        difference(april, "2020-04", 1)
    with refused("INVALID_INPUT", "after"):
        april.point(
            f'billDifference(from: "2020-04-01", to: "2020-04-30", since: {{position: {head}}}) {{ net }}',
            position=head - 1,
        )
    april.retract(head)
    with refused("DATA_MISSING"):
        difference(april, "2020-04", head)


def test_a_changed_calculation_is_a_cause_without_events(april, monkeypatch):
    invoice = april.invoice("2020-04")
    later = april.use("2020-04", 91000, peakKw=340, reason="Ratio")
    lines_of = billing._lines
    monkeypatch.setattr(billing, "_lines", lambda *given: lines_of(*given)[1:])
    found = april.document(invoice, f"outstanding {{ {CAUSES} }}")["outstanding"]
    assert [events for events, _ in causes(found)] == [[], [later]]
    assert (causes(found)[0][1], added(found["causes"])) == (f"-{invoice['lines'][0]['amount']}", Decimal(found["net"]))


def test_a_replay_shows_each_event_that_bears_on_the_bill_and_what_became_of_it(april):
    connected, used = april.head - 1, april.head
    april.use("2020-05", 5, peakKw=1)
    invoice = april.invoice("2020-04")
    raised = april.change("changeRk", "2020-04-01", rk=rk(450, 1))
    undone, corrected = april.retract(raised), april.use("2020-04", 80000, peakKw=340, reason="Ratio")
    steps = april.point(f'replay(from: "2020-04-01", to: "2020-04-30") {{ {STEPS} }}')["replay"]
    assert positions([steps.pop(1)["event"]]) == [connected - 1]
    assert [tuple(step["event"].values()) for step in steps[1:]] == [
        *((connected, None, None), (used, None, corrected), (invoice["event"]["position"], None, None)),
        *((raised, undone, None), (undone, None, None), (corrected, None, None)),
    ]
    assert [step["problem"] and step["problem"]["code"] for step in steps[:3]] == ["NOT_FOUND", "DATA_MISSING", None]
    assert [step["terms"] and step["terms"]["rk"]["kw"] for step in steps] == [None, 400, 400, 400, 450, 400, 400]
    assert Decimal(steps[2]["bill"]["net"]) + sum(Decimal(step["moved"]) for step in steps[3:]) == Decimal(
        april.bill("2020-04")["net"]
    )
    assert april.document(invoice, f"replay {{ {STEPS} }}")["replay"][3:] == steps[2:]


def test_a_later_tenants_replay_has_what_came_before_them_the_vat_and_the_estimate_that_was_replaced(clerk):
    vat, connected = clerk.vat(), clerk.connect(POLUS)
    swapped = clerk.change("swapBreaker", "2020-03-01", breaker={"phases": 3, "amps": 50})
    moved_in = clerk.change("changeCustomer", "2021-01-01", customer="next")
    estimate = clerk.use("2021", 900, estimated=True)
    invoice = clerk.invoice("2021")
    halves = [clerk.use(half, 500, reason="Read") for half in ("2021-01..2021-06", "2021-07..2021-12")]
    clerk.vat(10, "2022-01-01")
    corrected_vat = clerk.vat(19, "2021-01-01")
    events = [step["event"] for step in clerk.document(invoice, f"replay {{ {STEPS} }}")["replay"]]
    assert positions(events[1:]) == [vat, connected, swapped, moved_in, estimate, estimate + 1, *halves, corrected_vat]
    assert events[5]["supersededBy"] == halves[0]


def test_the_log_is_filtered_by_point_network_type_actor_and_both_times(april):
    used = april.head
    other, gone = april.connect(POLUS, "OTHER"), april.retract(used)

    def found(**only):
        query = "query($only: EventFilter) { events(filter: $only) { edges { node { position recordedAt } } } }"
        return nodes(april.ask(query, only=only)["events"])

    assert positions(found(point="P")) == [used - 1, used, gone]
    assert positions(found(network=POLUS["network"], types=["PointConnected", "UsageRecorded"])) == [other]
    assert positions(found(point="P", aboutFrom="2020-04-30", aboutTo="2020-05-31")) == [used, gone]
    moment = found(point="OTHER")[0]["recordedAt"]
    assert positions(found(recordedFrom=moment, recordedTo=moment, actor="clerk")) == [other]
    assert found(actor="nobody") == []
    with refused("INVALID_INPUT", "Did you mean RkChanged?"):
        found(types=["RkChange"])


def test_rebill_lists_what_would_change_page_by_page_and_issues_the_notes(april):
    for month in ("2020-05", "2020-06", "2020-07"):
        gone = april.use(month, 1000, peakKw=10)
    first, _, third, fourth = (april.invoice(f"2020-0{month}")["number"] for month in range(4, 8))
    corrections = [april.use(month, 2000, peakKw=10, reason="Ratio") for month in ("2020-04", "2020-06")]
    april.retract(gone)
    page = april.ask(STALE, first=1)["rebill"]
    stale = nodes(page) + nodes(april.ask(STALE, after=page["pageInfo"]["endCursor"])["rebill"])
    assert [(each["invoice"]["number"], each["problem"]) for each in stale] == [
        *((first, None), (third, None), (fourth, {"code": "DATA_MISSING"}))
    ]
    assert [positions(each["outstanding"]["causes"][0]["events"]) for each in stale[:2]] == [
        [each] for each in corrections
    ]
    run = april.issue("issueDueNotes", "issued { net } skipped { invoice }", network="cmc-detva", reason="Ratio")
    assert run == {
        "issued": [{"net": each["outstanding"]["net"]} for each in stale[:2]],
        "skipped": [{"invoice": fourth}],
    }
    assert nodes(april.ask(STALE)["rebill"]) == stale[2:]


def test_rebill_reports_an_invoice_whose_vat_rate_was_corrected(april):
    april.invoice("2020-04")
    april.vat(19)
    [stale] = nodes(april.ask(STALE)["rebill"])
    assert (stale["problem"], stale["outstanding"]["net"]) == ({"code": "CONFLICT"}, "0.00")


def test_a_preview_records_nothing_and_tells_what_recording_then_does(clerk):
    clerk.retract(8)
    clerk.vat()
    clerk.connect(HYDRO_VN)
    for month, peak in (("2021-02", 300), ("2021-03", 450)):
        clerk.use(month, 100000, peakKw=peak)
    invoice = clerk.invoice("2021-02")
    head, found = clerk.head, clerk.ask(PREVIEW, input={"bundled": "0237/2021/E"})["previewDecision"]
    assert clerk.head == head
    clerk.do("recordDecision", bundled="0237/2021/E")
    assert found == {"examined": 3, "unbillable": 1, "net": "-18.40"} | {
        "effects": [
            {"from": "2021-02-01", "invoice": invoice["number"], "before": invoice["net"], "net": "-18.40"}
            | {"after": clerk.bill("2021-02")["net"], "problem": None},
            {"from": "2021-03-01", "invoice": None, "before": None, "net": None}
            | {"after": clerk.bill("2021-03")["net"], "problem": {"code": "PRICE_NOT_ON_RECORD"}},
        ]
    }


MOVES = st.lists(
    st.one_of(
        st.tuples(
            st.just("use"), st.sampled_from(["2020-04", "2020-05"]), st.integers(0, 200_000), st.integers(0, 1200)
        ),
        st.tuples(st.just("rk"), st.sampled_from(["2020-03-01", "2020-04-01", "2020-05-01"]), st.integers(200, 1000)),
        st.tuples(st.just("levy"), st.integers(1, 30), st.integers(0, 999)),
        st.tuples(st.just("handover"), st.sampled_from(["2020-04-01", "2020-05-01"])),
        st.tuples(st.just("retract"), st.integers(0, 5)),
        st.tuples(st.just("correct")),
    ),
    min_size=3,
    max_size=10,
)


def play(clerk, invoice, move):
    match move:
        case "use", month, kwh, peak:
            clerk.use(month, kwh, peakKw=peak, inductiveKvarh=kwh // 2, reason="Again")
        case "rk", day, kw:
            clerk.change("changeRk", day, rk=rk(kw, 1), override="Agreed")
        case "levy", day, price:
            since = {"from": f"2020-04-{day:02}"}
            clerk.do("recordLevy", network="cmc-detva", code="L", name="Levy", eurPerMwh=f"{price}e-2", **since)
        case "handover", day:
            clerk.change("changeCustomer", day, customer="next")
        case "retract", back:
            clerk.retract(clerk.head - back)
        case ("correct",):
            clerk.correct(invoice)


@given(MOVES)
def test_causes_add_up_and_an_invoice_with_its_notes_is_todays_bill(new_ledger, moves):
    with new_ledger() as ledger:
        clerk = Clerk(ledger)
        clerk.vat("19.5")
        clerk.connect(CMC_VN)
        for month in ("2020-04", "2020-05"):
            clerk.use(month, 90001, peakKw=440)
        invoice = clerk.invoice("2020-04..2020-05")
        for move in moves:
            try:
                play(clerk, invoice, move)
            except LedgerError as refusal:
                if refusal.code == "INTERNAL":
                    raise
        try:
            found = clerk.document(invoice, f"outstanding {{ {CAUSES} after }}")["outstanding"]
        except LedgerError as refusal:
            if refusal.code == "INTERNAL":
                raise
            return
        assert added(found["causes"]) == added(found["lines"]) == Decimal(found["net"])
        assert all(added(cause["lines"]) == Decimal(cause["net"]) != 0 for cause in found["causes"])
        named = [position for events, _ in causes(found) for position in events]
        assert named == sorted(set(named))
        assert all(events for events, _ in causes(found))
        clerk.issue("issueDueNotes", "position", reason="Settled")
        documents = [invoice, *clerk.document(invoice, "corrections { net vat }")["corrections"]]
        own = [
            month for month in ("2020-04", "2020-05") if clerk.terms(f"{month}-01", "customer")["customer"] != "next"
        ]
        today = added(clerk.bill(month) for month in own)
        assert today == Decimal(found["after"])
        if clerk.ask("{ vatRates { percent } }")["vatRates"]:
            assert added(documents) == today
            vat = (today * Decimal("0.195")).quantize(Decimal("0.01"), "ROUND_HALF_UP")
            assert sum(Decimal(each["vat"]) for each in documents) == vat
        with ledger.session() as session:
            assert verify(session.app, [], lambda *_: None).problems == []
