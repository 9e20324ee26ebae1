"""What is used between a move out and a move in is the operator's own."""

import pytest

from tests.support import POLUS, refused


@pytest.fixture
def unit(clerk):
    """The first tenant leaves at 1400, and the second reads 1600 at the end of April."""
    clerk.connect(POLUS)
    clerk.change("installMeter", "2020-01-01", serial="M", dials={"total": 1000})
    read(clerk, "2020-01-31", 1400)
    clerk.do("disconnectPoint", point="P", lastDay="2020-01-31")
    clerk.connect(POLUS, since="2020-04-01", customer="newcomer")
    read(clerk, "2020-04-30", 1600)
    return clerk


def read(clerk, day, dial):
    return clerk.do("recordReading", point="P", on=day, dials={"total": dial})


def kwh(clerk, month):
    return [line["quantity"] for line in clerk.lines(month, "DISTRIBUTION")]


def test_a_reading_on_the_eve_of_a_reconnection_spares_both_tenants(unit):
    [finding] = unit.findings("READING_MISSING", "2020-05-01")
    assert (finding["from"], finding["to"], kwh(unit, "2020-04")) == ("2020-02-01", "2020-03-31", ["200"])
    read(unit, "2020-03-31", 1450)
    assert (kwh(unit, "2020-01"), kwh(unit, "2020-04")) == (["400"], ["150"])
    assert "READING_MISSING" not in str(unit.point('findings(on: "2020-05-01") { kind }'))


def test_a_meter_that_is_swapped_at_the_move_in_needs_its_reading_at_the_move_out(clerk):
    clerk.connect(POLUS)
    clerk.change("installMeter", "2020-01-01", serial="M", dials={"total": 1000})
    clerk.do("disconnectPoint", point="P", lastDay="2020-01-31")
    with refused("INVALID_INPUT", "record their connection first"):
        read(clerk, "2020-03-31", 1450)
    clerk.connect(POLUS, since="2020-04-01", customer="newcomer")
    clerk.change("installMeter", "2020-04-01", serial="N", dials={"total": 0}, removedDials={"total": 1450})
    assert "no reading on 2020-01-31." in clerk.findings("READING_MISSING", "2020-05-01")[0]["message"]
    read(clerk, "2020-01-31", 1400)
    assert (kwh(clerk, "2020-01"), clerk.findings("READING_MISSING", "2020-05-01")) == (["400"], [])


def test_a_reading_on_any_other_empty_day_is_refused(unit):
    with refused("INVALID_INPUT"):
        read(unit, "2020-03-30", 1450)
