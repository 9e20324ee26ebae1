"""Random histories that draw from every type of event, with retractions, re-dated facts and trials."""

import random
from contextlib import suppress
from datetime import date, timedelta

from domain.kernel.errors import LedgerError
from domain.kernel.local_time import start_of
from domain.kernel.period import Period, month_of
from domain.kernel.slots import slots_of
from tests import today
from tests.support import BUYER, breaker, nodes, rk

START = date(2025, 1, 1)
DAYS = 181
SHOPS, WORKS = "PQ", "VW"
POINTS = SHOPS + WORKS
AGREED = {"override": "Agreed", "reason": "Asked"}
EVERY_REGIME = """
[parts.A.trial]
clause = "T"
length = { clause = "T", months = 3 }
request_by = { clause = "T", day = 20 }
capacity = { clause = "T", factor = 1.1, priced_as = "12-month", prorated = false }

[parts.A.electric_heating]
clause = "H"
request_by = { clause = "H", day = 15, month = 12 }

[parts.A.feeder]
parallel_use.clause = "F"
above_standard_rk.clause = "F"

[parts.A.producers]
add_up_plants.clause = "G"
round_up = true

[parts.A.power_factor]
set_by_operator.clause = "P"
"""
DECISION = today.DECISION + EVERY_REGIME
TRANSFORMER = {"kva": 400, "primaryKv": 22, "sheets": "OLD", "lossPercent": 2}
STEPS = {}
"""By the type of event that each records."""


def records(topic, weight=1):
    def register(step):
        STEPS[topic] = step, weight
        return step

    return register


class History:
    """Two shops with register meters, and two VN works of which W may be linked to V. Refused steps are left out."""

    def __init__(self, clerk, seed, *, by_hand=True):
        """With `by_hand`, a clerk also invoices days of her own choice."""
        self.clerk, self.random, self.by_hand = clerk, random.Random(seed), by_hand
        self.pick = self.random.choice
        clerk.do("recordDecision", toml=DECISION, reason="With every regime")
        today.levy(clerk, "2025-01-01", 3)
        # Each history favours some kinds of step, so that the rare ones also meet each other.
        self._weights = [weight * self.pick([0, 1, 1, 4]) for _, weight in STEPS.values()]
        for point in POINTS:
            self._connect(point, START)
        for point in SHOPS:
            clerk.change("installMeter", str(START), point, serial="M", dials={"total": 0})
        self.first_event = clerk.head + 1
        if self.random.random() < 0.5:
            self.trial(self.day())
        for month in range(1, self.random.randint(4, 7)):
            last = month_of(date(2025, month, 1)).last
            for point in SHOPS:
                clerk.do("recordReading", point=point, on=str(last), dials=self._dials(last))
            for point in WORKS:
                self._month_of_use(point, last)
        self.run(START + timedelta(DAYS))

    def live(self, steps):
        """Yields after each step."""
        for step, _ in self.random.choices(list(STEPS.values()), self._weights, k=steps):
            self.take(step)
            yield

    def take(self, step):
        with suppress(LedgerError):
            step(self, self.day())

    def day(self):
        day = START + timedelta(self.random.randrange(DAYS))
        return self.pick([day, day, day.replace(day=1), month_of(day).last])

    def settle(self):
        """As a clerk would: issue the notes, reverse what no note can put right, and invoice what is due."""
        for _ in range(3):
            run = self.clerk.issue("issueDueNotes", "skipped { invoice }", reason="Re-billed")
            for each in run["skipped"]:
                self.clerk.correct({"number": each["invoice"]}, "reverseInvoice")
            self.run(START + timedelta(DAYS))
            if not run["skipped"]:
                return

    def _connect(self, point, day):
        if point in SHOPS:
            cycle = self.pick(["MONTHLY", "MONTHLY", "QUARTERLY"])
            return self.clerk.connect(
                today.SHOP, point, str(day), billing=cycle, breaker=breaker(200), customer=self._who()
            )
        links = [{}, {}, {"feederOf": "V"}, {"generator": {"installedKw": 3003}}] if point == "W" else [{}]
        details = self.pick([*links, {"transformer": TRANSFORMER}, {"generator": {"installedKw": 3502}}])
        return self.clerk.connect(today.WORKS, point, str(day), customer=self._who(), **details)

    def _who(self):
        return self.pick(["customer-1"] * 3 + ["other"])

    def _dials(self, day):
        return {"total": 20 * (day - START).days + 20 + self.random.randrange(20)}

    def _months(self, day):
        return f"{day:%Y-%m}..{day + timedelta(self.random.randrange(62)):%Y-%m}"

    def _ending(self, day):
        return {"to": str(day + timedelta(self.random.randrange(200)))} if self.random.random() < 0.1 else {}

    def _month_of_use(self, point, day):
        peak, kwh = self.random.randrange(300, 1100), self.random.randrange(9000)
        self.clerk.use(f"{day:%Y-%m}", kwh, point, peakKw=peak, inductiveKvarh=kwh // 2, reason="Read")

    def _change(self, mutation, day, points, **values):
        return self.clerk.change(mutation, f"{day:%Y-%m}-01", self.pick(points), **values)

    def _any(self, topic):
        """The position of one such event, or of none."""
        query = f'{{ events(first: 500, filter: {{types: ["{topic}"]}}) {{ edges {{ node {{ position }} }} }} }}'
        return self.pick([each["position"] for each in nodes(self.clerk.ask(query)["events"])] or [self.clerk.head])

    def _any_invoice(self):
        found = nodes(self.clerk.ask("{ invoices(first: 200) { edges { node { number } } } }")["invoices"])
        return self.pick(found or [{"number": "none"}])

    @records("DecisionRecorded", 3)
    def decision(self, day):
        """Two numbers take turns, so most of these give an amendment other days."""
        first = self.pick([day.replace(day=1), day.replace(day=1), day, date(2026, 1, 1)])
        changes = {
            "0900": self.pick(["0901", "0902"]),
            "2023-12-15": str(START + timedelta(self.random.randrange(3))),
            "2024-01-01": str(first),
            "2027-12-31": str(month_of(first + timedelta(self.pick([0, 60, 400]))).last),
            "0.03 €": f"0.0{self.random.randrange(3, 6)} €",
            '"5 €/kW"': f'"{self.random.randrange(3, 6)} €/kW"',
            "rates.C2": self.pick(["rates.C2"] * 9 + ["rates.C3"]),
            "[parts.A]": f"[parts.A]\nrk.min_percent = {self.pick([20, 50, 70])}",
        }
        text = DECISION
        for old, new in changes.items():
            text = text.replace(old, new)
        self.clerk.do("recordDecision", toml=text, reason="New")

    @records("LevyRecorded")
    def levy(self, day):
        today.levy(self.clerk, str(day), self.pick([1, 1, 3]), group=self.pick([None, None, "G"]), **self._ending(day))

    @records("PriceListRecorded")
    def price_list(self, day):
        today.price_list(self.clerk, str(day), {"total": self.random.randrange(90, 99)}, **self._ending(day))

    @records("NetworkHoursRecorded")
    def hours_of_a_rate(self, day):
        windows = [{"from": f"{self.random.randrange(18, 23)}:00", "to": "06:00"}]
        self.clerk.do("recordLowTariffHours", network=today.PARK, rate="X2", windows=windows, **{"from": str(day)})

    @records("PointHoursRecorded")
    def hours_of_a_point(self, day):
        self._change("recordLowTariffHours", day, WORKS, windows=[{"from": "00:00", "to": "08:00"}])

    @records("VatRateRecorded")
    def vat(self, day):
        self.clerk.vat(self.pick([19, 23, 23]), str(day))

    @records("PointConnected")
    def pause(self, day):
        self.clerk.do("disconnectPoint", point=(point := self.pick(POINTS)), lastDay=str(day))
        self._connect(point, day + timedelta(self.random.randrange(1, 40)))

    @records("PointDisconnected")
    def disconnection(self, day):
        self.clerk.do("disconnectPoint", point=self.pick(POINTS), lastDay=str(day))
        self.run(START + timedelta(DAYS))

    @records("CustomerChanged", 2)
    def handover(self, day):
        point, customer = self.pick(SHOPS + POINTS), self.pick([self._who(), "third"])
        position = self.clerk.change("changeCustomer", str(day), point, customer=customer)
        if self.random.random() < 0.7:
            self.settle()
            if self.random.random() < 0.5:
                self.clerk.retract(position)

    @records("DetailsChanged", 2)
    def details(self, day):
        if self.random.random() < 0.5:
            self._change("changeConnection", day, SHOPS, billing=self.pick(["MONTHLY", "QUARTERLY"]))
        else:
            changes = (
                {"generator": None},
                {"generator": {"installedKw": 4001}},
                {"tractionLead": "V"},
                {"transformer": TRANSFORMER},
            )
            self._change("changeConnection", day, WORKS, **self.pick(changes), **AGREED)

    @records("RkChanged")
    def reserved_capacity(self, day):
        self._change("changeRk", day, WORKS, rk=rk(self.random.randrange(500, 900)), **AGREED)

    @records("MrkChanged")
    def connection_size(self, day):
        self._change("changeMrk", day, WORKS, kw=self.pick([550, 1000, 1500]))

    @records("BreakerSwapped")
    def swap(self, day):
        self._change("swapBreaker", day, SHOPS, breaker=breaker(self.pick([25, 40])), **AGREED)

    @records("RateChanged")
    def rate(self, day):
        self._change("changeRate", day, SHOPS, rate=self.pick(["C2", "C2", "C3"]), **AGREED)

    @records("PriceListAssigned", 2)
    def supplier(self, day):
        self.clerk.change("assignPriceList", str(day), self.pick(SHOPS + POINTS), code=self.pick(["SHOPS", None]))

    @records("LevyAssigned")
    def levy_group(self, day):
        self._change("assignLevy", day, POINTS, code="TPS", **self.pick([{}, {"group": "G"}, {"exempt": True}]))

    @records("TrialGranted", 3)
    def trial(self, day):
        self.clerk.over("grantTrial", self._months(day), self.pick(WORKS), **AGREED)

    @records("WaiverGranted")
    def waiver(self, day):
        self.clerk.over(
            "grantWaiver", self._months(day), self.pick(WORKS), kind=self.pick(["EXCEEDANCE", "REACTIVE"]), **AGREED
        )

    @records("PowerFactorSet")
    def power_factor(self, day):
        self.clerk.over("setPowerFactor", self._months(day), self.pick(WORKS), cosPhi="0.7")

    @records("ParallelUseRecorded")
    def parallel_use(self, day):
        self._change("changeConnection", day, "W", feederOf="V", **AGREED)
        self.clerk.over("recordParallelUse", f"{day}..{day + timedelta(9)}", "W")

    @records("ElectricHeatingGranted", 0.2)
    def heating(self, _):
        self.clerk.do("grantElectricHeating", point=self.pick(WORKS), year=2025, **AGREED)

    @records("CompensatorStopped", 0.5)
    def compensator(self, day):
        ends = {"start": start_of(day).isoformat(), "end": start_of(day + timedelta(1)).isoformat()}
        self.clerk.do("recordCompensatorStop", point=self.pick(WORKS), kvar=50, **ends)

    @records("CapacitorChecked")
    def capacitors(self, day):
        self._change("changeConnection", START, point := self.pick(WORKS), transformer=TRANSFORMER, **AGREED)
        self.clerk.do("recordCapacitorCheck", point=point, deliveredOn=str(day), phaseAmps=[self.pick([5, 50])] * 3)

    @records("UsageRecorded", 6)
    def use(self, day):
        if self.random.random() < 0.7:
            return self._month_of_use(self.pick(WORKS), day)
        days = self.pick([f"{day:%Y-%m}", f"{day}..{day + timedelta(self.random.randrange(50))}"])
        estimated = self.random.random() < 0.4
        return self.clerk.use(days, self.random.randrange(900), self.pick(SHOPS), estimated=estimated, reason="Sum")

    @records("ReadingRecorded", 5)
    def reading(self, day):
        if self.random.random() < 0.8:
            self.clerk.do("recordReading", point=self.pick(SHOPS), on=str(day), dials=self._dials(day), reason="Read")
        else:
            like = {"from": "2025-01-01", "to": "2025-01-10"}
            self.clerk.do("estimateReading", point=self.pick(SHOPS), on=str(day), like=like)

    @records("MeterInstalled")
    def exchange(self, day):
        dials = self._dials(day - timedelta(1))
        removed = self.pick([dials, dials, None])
        self.clerk.change(
            "installMeter", str(day), self.pick(SHOPS), serial=str(day), dials=dials, removedDials=removed, reason="New"
        )

    @records("ProfileRecorded")
    def profile(self, day):
        month = month_of(day)
        first = self.pick([month.first, month.first, day])
        values = [self.random.randrange(300, 900)] * len(slots_of(Period(first, month.last)))
        self.clerk.load(start_of(first).isoformat(), values, self.pick(WORKS), reason="Loaded")

    @records("UsageConfirmed", 0.3)
    def confirmation(self, day):
        self.clerk.over("confirmUsage", f"{day:%Y-%m}", self.pick(POINTS), reason="Checked")

    @records("ImportDoubted", 0.3)
    def doubted_file(self, day):
        self.clerk.load_file(f"Hala 7\nOM;Mesiac;Spotreba\n{self.pick(POINTS)};{day:%m/%Y};90", "From a sheet")

    @records("ImportConfirmed", 0.2)
    def confirmed_file(self, day):
        self.clerk.load_file(f"OM;Mesiac;Spotreba\n{self.pick(POINTS)};{day:%m/%Y};80", "From a sheet", confirms=True)

    @records("AdvanceRecorded", 2)
    def advance(self, day):
        return self.clerk.do(
            "recordAdvance", point=self.pick(POINTS), month=str(day), amount=9, paidOn=f"{day:%Y-%m}-01"
        )

    @records("AdvanceRefunded")
    def refund(self, day):
        self.clerk.do("refundAdvance", advance=self.advance(day), on=str(month_of(day).last))

    @records("AdvanceInvoiceIssued")
    def tax_document(self, day):
        self.clerk.issue("issueAdvanceInvoice", "number", advance=self.advance(day))

    @records("InvoiceIssued", 3)
    def run(self, day):
        if self.by_hand and self.random.random() < 0.3 and day < START + timedelta(DAYS):
            self.clerk.invoice(self.pick([self._months(day), f"{day:%Y-%m}-01..{day}"]), self.pick(POINTS))
        else:
            self.clerk.issue("issueDueInvoices", "position", network=today.PARK, to=str(day))

    @records("NoteIssued", 5)
    def notes(self, _):
        if self.random.random() < 0.7:
            self.settle()
        else:
            self.clerk.correct(self._any_invoice(), self.pick(["correctInvoice", "reverseInvoice"]))

    @records("Retracted", 9)
    def retraction(self, _):
        if self.random.random() < 0.4:
            self.clerk.retract(
                self._any(self.pick(["CustomerChanged", "PointDisconnected", "PriceListAssigned", "Retracted"]))
            )
        else:
            self.clerk.retract(self.random.randrange(self.first_event, self.clerk.head + 1))

    @records("OperatorRecorded", 0.3)
    def operator(self, day):
        self.clerk.do("recordOperator", network=today.PARK, **today.OPERATOR_OF_TODAY, paymentDays=day.day)

    @records("CustomerRecorded", 0.3)
    def customer(self, day):
        self.clerk.do("recordCustomer", customer=self._who(), **BUYER | {"street": f"Krátka {day.day}"})

    @records("CustomerErased", 0.2)
    def erasure(self, _):
        self.clerk.do("eraseCustomer", customer=self._who())

    @records("RequestSubmitted", 0.3)
    def request(self, day):
        reading = {"point": self.pick(SHOPS), "on": str(day), "dials": self._dials(day), "reason": "Read"}
        return self.clerk.issue("submitRequest", "id", reading=reading)["id"]

    @records("RequestDecided", 0.5)
    def approval(self, day):
        self.clerk.issue("decideRequest", "id", id=self.request(day), approve=True)

    @records("RequestWithdrawn", 0.2)
    def withdrawal(self, day):
        self.clerk.issue("withdrawRequest", "id", id=self.request(day))

    @records("DisputeOpened", 0.3)
    def dispute(self, _):
        return self.clerk.issue("openDispute", "id", invoice=self._any_invoice()["number"], text="Too much")["id"]

    @records("DisputeExtended", 0.2)
    def extension(self, day):
        self.clerk.issue("extendDispute", "id", id=self.dispute(day), text="A hard case")

    @records("DisputeClosed", 0.2)
    def outcome(self, day):
        self.clerk.issue("closeDispute", "id", id=self.dispute(day), upheld=True, text="It was")
