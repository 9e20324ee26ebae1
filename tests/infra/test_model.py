"""Random commands, retractions and restarts, against a model that shares no code with the ledger."""

import os
import random
from dataclasses import dataclass
from decimal import ROUND_HALF_UP, Decimal
from functools import partial

import pytest

from domain.kernel.errors import LedgerError
from infra.ledger import Ledger
from tests.support import POLUS, Clerk, breaker, days, run_command

POINTS, MONTHS = "AB", range(1, 5)
PER_AMP, PER_KWH = Decimal("0.1077"), (Decimal("0.05572"), Decimal("0.0080995"))


def cents(amount):
    return amount.quantize(Decimal("0.01"), ROUND_HALF_UP)


@dataclass(frozen=True)
class Entry:
    kind: str
    point: str | None = None
    month: int | None = None
    value: object = None


class Model:
    """The log is a list. A method gives a position or a net, or the code of a refusal."""

    def __init__(self):
        self.log = [Entry("fixed")] * 4

    def counts(self, position, head):
        later = range(position + 1, head + 1)
        return not any(self.log[p - 1] == Entry("retract", value=position) and self.counts(p, head) for p in later)

    def latest(self, kind, point, month, head):
        alike = (p for p in range(head, 0, -1) if self.log[p - 1] == Entry(kind, point, month, self.log[p - 1].value))
        return next((p for p in alike if self.counts(p, head)), None)

    def net(self, point, month, head):
        if (used := self.latest("use", point, month, head)) is None:
            return "DATA_MISSING"
        swap = next(filter(None, (self.latest("swap", point, m, head) for m in range(month, 0, -1))), None)
        amps, kwh = self.log[swap - 1].value if swap else 25, self.log[used - 1].value
        return str(cents(3 * amps * PER_AMP) + sum(cents(kwh * price) for price in PER_KWH))

    def add(self, entry):
        self.log.append(entry)
        return len(self.log)

    def use(self, point, month, kwh, reason):
        earlier = self.latest("use", point, month, len(self.log))
        if earlier and self.log[earlier - 1].value == kwh:
            return earlier
        return "CONFLICT" if earlier and not reason else self.add(Entry("use", point, month, kwh))

    def retract(self, position):
        if self.log[position - 1].kind == "document" or not self.counts(position, len(self.log)):
            return "CONFLICT"
        return self.add(Entry("retract", value=position))

    def invoiced(self, point, month):
        return [entry.value for entry in self.log if entry == Entry("document", point, month, entry.value)]

    def issue(self, point, month, is_note):
        so_far, net = self.invoiced(point, month), self.net(point, month, len(self.log))
        if so_far and not is_note:
            return "CONFLICT"
        if net == "DATA_MISSING":
            return net
        if not (due := Decimal(net) - sum(so_far)):
            return "CONFLICT"
        self.add(Entry("document", point, month, due))
        return str(due)


def answer(attempt):
    try:
        return attempt()
    except LedgerError as refusal:
        return refusal.code


def step(dice, clerk, model, invoices, keys):
    point, month = dice.choice(POINTS), dice.choice(MONTHS)
    period = f"2020-{month:02}"
    match dice.choice(["use"] * 4 + ["swap", "retract", "retract", "issue", "issue", "retry"]):
        case "use":
            values = {
                "kwh": dice.choice([0, 333, 1000]),
                "reason": dice.choice([None, "Misread"]),
                "key": f"k{dice.random()}",
            }
            expected = model.use(point, month, values["kwh"], values["reason"])
            assert answer(lambda: clerk.use(period, point=point, **values)) == expected
            keys += [(period, point, values, expected)] if expected != "CONFLICT" else []
        case "retry" if keys:
            period, point, values, first = dice.choice(keys)
            assert clerk.use(period, point=point, **values) == first
        case "swap":
            amps = dice.choice([16, 40, 63])
            swapped = clerk.change("swapBreaker", days(period)[0], point, breaker=breaker(amps), override="Agreed")
            assert swapped == model.add(Entry("swap", point, month, amps))
        case "retract" if len(model.log) > 4:
            position = dice.randint(5, len(model.log))
            assert answer(lambda: clerk.retract(position)) == model.retract(position)
        case "issue":
            invoice = invoices.get((point, month)) if dice.random() < 0.8 else None
            issued = answer(lambda: clerk.correct(invoice) if invoice else clerk.invoice(period, point))
            assert (issued if isinstance(issued, str) else issued["net"]) == model.issue(point, month, bool(invoice))
            if not isinstance(issued, str):
                assert int(issued["number"][-6:]) == sum(entry.kind == "document" for entry in model.log)
                invoices[point, month] = issued


@pytest.mark.parametrize("seed", range(int(os.environ.get("SEEDS", 2))))
def test_the_ledger_does_what_the_model_does(url, seed):
    dice, model, invoices, keys = random.Random(f"{seed} {url[:6]}"), Model(), {}, []
    with Ledger(url) as ledger:
        Clerk(ledger).do("recordDecision", bundled="0088/2020/E")
        Clerk(ledger).vat()
        for point in POINTS:
            Clerk(ledger).connect(POLUS, point)
    for _ in range(8):
        with Ledger(url) as ledger:
            clerk = Clerk(ledger)
            if dice.random() < 0.3:
                ledger.rebuild()
            for _ in range(20):
                step(dice, clerk, model, invoices, keys)
                point, month, head = dice.choice(POINTS), dice.choice(MONTHS), dice.randint(4, len(model.log))
                for position in (head, len(model.log)):
                    billed = answer(partial(clerk.bill, f"2020-{month:02}", point, position=position))
                    assert (billed if isinstance(billed, str) else billed["net"]) == model.net(point, month, position)
                assert clerk.head == len(model.log)
    assert {entry.kind for entry in model.log} == {"fixed", "use", "swap", "retract", "document"}
    assert run_command(url, "verify").returncode == 0
