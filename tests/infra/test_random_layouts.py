"""One known load, saved in random layouts: the figures are right or the file is refused, and never a third thing."""

import os
import random
from collections import Counter
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from itertools import accumulate

from domain.kernel.errors import InvalidInput
from domain.kernel.local_time import local
from domain.metering.series import Channel
from tests.support import HYDRO_VN

QUARTER = timedelta(minutes=15)
FIRST_DAYS = (
    datetime(2021, 6, 29, 22, tzinfo=UTC),
    datetime(2021, 3, 26, 23, tzinfo=UTC),
    datetime(2021, 10, 29, 22, tzinfo=UTC),
)
# How many of each a kW over a quarter-hour is. The last two are no power at all.
UNITS = {
    "kW": 1,
    "W": 1000,
    "MW": Decimal("0.001"),
    "kWh": Decimal("0.25"),
    "Wh": 250,
    "MWh": Decimal("0.00025"),
    "kVA": 2,
    "A": 3,
}
OFFTAKE, EXPORT = ["Odber", "Spotřeba", "Import", "+A"], ["Dodávka", "Export", "-A", "Pretok do siete"]
GOOD, BAD = (
    ["OK", "nameraná", "naměřená data, výpadek napětí", "platná", "W"],
    ["neplatná", "not valid", "nie je platná", "F"],
)


class Saved:
    def __init__(self, seed):
        self.choose, self.chance = (source := random.Random(seed)).choice, lambda share: source.random() < share
        first = self.choose(FIRST_DAYS)
        self.starts = [
            first + QUARTER * n
            for n in range(200)
            if local(first + QUARTER * n).date() <= local(first).date() + timedelta(1)
        ]
        self.offtake = [source.randrange(4, 400) if n % 7 else 0 for n in range(len(self.starts))]
        self.export = [0 if kw else 12 for kw in self.offtake]
        self.unit, self.ratio, self.mark = self.choose(list(UNITS)), self.choose([1, 1, 1, 1, 40]), self.choose(".,")
        self.titles, self.options, self.invalid, self.has_export = [], {}, None, False
        if self.ratio > 1:
            self.titles.append(self.choose(["Násobiteľ: 40", "Koeficient I=40", "Prevod MTP 200/5", "Multiplier;40"]))
            self.options |= {"multiplier": "40"} if self.chance(0.7) else {}
        self.in_heading = self.choose([f" [{self.unit}]", f" ({self.unit})", f" v {self.unit}", ""])
        if not self.in_heading:
            self.titles.append(self.choose([f"Jednotka:;{self.unit}", f"Hodnoty v {self.unit}"]))
        rows = self.choose(
            [self.columns, self.columns, self.counter, self.signed, self.directions, self.days, self.hours]
        )()
        self.text = "\n".join([*self.titles, "", *(";".join(row) for row in rows)])

    def cell(self, kw):
        return f"{Decimal(kw) * UNITS[self.unit] / self.ratio:f}".replace(".", self.mark)

    def stamped(self, headings, rows):
        side, shift = self.choose([("Čas od", 0), ("Čas do", 1), ("Dátum a čas", 0), ("Dátum a čas", 1)])
        stamps = [f"{local(start + QUARTER * shift):%d.%m.%Y %H:%M}" for start in self.starts]
        return [[side, *headings], *([stamps[number], *cells] for number, cells in rows)]

    def columns(self):
        self.has_export, sign = self.chance(0.5), self.choose([1, 1, -1])
        headings, cells = [self.choose(OFFTAKE) + self.in_heading], [[self.cell(sign * kw)] for kw in self.offtake]
        if self.chance(0.5):
            self.invalid, good, bad = 30, self.choose(GOOD), self.choose(BAD)
            headings.append("Status")
            cells = [[self.cell(sign * 999), bad] if n == self.invalid else [*row, good] for n, row in enumerate(cells)]
        if self.has_export:
            headings.append(self.choose(EXPORT) + self.in_heading)
            cells = [[*row, self.cell(kw)] for row, kw in zip(cells, self.export, strict=True)]
        if self.chance(0.3):
            headings.append(
                self.choose(["Max", "Plán", "Odber L1", "-Ri", "RK", "Teplota"]) + self.choose([" [kW]", ""])
            )
            cells = [[*row, "777"] for row in cells]
        return self.stamped(headings, enumerate(cells))

    def counter(self):
        moments, dials = [*self.starts, self.starts[-1] + QUARTER], accumulate(self.offtake, initial=40_000)
        heading = self.choose(["1.8.0", "Stav", "Stav elektromera", "Kumulatívny odber", "Total"]) + self.in_heading
        return [
            ["Čas", heading],
            *([f"{local(at):%d.%m.%Y %H:%M}", self.cell(dial)] for at, dial in zip(moments, dials, strict=True)),
        ]

    def signed(self):
        self.has_export, (negative, sign) = True, self.choose([("export", 1), ("offtake", -1)])
        self.options |= {"negative": negative} if self.chance(0.7) else {}
        cells = ([self.cell(sign * (used - given))] for used, given in zip(self.offtake, self.export, strict=True))
        return self.stamped([self.choose(["Výkon", "Saldo", "Odber/dodávka"]) + self.in_heading], enumerate(cells))

    def directions(self):
        self.has_export, names = True, (self.choose(OFFTAKE), self.choose(EXPORT))
        rows = [
            (n, [name, self.cell(kw)])
            for name, load in zip(names, (self.offtake, self.export), strict=True)
            for n, kw in enumerate(load)
        ]
        in_order = sorted(rows, key=lambda row: row[0]) if self.chance(0.5) else rows
        return self.stamped([self.choose(["Smer", "Kanál", "Typ"]), "Hodnota" + self.in_heading], in_order)

    def days(self):
        self.titles.append(f"Odber{self.in_heading}")
        by_day = {}
        for start, kw in zip(self.starts, self.offtake, strict=True):
            by_day.setdefault(local(start).date(), []).append(kw)
        rows = (
            [str(day), *map(self.cell, kws), *[""] * (100 - len(kws)), self.cell(sum(kws))]
            for day, kws in by_day.items()
        )
        return [["Deň", *map(str, range(1, 101)), "Spolu"], *rows]

    def hours(self):
        """No reading of these is right."""
        sums = [(n, [self.cell(sum(self.offtake[n : n + 4]))]) for n in range(0, len(self.starts), 4)]
        if self.chance(0.5):
            return self.stamped(["Odber" + self.in_heading], sums)
        return [
            ["Deň", "Perióda", "Odber" + self.in_heading],
            *([str(local(self.starts[n]).date()), str(local(self.starts[n]).hour + 1), *cell] for n, cell in sums),
        ]


def test_the_figures_are_right_or_the_file_is_refused(clerk):
    clerk.connect(HYDRO_VN)
    outcomes, count = Counter(), int(os.environ.get("SEEDS", 160))
    for seed in range(count):
        saved = Saved(seed)
        try:
            [found] = clerk.load_file(saved.text, point="P", dry_run=True, **saved.options).points
        except InvalidInput:
            outcomes["refused"] += 1
            continue
        valid = [kw for number, kw in enumerate(saved.offtake) if number != saved.invalid]
        peak_at = saved.starts[next(n for n, kw in enumerate(saved.offtake) if kw == max(valid) and n != saved.invalid)]
        expected = Decimal(sum(valid)) / 4, max(valid), peak_at, len(saved.starts) - len(valid), saved.has_export
        assert (found.kwh, found.peak_kw, found.peak_at, found.missing, Channel.EXPORT in found.channels) == expected, (
            seed,
            saved.text[:300],
        )
        outcomes["read"] += 1
    assert min(outcomes["read"], outcomes["refused"]) > count // 5, outcomes
