import json
import re
from contextlib import ExitStack
from decimal import Decimal
from functools import cache
from pathlib import Path

import httpx
import pytest

from tests.support import BILL, run_here, served, sums_by_kind

FOLDER = Path(__file__).parent / "cases"
WITHOUT_CLAUSE = "LEVY", "ELECTRICITY", "ELECTRICITY_FEE"
BOOKS = {path.stem: json.loads(path.read_text()) for path in sorted(FOLDER.glob("*.json"))}


def pytest_generate_tests(metafunc):
    runs = [
        pytest.param((kind, book), case, id=f"{kind}-{book}-{case['name']}")
        for kind in ("sqlite", "postgresql")
        for book in BOOKS
        for case in BOOKS[book]["cases"]
    ]
    metafunc.parametrize(("product", "case"), runs, indirect=["product"])


@pytest.fixture(scope="module")
def running(new_database, tmp_path_factory):
    """Keeps one server at a time: that of the book being run."""
    current = {}
    with ExitStack() as stack:

        def start(kind, book):
            if (kind, book) not in current:
                stack.close()
                current.clear()
                url, history = new_database(kind), tmp_path_factory.mktemp("history") / "history.jsonl"
                history.write_text("".join(json.dumps(line) + "\n" for line in BOOKS[book]["history"]))
                imported = run_here(url, "import", history)
                assert imported.exit_code == 0, imported.stderr
                current[kind, book] = url, stack.enter_context(served(url))
            return current[kind, book]

        yield start


@pytest.fixture
def product(request, running):
    return running(*request.param)


async def test_case(product, case):
    url, address = product
    labels = {}
    async with httpx.AsyncClient(base_url=address, trust_env=False, verify=False) as client:
        for written in case["steps"]:
            step = json.loads(re.sub(r'"\$([\w-]+)"', lambda label: json.dumps(labels[label[1]]), json.dumps(written)))
            if file := step.get("importMeter") or step.get("importPoints"):
                command = "import-meter" if "importMeter" in step else "import-points"
                done = run_here(url, command, FOLDER / file, *step["options"])
                code, refused = done.stderr.partition(":")[0], step.get("refused", "")
                if code and "mayRefuse" in step:
                    assert re.search(step["mayRefuse"], done.stderr)
                    return
                assert (bool(code) if refused is True else code) == refused, done.stderr
                assert step.get("says", "") in done.output
                continue
            own = token_for(url, step.get("by", "--role operator"))
            headers = {"Authorization": f"Bearer {own}", "Accept-Language": step.get("language") or ""}
            if "download" in step:
                document = (await client.get("".join(step["download"]), headers=headers)).raise_for_status().text
                assert [each for each in step["holds"] if not re.search(each, document, re.DOTALL)] == []
                continue
            answer = (await client.post("/graphql", json=request_for(step), headers=headers)).json()
            check(step, answer, labels)


@cache
def token_for(url, options):
    return run_here(url, "token", *options.split()).stdout.strip()


def request_for(step):
    if name := step.get("do"):
        fields = step.get("select") or ("number kind net vat gross" if name.endswith("Invoice") else "position")
        declared, passed = (", $key: String", ", idempotencyKey: $key") if "key" in step else ("", "")
        query = f"""mutation($input: {name[0].upper()}{name[1:]}Input!{declared}) {{
            result: {name}(input: $input{passed}) {{ {fields} }} }}"""
        return {"query": query, "variables": {"input": step["input"], "key": step.get("key")}}
    if bill := step.get("bill"):
        return {"query": BILL, "variables": {"first": bill["from"], "last": bill["to"], **bill}}
    return {"query": step["query"], "variables": step.get("variables")}


def check(step, answer, labels):
    if "refused" in step:
        assert fits(answer["errors"][0]["extensions"], {"code": step["refused"], **step.get("extensions", {})}), answer
        assert re.search(step.get("says", ""), answer["errors"][0]["message"]), answer
        return
    assert "errors" not in answer, step
    data = answer["data"].get("result", answer["data"])
    if "as" in step:
        labels[step["as"]] = next(data[name] for name in ("number", "id", "position") if name in data)
    if "bill" in step:
        bill = data["supplyPoint"]["bill"]
        assert sums_by_kind(bill["lines"]) == step["is"]
        assert sum(Decimal(line["amount"]) for line in bill["lines"]) == Decimal(bill["net"])
        assert all(
            line["working"] and line["sources"] and (line["clause"] or line["kind"] in WITHOUT_CLAUSE)
            for line in bill["lines"]
        )
    elif "is" in step:
        assert fits(data, step["is"]), data


def fits(found, wanted):
    match wanted:
        case {"includes": text}:
            return text in found
        case {"lacks": text}:
            return text not in found
        case {"matches": pattern}:
            return re.search(pattern, found)
        case {"contains": items}:
            return all(any(fits(one, item) for one in found) for item in items)
        case dict():
            return found is not None and all(fits(found.get(key), item) for key, item in wanted.items())
        case list():
            return len(found) == len(wanted) and all(map(fits, found, wanted))
        case str() if re.fullmatch(r"-?[\d.]+", wanted):
            return Decimal(found) == Decimal(wanted)
    return found == wanted
