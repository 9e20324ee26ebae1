"""A clerk who works through the real schema, on a real database."""

import io
import os
import subprocess
import sys
import tempfile
import time
from calendar import monthrange
from collections import defaultdict
from contextlib import contextmanager
from datetime import timedelta
from decimal import Decimal
from pathlib import Path
from threading import Thread
from unittest.mock import patch

import httpx
import pytest
import uvicorn
from click.testing import CliRunner

from api.cli.main import main
from api.graphql.context import Context
from api.graphql.schema import ask, execute
from api.http.app import create_app
from api.http.running import listen, open_ledger, server_options
from domain.kernel.errors import LedgerError
from infra.auth.tokens import Caller, Role, issue_token
from infra.commands.import_meter import import_meter_files
from infra.commands.import_report import Intent
from infra.files.tables.layout import Options
from infra.settings import read_settings
from tests.processes import Command

ROOT = Path(__file__).parent.parent
COMMAND = str(Path(sys.executable).parent / "tariff-ledger")
"""Starts from cold, as it does for a user. That takes seconds."""

OPERATOR = Caller("clerk", Role.OPERATOR)


def breaker(amps, phases=3, **more):
    return {"phases": phases, "amps": amps, **more}


def rk(kw, months=12):
    return {"type": {12: "TWELVE_MONTH", 3: "THREE_MONTH", 1: "MONTHLY"}[months], "kw": kw}


def _nn(network, first, rate):
    return {"network": network, "from": first, "voltage": "NN", "metering": "C", "rate": rate, "breaker": breaker(25)}


def _vn(network, first, rate):
    return {
        "network": network,
        "from": first,
        "voltage": "VN",
        "metering": "A",
        "rate": rate,
        "mrkKw": 1000,
        "rk": rk(400),
    }


POLUS = _nn("polus-liptovsky-mikulas", "2020-01-01", "C2")
CMC_NN = _nn("cmc-detva", "2020-01-01", "C2")
GEON = _nn("geon", "2009-01-01", "X3")
ISTROCHEM_NN = _nn("istrochem", "2015-02-01", "C2-X3")
HYDRO_NN = _nn("hydro-gen-preselany", "2021-02-01", "C2-X3")
CMC_VN = _vn("cmc-detva", "2020-01-01", "VN")
ISTROCHEM_VN = _vn("istrochem", "2015-02-01", "X2")
HYDRO_VN = _vn("hydro-gen-preselany", "2021-02-01", "X2")

BILL = """query($point: ID!, $first: Date!, $last: Date!, $asOf: AsOf) { supplyPoint(id: $point, asOf: $asOf) {
  bill(from: $first, to: $last) { net netKoruna notes lines { kind label from to quantity unit unitPrice amount
    estimated decision { number } clause working readings sources { position } } } } }"""


INVOICE = """number kind from to position net vat gross advances payable event { position }
  lines { kind from to quantity amount takenBack }"""
SELLER = {"name": "Sústava, s.r.o.", "street": "Dlhá 1", "postcode": "031 01", "city": "Liptovský Mikuláš"}
SELLER |= {"ico": "00000001", "dic": "9999999999", "icDph": "SK9999999999", "iban": "SK50 0000 0000 0000 0000 0001"}
BUYER = {"name": "Pekáreň Ľaľa, s.r.o.", "street": "Krátka 2", "postcode": "811 01", "city": "Bratislava"}
BUYER |= {"ico": "00000002", "dic": "9999999988", "icDph": "SK9999999988"}


def mutate(context, mutation, values, fields, key=None):
    """These fields of a mutation's answer."""
    declared, passed = ("", "") if key is None else (", $key: String", ", idempotencyKey: $key")
    heading = f"mutation($input: {mutation[0].upper()}{mutation[1:]}Input!{declared})"
    query = f"{heading} {{ answer: {mutation}(input: $input{passed}) {{ {fields} }} }}"
    return ask(context, query, input=values, key=key)["answer"]


def record(context, mutation, values, key=None):
    return mutate(context, mutation, values, "position", key)["position"]


def answer_to_query(context, query, variables=None):
    """The body of the response."""
    result = execute(context, query, variables)
    return {"data": result.data} | ({"errors": [error.formatted for error in result.errors]} if result.errors else {})


def positions(events):
    return [event["position"] for event in events]


def nodes(connection):
    return [edge["node"] for edge in connection["edges"]]


def days(period):
    """ "2020", "2020-02" or "2020-02-10..2020-04-30" as its first and last day."""
    if ".." in period:
        first, last = period.split("..")
        return days(first)[0], days(last)[1]
    if len(period) == 4:
        return f"{period}-01-01", f"{period}-12-31"
    if len(period) == 7:
        return f"{period}-01", f"{period}-{monthrange(int(period[:4]), int(period[5:]))[1]}"
    return period, period


def sums_by_kind(lines):
    sums = defaultdict(Decimal)
    for line in lines:
        sums[line["kind"]] += Decimal(line["amount"])
    return {kind: str(amount) for kind, amount in sums.items() if amount}


@contextmanager
def refused(code, saying="", **details):
    with pytest.raises(LedgerError) as caught:
        yield
    assert (caught.value.code, saying in str(caught.value)) == (code, True), str(caught.value)
    assert {key: caught.value.details.get(key) for key in details} == details


class Clerk:
    """Unless told otherwise, everything is about the point P."""

    def __init__(self, ledger, caller=OPERATOR):
        self.ledger, self.caller = ledger, caller

    def ask(self, query, **variables):
        with self.ledger.session() as session:
            return ask(Context(session, self.caller), query, **variables)

    def do(self, mutation, key=None, **values):
        with self.ledger.session() as session:
            return record(Context(session, self.caller), mutation, values, key)

    def connect(self, kind, point="P", since=None, **values):
        given = {"id": point, "customer": "customer-1", **kind, **({"from": since} if since else {}), **values}
        return self.do("connectPoint", **given)

    def change(self, mutation, day, point="P", **values):
        return self.do(mutation, **{"point": point, "from": day, **values})

    def over(self, mutation, period, point="P", **values):
        first, last = days(period)
        return self.change(mutation, first, point, to=last, **values)

    def use(self, period, kwh, point="P", **values):
        return self.over("recordUsage", period, point, kwh=kwh if isinstance(kwh, dict) else {"total": kwh}, **values)

    def load(self, start, values, point="P", **more):
        return self.do("recordProfile", point=point, start=start, activeKw=values, **more)

    def load_file(self, content, reason=None, dry_run=False, is_strict=False, confirms=False, **options):
        with self.ledger.session() as session:
            data = io.BytesIO(content.encode() if isinstance(content, str) else content)
            intent = Intent("clerk", reason, dry_run, is_strict=is_strict, confirms=confirms)
            return import_meter_files(session, [("file", data)], Options(**options), intent)

    def profile(self, period, fields, by="DAY", point="P", **as_of):
        first, last = days(period)
        return self.point(f'profile(from: "{first}", to: "{last}", by: {by}) {{ {fields} }}', point, **as_of)["profile"]

    def retract(self, position):
        return self.do("retract", position=position, reason="A mistake")

    def bill(self, period, point="P", **as_of):
        first, last = days(period)
        return self.ask(BILL, point=point, first=first, last=last, asOf=as_of or None)["supplyPoint"]["bill"]

    def charges(self, period, point="P", **as_of):
        return sums_by_kind(self.bill(period, point, **as_of)["lines"])

    def lines(self, period, kind, point="P"):
        return [line for line in self.bill(period, point)["lines"] if line["kind"] == kind]

    def amounts(self, period, kind, point="P"):
        return [line["amount"] for line in self.lines(period, kind, point)]

    def point(self, fields, point="P", **as_of):
        query = f"query($point: ID!, $asOf: AsOf) {{ supplyPoint(id: $point, asOf: $asOf) {{ {fields} }} }}"
        return self.ask(query, point=point, asOf=as_of or None)["supplyPoint"]

    def terms(self, day, fields, point="P"):
        return self.point(f'terms(on: "{day}") {{ {fields} }}', point)["terms"]

    def findings(self, kind, on, point="P", **as_of):
        fields = f'findings(on: "{on}") {{ kind from to message clause sources {{ position }} }}'
        return [finding for finding in self.point(fields, point, **as_of)["findings"] if finding["kind"] == kind]

    def issue(self, mutation, fields=INVOICE, key=None, **values):
        with self.ledger.session() as session:
            return mutate(Context(session, self.caller), mutation, values, fields, key)

    def warnings(self, mutation, **values):
        """What a preview of the change warns of."""
        asked = "query($input: RecordAllInput!) { preview(input: $input) { warnings refusal { message } } }"
        preview = self.ask(asked, input={"entries": [{mutation: values}]})["preview"]
        assert preview["refusal"] is None
        return preview["warnings"]

    def vat(self, percent=20, since="2009-01-01"):
        return self.do("recordVatRate", percent=percent, **{"from": since})

    def invoice(self, period, point="P", **more):
        first, last = days(period)
        return self.issue("issueInvoice", point=point, to=last, **{"from": first}, **more)

    def correct(self, invoice, mutation="correctInvoice"):
        return self.issue(mutation, number=invoice["number"], reason="Re-billed")

    def document(self, invoice, fields, **as_of):
        query = f"query($number: ID!, $asOf: AsOf) {{ invoice(number: $number, asOf: $asOf) {{ {fields} }} }}"
        return self.ask(query, number=invoice["number"], asOf=as_of or None)["invoice"]

    def name_the_parties(self, network=POLUS["network"], customer="customer-1", **details):
        self.do("recordOperator", network=network, **SELLER)
        return self.do("recordCustomer", customer=customer, **BUYER | details)

    def as_customer(self, customer):
        return Clerk(self.ledger, Caller(customer, Role.CUSTOMER, customer))

    @property
    def head(self):
        return self.ask("{ head { position } }")["head"]["position"]


def sources(item):
    return [source["position"] for source in item["sources"]]


def run_command(url, *words, prepare=None):
    """Run the command in a process of its own."""
    with tempfile.TemporaryDirectory() as folder:
        out, err = Path(folder, "out"), Path(folder, "err")
        code = Command(words, {"TARIFF_LEDGER_DB": url}, out, err, prepare).wait()
        return subprocess.CompletedProcess(words, code, out.read_text("utf-8"), err.read_text("utf-8"))


def run_here(url, *words):
    """As `run_command`, in this process, which saves starting one."""
    return CliRunner().invoke(main, list(map(str, words)), env={"TARIFF_LEDGER_DB": url}, catch_exceptions=False)


@contextmanager
def server_process(url, *options, log=None, **settings):
    """The command's server and its address, on a free port of the loopback address."""
    named = {f"TARIFF_LEDGER_{name.upper()}": str(value) for name, value in {"db": url, **settings}.items()}
    with tempfile.NamedTemporaryFile("r") as out:
        server = Command(["serve", "--port", 0, *options], named, out.name, log.name if log else os.devnull)
        try:
            eventually(lambda: Path(out.name).read_text().endswith("\n") or server.poll() is not None)
            yield server, out.readline().split()[1].removesuffix("/graphql")
        finally:
            server.terminate()
            server.wait()


@contextmanager
def served(url, **settings):
    """The address of a server in a thread of this process, which saves starting and warming up another."""
    named = {f"TARIFF_LEDGER_{name.upper()}": str(value) for name, value in {"db": url, **settings}.items()}
    with patch.dict(os.environ, named):
        ledger = open_ledger(read := read_settings())
    with ledger, listen("127.0.0.1", 0) as listener:
        server = uvicorn.Server(uvicorn.Config(create_app(ledger, read), **server_options(read)))
        (thread := Thread(target=server.run, args=([listener],), daemon=True)).start()
        try:
            yield f"http://127.0.0.1:{listener.getsockname()[1]}"
        finally:
            server.should_exit = True
            thread.join()


def token_for(ledger, caller=OPERATOR, seconds=3600):
    return issue_token(caller, ledger.token_key, timedelta(seconds=seconds))


def client_for(address, token):
    headers = {"Authorization": f"Bearer {token}"} if token else {}
    return httpx.Client(base_url=address, headers=headers, trust_env=False, verify=False, timeout=60)


def post(client, query, **variables):
    return client.post("/graphql", json={"query": query, "variables": variables})


def code_of(response):
    return response.status_code, response.json()["errors"][0]["extensions"]["code"]


def eventually(condition, seconds=60):
    deadline = time.monotonic() + seconds
    while not (result := condition()):
        assert time.monotonic() < deadline, "it never happened"
        time.sleep(0.02)
    return result
