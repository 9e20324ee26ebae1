import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sqlalchemy import event

from domain.metering.series import LARGEST_KW, Series
from tests.support import CMC_NN, GEON, HYDRO_VN, refused, sources

MARCH = "2021-03-01T00:00:00+01:00"


@pytest.fixture
def works(clerk):
    clerk.connect(HYDRO_VN)
    return clerk


@given(
    st.lists(st.tuples(st.integers(0, 3), st.integers(0, 2), st.integers(0, LARGEST_KW * 10**9)), min_size=1),
    st.integers(0, 9),
)
def test_packing_loses_nothing(cells, zeros):
    series = Series.empty(range(7, 7 + len(cells)))
    for index, (channel, quality, value) in enumerate(cells):
        series.quality[channel, index], series.values[channel, index] = (
            quality,
            value // 10**zeros * 10**zeros * bool(quality),
        )
    back = Series.unpack(series.slots, series.pack())
    assert np.array_equal(back.values, series.values)
    assert np.array_equal(back.quality, series.quality)


def test_an_exceedance_says_when_its_peak_fell(works):
    works.load("2021-10-31T00:00:00+02:00", [1] * 13 + ["400.000000001", 450] + [1] * 85)
    [line] = works.point('bill(from: "2021-10-31", to: "2021-10-31") { lines { peakAt working } }')["bill"]["lines"][3:]
    assert line["peakAt"] == "2021-10-31T02:30:00+01:00"
    assert line["working"].startswith("Peak 450 kW at 2021-10-31 02:30 CET − RK 400 kW")


def test_by_quarter_hour_day_and_month(works):
    works.load("2021-03-27T23:30:00+01:00", [4, 8, None, "0.000000004"], exportKw=[None, None, 2, None])
    assert works.profile("2021-03-27..2021-03-29", "kwh peakKw exportKwh missing") == [
        {"kwh": "3", "peakKw": "8", "exportKwh": None, "missing": 94},
        {"kwh": "0.000000001", "peakKw": "0.000000004", "exportKwh": "0.5", "missing": 91},
        {"kwh": None, "peakKw": None, "exportKwh": None, "missing": 96},
    ]
    assert works.profile("2021-03", "kwh peakAt", "MONTH") == [
        {"kwh": "3.000000001", "peakAt": "2021-03-27T23:45:00+01:00"}
    ]
    assert len(works.profile("2021-03-28", "start", "QUARTER_HOUR")) == 92
    with refused("LIMIT_EXCEEDED"):
        works.profile("2021..2022", "start", "QUARTER_HOUR")


def test_a_correction_replaces_only_what_it_holds_and_can_be_retracted(works):
    first = works.load(MARCH, [100] * 192, inductiveKvar=[1] * 192)
    second = works.load("2021-03-02T00:15:00+01:00", [500], reason="A lost peak")
    fields = "kwh inductiveKvarh corrected sources { position }"
    day_1, day_2 = works.profile("2021-03-01..2021-03-02", fields)
    assert (day_1["corrected"], day_2["corrected"], day_2["kwh"], day_2["inductiveKvarh"]) == (
        False,
        True,
        "2500",
        "24",
    )
    assert second in sources(works.lines("2021-03-02", "LOSSES")[0])
    assert second not in sources(works.lines("2021-03-01", "LOSSES")[0])
    assert works.profile("2021-03-02", "kwh", position=first) == [{"kwh": "2400"}]
    works.retract(second)
    assert "RK_EXCEEDANCE" not in works.charges("2021-03-02")


def test_a_profile_across_months_is_an_event_for_each_and_a_repeat_is_none(works):
    head = works.head
    assert works.load("2021-03-31T23:45:00+02:00", [1, 2], key="k") == head + 2
    assert (
        works.load("2021-03-31T23:45:00+02:00", [1, 2], key="k")
        == works.load("2021-03-31T21:45:00Z", [1, 2])
        == head + 2
    )
    with refused("CONFLICT", "2021-04-01 00:00 CEST: 2, not 3"):
        works.load("2021-03-31T23:30:00+02:00", [7, 1, 3])
    assert works.head == head + 2


def test_a_gap_is_named_and_an_estimate_fills_it_until_the_measured_value_comes(works):
    works.load("2021-03-22T00:00:00+01:00", list(range(96)))
    works.load("2021-03-29T00:00:00+02:00", [0] * 40 + [None, None] + [0] * 54)
    with refused("DATA_MISSING", "2021-03-29 10:00 CEST to 2021-03-29 10:30 CEST"):
        works.bill("2021-03-29")
    works.over("estimateProfile", "2021-03-29")
    [line] = works.lines("2021-03-29", "LOSSES")
    assert (line["quantity"], line["estimated"]) == ("20.25", True)  # 10:00 and 10:15 a week before: (40 + 41) / 4
    works.load("2021-03-29T10:00:00+02:00", [4, 4])
    [line] = works.lines("2021-03-29", "LOSSES")
    assert (line["quantity"], line["estimated"]) == ("2", False)
    with refused("DATA_MISSING", "weeksEarlier"):
        works.over("estimateProfile", "2021-03-30")


def test_a_gap_in_a_reactive_channel_is_no_zero_either(works):
    works.load(MARCH, [1] * 96, inductiveKvar=[None] + [1] * 95)
    with refused("DATA_MISSING", "no inductive kVArh for 2021-03-01. Its profile lacks 1"):
        works.bill("2021-03-01")


@pytest.mark.parametrize(
    ("values", "saying"),
    [
        ({"start": "2021-03-01T00:07:00+01:00"}, "beginning of a quarter-hour"),
        ({"values": []}, "has no value"),
        ({"values": [1, -1]}, "activeKw[1] must lie between 0"),
        ({"exportKw": [1, 2]}, "exportKw has 2 values"),
        ({"start": "2021-01-31T23:45:00+01:00"}, "no supply on 2021-01-31"),
    ],
)
def test_a_bad_profile(works, values, saying):
    with refused("INVALID_INPUT", saying):
        works.load(**{"start": MARCH, "values": [1], **values})


@pytest.mark.parametrize("totals_first", [True, False])
def test_of_a_profile_and_totals_that_differ_the_later_wins_with_a_reason(works, totals_first):
    steps = [
        lambda **why: works.use("2021-03-01", 2000, peakKw=90, **why),
        lambda **why: works.load(MARCH, [100] * 96, **why),
    ]
    earlier, later = steps if totals_first else reversed(steps)
    earlier()
    with refused("CONFLICT", "2000 against 2400 kWh; 90 against 100 kW of peak"):
        later()
    later(reason="Read again")
    assert works.lines("2021-03-01", "LOSSES")[0]["quantity"] == ("2400" if totals_first else "2000")
    assert len(works.findings("DATA_DISAGREES", "2021-04-01")) == 1


def test_totals_that_agree_need_no_reason_and_add_what_the_profile_lacks(works):
    works.load(MARCH, [100] * 96)
    works.use("2021-03-01", 2400, capacitiveKvarh=100)
    assert works.charges("2021-03-01")["REACTIVE_SUPPLY"] == "1.66"
    assert works.findings("DATA_DISAGREES", "2021-04-01") == []


def test_totals_hold_until_the_profile_covers_all_their_days(works):
    works.use("2021-03-01..2021-03-02", 5000, peakKw=100)
    works.load(MARCH, [100] * 96)
    assert works.lines("2021-03-01..2021-03-02", "LOSSES")[0]["quantity"] == "5000"


def test_a_years_bill_reads_no_samples(works):
    works.load("2022-01-01T00:00:00+01:00", [100] * 35040)
    streams = []
    event.listen(works.ledger.engine, "before_cursor_execute", lambda *call: streams.extend(map(str, call[3])))
    assert works.point('bill(from: "2022-01-01", to: "2022-12-31") { net }')["bill"]["net"] == "33228.55"
    assert [name for name in streams if name.startswith("profile/")] == []


def hours(clerk, day, *windows, **whose):
    whose = whose or {"network": "cmc-detva", "rate": "C4"}
    return clerk.do("recordLowTariffHours", **{"from": day, "windows": list(windows), **whose})


def test_a_two_band_rate_is_split_by_the_recorded_hours_on_the_local_clock(clerk):
    clerk.connect(CMC_NN, rate="C4", metering="A")
    clerk.load("2020-10-24T00:00:00+02:00", [4] * (96 + 100 + 96))
    with refused("DATA_MISSING", "No low-tariff hours"):
        clerk.bill("2020-10-24")
    recorded = hours(clerk, "2020-01-01", {"from": "22:00", "to": "06:00"})
    hours(clerk, "2020-10-26", {"from": "12:00", "to": "12:15"}, point="P")
    split = [[line["quantity"] for line in clerk.lines(f"2020-10-{day}", "DISTRIBUTION")] for day in (24, 25, 26)]
    assert split == [["64", "32"], ["64", "36"], ["95", "1"]]
    assert recorded in sources(clerk.lines("2020-10-24", "DISTRIBUTION")[0])


def test_hours_can_differ_by_weekday(clerk):
    clerk.connect(GEON, rate="X3-A", metering="A")
    weekend = {"from": "00:00", "to": "24:00", "days": ["SATURDAY", "SUNDAY"]}
    hours(clerk, "2009-01-01", {"from": "22:00", "to": "06:00"}, weekend, network="geon", rate="X3-A")
    clerk.load("2009-01-02T00:00:00+01:00", [4] * 192)  # a Friday and a Saturday
    assert [line["quantity"] for line in clerk.lines("2009-01-02..2009-01-03", "DISTRIBUTION")] == ["64", "128"]
    with refused("INVALID_INPUT", "not a quarter-hour"):
        hours(clerk, "2009-01-01", {"from": "22:10", "to": "06:00"}, point="P")
