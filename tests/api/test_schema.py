from graphql import build_schema

from api.graphql.compatibility import breaking_changes
from api.graphql.schema import schema
from tests.support import POLUS, ROOT, refused


def test_the_committed_schema_is_the_served_one():
    assert (ROOT / "docs" / "schema.graphql").read_text() == schema.as_str() + "\n", "run: make schemas"


def test_no_released_schema_is_broken_by_the_served_one():
    released = sorted((ROOT / "tests" / "fixtures").glob("*/schema.graphql"))
    assert released
    assert [breaking_changes(path.read_text("utf-8"), schema.as_str(), path.parent.name) for path in released] == [
        []
    ] * len(released)


def test_a_removed_field_or_a_changed_default_is_a_break(cli, tmp_path):
    earlier = (
        schema.as_str().replace("type Query {", "type Query {\n gone: Int").replace("Step! = DAY", "Step! = MONTH")
    )
    (tmp_path / "earlier.graphql").write_text(earlier)
    done = cli("schema", "--compatible-with", "earlier.graphql")
    assert (done.exit_code, "gone" in done.stderr, "MONTH" in done.stderr) == (1, True, True)


def test_a_null_that_cannot_be_is_refused_plainly(clerk):
    with refused("INVALID_INPUT", "leave it out"):
        clerk.change("changeConnection", "2020-01-01", metering=None)


def test_every_type_field_and_argument_is_described():
    bare = []
    for name, kind in build_schema(schema.as_str()).type_map.items():
        fields = {} if name.startswith("__") else getattr(kind, "fields", {})
        bare += [] if kind.description else [name]
        bare += [f"{name}.{key}" for key, field in fields.items() if not field.description]
        for key, field in fields.items():
            bare += [
                f"{name}.{key}({arg})" for arg, given in getattr(field, "args", {}).items() if not given.description
            ]
    assert bare == []


def test_pages_neither_skip_nor_repeat_while_events_arrive(clerk):
    query = """query($after: String) { supplyPoints(first: 2, after: $after) {
        edges { node { id } } pageInfo { hasNextPage endCursor } } }"""
    for point in "BCDE":
        clerk.connect(POLUS, point)
    clerk.retract(clerk.connect(POLUS, "CC"))
    first = clerk.ask(query)["supplyPoints"]
    clerk.connect(POLUS, "A")
    second = clerk.ask(query, after=first["pageInfo"]["endCursor"])["supplyPoints"]
    assert [edge["node"]["id"] for edge in first["edges"] + second["edges"]] == list("BCDE")
    assert (first["pageInfo"]["hasNextPage"], second["pageInfo"]["hasNextPage"]) == (True, False)


def test_the_log_is_paged_up_to_its_as_of(clerk):
    query = """query($after: String) { events(asOf: {position: 5}, first: 3, after: $after) {
        edges { cursor node { position } } } }"""
    first = clerk.ask(query)["events"]["edges"]
    second = clerk.ask(query, after=first[-1]["cursor"])["events"]["edges"]
    assert [edge["node"]["position"] for edge in first + second] == [1, 2, 3, 4, 5]


def test_a_fault_is_masked_and_logged_under_its_id(clerk, monkeypatch, caplog):
    monkeypatch.setattr("projections.billing.bill.bill", lambda *_: 1 / 0)
    clerk.connect(POLUS)
    with refused("INTERNAL", "under the id"):
        clerk.bill("2020")
    assert "ZeroDivisionError" in caplog.text
