"""Store a ledger with a given release, and keep with it all that later releases must still understand.

    python -m tests.make_fixture FOLDER [COMMAND]

COMMAND is that release's `tariff-ledger`; left out, this checkout's. Only its command line and HTTP are used.
"""

import io
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import httpx
from pypdf import PdfReader

FIXTURES = Path(__file__).parent / "fixtures"


def answers(address, token, query):
    """What a server says to the query, and how it prints each document."""
    with httpx.Client(base_url=address, headers={"Authorization": f"Bearer {token}"}, trust_env=False) as client:
        answer = client.post("/graphql", json={"query": query}).json()
        documents = {}
        for number in (edge["node"]["number"] for edge in answer["data"]["invoices"]["edges"]):
            for language in ("sk", "en"):
                pdf, xml = (client.get(f"/invoices/{number}.{kind}?language={language}") for kind in ("pdf", "xml"))
                pages = PdfReader(io.BytesIO(pdf.raise_for_status().content)).pages
                printed = " ".join(word for page in pages for word in page.extract_text().split())
                documents[f"{number} {language}"] = {"pdf": printed, "xml": xml.raise_for_status().text}
        return {"answer": answer, "documents": documents}


def make(folder, command):
    folder.mkdir()
    environment = os.environ | {"TARIFF_LEDGER_DB": f"sqlite:///{folder / 'ledger.db'}"}

    def run(*words):
        return subprocess.check_output([command, *map(str, words)], env=environment, text=True).strip()

    for name in ("history.jsonl", "questions.graphql"):
        shutil.copy(FIXTURES / name, folder)
    run("import", folder / "history.jsonl")
    for options in ([], ["--confirm"]):
        run("import-points", FIXTURES / "doubted.csv", *options)
    token = run("token", "--role", "operator", "--days", 3660)
    (folder / "token.txt").write_text(token + "\n")
    (folder / "schema.graphql").write_text(run("schema") + "\n", "utf-8")
    run("export", folder / "export.jsonl.gz", "--with-token-key")
    run("evidence", "export", "SHOP", "--from", "2020-01-01", "--to", "2020-12-31", "--out", folder / "evidence.json")
    with subprocess.Popen([command, "serve", "--port", "0"], env=environment, stdout=subprocess.PIPE) as server:
        try:
            address = server.stdout.readline().decode().split()[1].removesuffix("/graphql")
            found = answers(address, token, (folder / "questions.graphql").read_text())
        finally:
            server.terminate()
    (folder / "answers.json").write_text(json.dumps(found, ensure_ascii=False) + "\n", "utf-8")
    with closing(sqlite3.connect(folder / "ledger.db")) as database:
        database.execute("VACUUM")


if __name__ == "__main__":
    if len(sys.argv) not in (2, 3):
        sys.exit(__doc__)
    make(Path(sys.argv[1]).absolute(), sys.argv[2] if sys.argv[2:] else Path(sys.executable).parent / "tariff-ledger")
