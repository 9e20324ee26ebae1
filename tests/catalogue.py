"""Collect the source's messages into the Slovak catalogue: `make messages`. Then translate the empty entries."""

import ast
import io
import re
import tomllib
from functools import cache
from pathlib import Path

from babel.messages.catalog import Catalog
from babel.messages.pofile import read_po, write_po

ROOT = Path(__file__).parent.parent
FOLDER = ROOT / "infra" / "locale"
# Babel fills these with dates and made-up addresses.
UNUSED_HEADERS = re.compile(rb'^"(Report-Msgid|POT?-|Last-Translator|Language-Team|Generated-By).*\n', re.MULTILINE)
PACKAGES = "domain", "projections", "infra", "api"


def source_files():
    return [path for package in PACKAGES for path in sorted((ROOT / package).rglob("*.py"))]


@cache
def calls():
    """Each call in the source whose first argument is a message's id or a formula, with its name and its place."""
    trees = {path.relative_to(ROOT).as_posix(): ast.parse(path.read_text("utf-8")) for path in source_files()}
    nodes = [(name, node) for name, tree in trees.items() for node in ast.walk(tree)]
    makers = {"Message", "LedgerError", "interpretation"}
    for _ in range(3):
        classes = (node for _, node in nodes if isinstance(node, ast.ClassDef))
        makers |= {node.name for node in classes if any(getattr(base, "id", None) in makers for base in node.bases)}
    made = ((name, node) for name, node in nodes if isinstance(node, ast.Call) and node.args)
    return [(node.func.id, node, name) for name, node in made if getattr(node.func, "id", None) in makers]


def texts_of_decisions(table):
    for key, value in table.items():
        if isinstance(value, dict):
            yield from texts_of_decisions(value)
        elif key.endswith(("reading", "note")):
            yield value


def read(code):
    with (FOLDER / f"{code}.po").open("rb") as file:
        return read_po(file, code)


def extracted():
    """The messages of the source and of the shipped decisions, and the labels of the English catalogue."""
    found = Catalog(project="tariff-ledger")
    for maker, call, name in calls():
        if maker != "Formula" and isinstance(call.args[0], ast.Constant):
            found.add(call.args[0].value, locations=[(name, None)])
    for path in sorted((ROOT / "infra" / "decisions").rglob("*.toml")):
        for text in texts_of_decisions(tomllib.loads(path.read_text("utf-8"))):
            found.add(text, locations=[(path.relative_to(ROOT).as_posix(), None)])
    for label in filter(lambda entry: entry.id, read("en")):
        found.add(label.id, context=label.context, auto_comments=[label.string])
    return found


def write(code, catalog):
    for entry in catalog:
        # Babel guesses these, and takes "20 % of" for a placeholder.
        entry.flags -= {"python-format", "python-brace-format"}
    file = io.BytesIO()
    write_po(file, catalog, width=120, ignore_obsolete=True, include_lineno=False)
    (FOLDER / f"{code}.po").write_bytes(UNUSED_HEADERS.sub(b"", file.getvalue()))


if __name__ == "__main__":
    slovak = read("sk")
    slovak.update(extracted(), no_fuzzy_matching=True, update_creation_date=False)
    write("sk", slovak)
    empty = [entry for entry in read("sk") if entry.id and not entry.string]
    print(
        *(f"infra/locale/sk.po:{entry.lineno}: {entry.id}" for entry in empty), f"To translate: {len(empty)}", sep="\n"
    )
