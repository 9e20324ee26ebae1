"""What mypy cannot say of a new type of event: this names each other place that has not handled it."""

import inspect
import json
import pkgutil
import re
from importlib import import_module

import domain
from api.history import import_history
from domain.kernel.events import Fact
from domain.ledger.facts import FACTS
from infra.ledger import Ledger
from infra.locale.catalogue import catalogue
from infra.store.recorder import NAMING_TOPICS
from tests.support import ROOT, Clerk, run_here

HISTORY = ROOT / "tests" / "fixtures" / "history.jsonl"


def declared():
    modules = [import_module(each.name) for each in pkgutil.walk_packages(domain.__path__, "domain.")]
    kinds = {kind for module in modules for kind in vars(module).values() if inspect.isclass(kind)}
    return [kind for kind in kinds if issubclass(kind, Fact) and (not kind.__subclasses__() or "TOPIC" in vars(kind))]


def test_every_type_of_event_is_handled_everywhere(tmp_path):
    with Ledger(f"sqlite:///{tmp_path}/ledger.db") as ledger:
        with ledger.session() as session, HISTORY.open("rb") as history:
            import_history(session, history, HISTORY.name, "clerk")
        # Only the import of a table records a doubt.
        run_here(str(ledger.engine.url), "import-points", HISTORY.with_name("doubted.csv"))
        Clerk(ledger).do("confirmImport", position=Clerk(ledger).head, remember=True)
        with ledger.session() as session:
            examples = {type(event.fact): event.fact for batch in session.app.replay() for event in batch}
        shown = Clerk(ledger).ask("{ events(first: 500) { edges { node { type summary data } } } }")["events"]["edges"]
    assert all(edge["node"]["summary"] and json.dumps(edge["node"]["data"]) for edge in shown)
    console = (ROOT / "api" / "console" / "events.js").read_text("utf-8")
    missing = []
    for kind in declared():
        topic, example = vars(kind).get("TOPIC", kind.__name__), examples.get(kind)
        concept = kind.__module__.split(".")[1]
        needs = {
            f"{kind.__module__}: give it a TOPIC": "TOPIC" in vars(kind),
            f"{kind.__module__}: give it {', '.join(sorted(kind.__abstractmethods__))}": not inspect.isabstract(kind),
            f"domain/{concept}/events.py: add it to the union, under a TOPIC of its own": FACTS.get(topic) is kind,
            "tests/fixtures/history.jsonl: record one, by a use case in infra/commands/": example,
            "infra/locale/en.po: label it for the console": topic in catalogue("en", "console"),
            "api/console/events.js: add it to TYPES": re.search(rf"^  {topic}:", console, re.MULTILINE),
            "infra/store/recorder.py: it names a point's customer, so add it to NAMING_TOPICS": (
                topic in NAMING_TOPICS or not (example and example.links.customer and hasattr(example, "point"))
            ),
        }
        missing += [f"{kind.__name__} · {need}" for need, is_met in needs.items() if not is_met]
    assert not missing, "\n".join(["Not handled yet:", *missing])
