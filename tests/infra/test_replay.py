"""What must hold for any history."""

from contextlib import suppress

from hypothesis import given, settings
from hypothesis import strategies as st
from sqlalchemy import select

from api.graphql.context import Context
from api.graphql.errors import Refusal
from infra.ledger import Ledger
from infra.store.tables import metadata
from tests.support import CMC_VN, OPERATOR, Clerk, answer_to_query, rk

MONTHS = st.sampled_from(["2020-01", "2020-02", "2020-03"])
STEPS = st.lists(
    st.one_of(
        st.tuples(st.just("use"), MONTHS, st.integers(0, 1100)),
        st.tuples(st.just("load"), MONTHS, st.integers(0, 1100)),
        st.tuples(st.just("rk"), MONTHS, st.integers(200, 1000)),
        st.tuples(st.just("mrk"), MONTHS, st.integers(100, 3000)),
        st.tuples(st.just("customer"), MONTHS, st.integers(1, 2)),
        st.tuples(st.just("levy"), MONTHS, st.integers(0, 9)),
        st.tuples(st.just("retract"), MONTHS, st.integers(1, 12)),
        st.tuples(st.just("amend"), MONTHS, st.just(0)),
    ),
    min_size=4,
    max_size=12,
)

EVERYTHING = """query($asOf: AsOf) { head(asOf: $asOf) { position digest }
  networks(asOf: $asOf) { id decisions { number } levies { eurPerMwh } }
  supplyPoints(asOf: $asOf) { edges { node { id history { edges { node { position retractedBy hash } } }
    terms(on: "2020-03-15") { customer mrkKw rk { type kw } decision { number } }
    findings(on: "2020-04-01") { message } profile(from: "2020-01-01", to: "2020-03-31", by: MONTH) { kwh }
    a: bill(from: "2020-01-01", to: "2020-01-31") { ...B }
    b: bill(from: "2020-02-01", to: "2020-03-31") { ...B } } } } }
  fragment B on Bill { net notes lines { working sources { position } } }"""


def take(clerk, step):
    what, month, number = step
    day = f"{month}-01"
    levy = {"network": "cmc-detva", "code": "F", "name": "Fund", "from": day, "eurPerMwh": number}
    with suppress(Refusal):
        {
            "use": lambda: clerk.use(month, number * 100, peakKw=number, reason="Read again"),
            "load": lambda: clerk.load(f"{day}T00:00:00+01:00", [number] * (number * 3 + 1), reason="Read again"),
            "rk": lambda: clerk.change("changeRk", day, rk=rk(number, 1), override="Agreed"),
            "mrk": lambda: clerk.change("changeMrk", day, kw=number),
            "customer": lambda: clerk.change("changeCustomer", day, customer=f"customer-{number}"),
            "levy": lambda: clerk.do("recordLevy", **levy),
            "retract": lambda: clerk.retract(number),
            "amend": lambda: clerk.do("recordDecision", bundled="0152/2020/E"),
        }[what]()


def answer(ledger, position=None):
    with ledger.session() as session:
        return answer_to_query(Context(session, OPERATOR), EVERYTHING, {"asOf": position and {"position": position}})


def rows(ledger):
    with ledger.engine.connect() as connection:
        return {
            name: connection.execute(select(table).order_by(*table.primary_key)).all()
            for name, table in metadata.tables.items()
        }


@settings(max_examples=10)
@given(steps=STEPS, kind=st.sampled_from(["sqlite", "postgresql"]))
def test_an_answer_at_a_position_survives_later_events_and_a_rebuild(new_database, steps, kind):
    with Ledger(new_database(kind)) as ledger:
        clerk, answers = Clerk(ledger), {}
        clerk.do("recordDecision", bundled="0147/2019/E")
        clerk.connect(CMC_VN, key="connect")
        for step in [*(("use", month, 450) for month in ("2020-01", "2020-02", "2020-03")), *steps]:
            take(clerk, step)
            answers[clerk.head] = answer(ledger)
        assert all(e["extensions"]["code"] != "INTERNAL" for then in answers.values() for e in then.get("errors", ()))
        live = rows(ledger)
        ledger.rebuild()
        assert rows(ledger) == live
        assert {position: answer(ledger, position) for position in answers} == answers
