"""The manual and the files beside it say what the product does."""

import json
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pytest
import yaml

from api.history import import_history
from infra.decisions.json_schema import json_schema
from infra.decisions.reader import bundled, bundled_numbers
from infra.ledger import Ledger
from tests.support import ROOT, Clerk, run_command, run_here, served
from tests.today import SHOP

DOCS = ROOT / "docs"


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(), re.DOTALL)


def check_jsonschema(*words):
    done = subprocess.run([Path(sys.executable).parent / "check-jsonschema", *words], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr


@pytest.mark.parametrize("number", bundled_numbers())
def test_every_clause_that_a_decision_file_cites_is_on_the_clauses_page(number):
    [section] = [
        part for part in (DOCS / "clauses.md").read_text().split("\n## ")[1:] if number in part.partition("\n")[0]
    ]
    listed = {
        clause.strip() for cell in re.findall(r"^\| ([^|]+) \|", section, re.MULTILINE) for clause in cell.split(",")
    }
    cited = {
        clause.strip()
        for _, table in bundled(number).walk()
        for key in ("clause", "vn_clause", "nn_clause")
        for clause in (getattr(table, key, None) or "").split(",")
    }
    assert cited - listed == {""}


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *sorted(DOCS.glob("*.md"))], ids=lambda page: page.name)
def test_every_link_and_module_that_a_page_names_exists(page):
    text = page.read_text()
    links = [page.parent / link for link in re.findall(r"\]\((?!http)([^)#]+)", text)]
    modules = [ROOT / path for path in re.findall(r"`((?:api|domain|infra|projections|tests)/[\w/.-]*)`", text)]
    assert [path for path in links + modules if not path.exists()] == []


@pytest.mark.parametrize("page", ["advice.md", "api.md", "disputes.md", "portals.md"])
def test_a_guides_examples_run_in_order_on_the_demo_ledger(page, tmp_path):
    with Ledger(f"sqlite:///{tmp_path}/ledger.db") as ledger:
        with ledger.session() as session, (ROOT / "api" / "cli" / "demo.jsonl").open("rb") as history:
            import_history(session, history, "demo.jsonl", "demo")
        examples = re.findall(r"```graphql\n(.*?)```\s*(?:```json\n(.*?)```)?", (DOCS / page).read_text(), re.DOTALL)
        assert len(examples) >= 3
        for query, shown in examples:
            answer = Clerk(ledger).ask(query)
            assert not shown or answer == json.loads(shown)


def test_the_api_guides_client_program_runs_against_a_server(tmp_path):
    url = f"sqlite:///{tmp_path}/ledger.db"
    run_here(url, "import", ROOT / "api" / "cli" / "demo.jsonl")
    [program], token = (
        blocks("api.md", "python"),
        run_command(url, "token", "--role", "customer", "--customer", "bakery"),
    )
    with served(url) as address:
        environment = {"LEDGER_URL": f"{address}/graphql", "TOKEN": token.stdout.strip()}
        done = subprocess.run([sys.executable, "-c", program], env=environment, capture_output=True, text=True)
    assert done.stdout == program.rpartition("# ")[2], done.stderr


def test_the_invoice_pages_history_lines_can_be_recorded(clerk):
    lines = map(json.loads, blocks("invoices.md", "json")[0].splitlines())
    assert [clerk.do(line["do"], **line["input"]) for line in lines] == [9, 10, 11]


def test_the_example_decision_files_can_be_recorded(clerk):
    positions = [clerk.do("recordDecision", toml=text) for text in blocks("decisions.md", "toml") if "number =" in text]
    assert positions == [9, 10]


def test_the_published_json_schema_is_current_and_fits_the_shipped_files_and_finds_a_typo(tmp_path):
    schema = DOCS / "decision.schema.json"
    assert schema.read_text() == json_schema(), "run: make schemas"
    shipped = sorted((ROOT / "infra" / "decisions" / "bundled").iterdir())
    check_jsonschema("--schemafile", schema, *shipped)
    (typo := tmp_path / "typo.toml").write_text(shipped[0].read_text().replace("per_amp", "per_ampp"))
    with pytest.raises(AssertionError):
        check_jsonschema("--schemafile", schema, typo)


def test_the_compose_file_fits_its_specification_and_the_image_has_every_package():
    compose = ROOT / "docker-compose.yml"
    check_jsonschema("--builtin-schema", "vendor.compose-spec", compose)
    services = yaml.safe_load(compose.read_text())["services"]
    assert "@database/" in services["server"]["environment"]["TARIFF_LEDGER_DB"]
    assert all(each["user"] not in ("root", "0") and each["healthcheck"] for each in services.values())
    settings, command = services["server"]["environment"], services["server"]["command"]
    pool = int(settings["TARIFF_LEDGER_POOL_SIZE"].rpartition(":-")[2].rstrip("}"))
    assert (pool * int(command[command.index("--workers") + 1]) <= 80, "FORWARDED_ALLOW_IPS" in settings) == (
        True,
        True,
    )
    assert services["database"]["shm_size"] == "256mb"
    assert services["database"]["environment"]["POSTGRES_PASSWORD"].startswith("${POSTGRES_PASSWORD:?")
    copied = {
        word
        for line in re.findall(r"^COPY (.*) \S+$", (ROOT / "Dockerfile").read_text(), re.MULTILINE)
        for word in line.split()
    }
    assert copied == {"pyproject.toml", "constraints.txt", "README.md", "api", "domain", "infra", "projections"}


def test_the_price_pages_commands_run(park):
    park.connect(SHOP)
    for line in blocks("prices.md", "sh")[0].splitlines():
        done = run_here(str(park.ledger.engine.url), *shlex.split(line)[1:])
        assert done.exit_code == 0, done.output
    assert park.terms("2027-01-01", "priceList levies { exempt }") == {
        "priceList": "SHOPS",
        "levies": [{"exempt": True}],
    }
