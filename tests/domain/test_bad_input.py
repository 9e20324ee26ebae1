import pytest

from tests.support import CMC_NN, CMC_VN, POLUS, breaker, refused


@pytest.mark.parametrize(
    ("values", "code", "saying"),
    [
        ({"network": "nowhere"}, "NOT_FOUND", "no network nowhere"),
        ({"rate": "c2"}, "INVALID_INPUT", "Did you mean C2?"),
        ({"rate": "VN"}, "INVALID_INPUT", "Rate VN is for VN, and the point is on NN"),
        ({"rate": "C9"}, "INVALID_INPUT", "metering must be NONE"),
        ({"metering": "NONE"}, "INVALID_INPUT", "needs a meter"),
        ({"rate": "C9", "metering": "NONE"}, "INVALID_INPUT", "needs installedWatts"),
        ({"breaker": None}, "INVALID_INPUT", "priced by the breaker"),
        ({"breaker": breaker(25, 2)}, "INVALID_INPUT", "must be 1 or 3"),
        ({"breaker": breaker(0)}, "INVALID_INPUT", "breaker.amps must be above 0"),
        ({"generator": {"installedKw": -5}}, "INVALID_INPUT", "generator.installedKw must be above 0"),
        ({"id": " "}, "INVALID_INPUT", "must not be empty"),
        ({"id": "P "}, "INVALID_INPUT", "space"),
        ({"id": "P" * 65}, "LIMIT_EXCEEDED", "longer than 64"),
        ({"customer": "a\0b"}, "INVALID_INPUT", "control character"),
        ({"reason": "\ud800"}, "INVALID_INPUT", "control character"),
        ({"id": "24ZZS00000012344"}, "INVALID_INPUT", "fails its check"),
        ({"from": "2020-02-30"}, "INVALID_INPUT", "input.from: There is no day 2020-02-30."),
        ({"from": "9999-12-31"}, "INVALID_INPUT", "does not lie between"),
        ({"meterin": "C"}, "INVALID_INPUT", "has no field 'meterin'. Did you mean 'metering'?"),
    ],
)
def test_a_bad_connection_names_its_cause_and_records_nothing(clerk, values, code, saying):
    head = clerk.head
    with refused(code, saying):
        clerk.connect(CMC_NN | values)
    assert clerk.head == head


@pytest.mark.parametrize(
    ("period", "kwh", "saying"),
    [
        ("2020-01", "-0.001", "kwh.total must not be negative"),
        ("2020-01", "Infinity", "not a finite number"),
        ("2020-01", "1,5", "decimal point"),
        ("2020-01", "1e999999", "more than 12 digits"),
        ("2020-01", "1e-13", "more than 12 decimal places"),
        ("2020-01", True, "not a finite number"),
        ("2020-01", {"vt": 1}, "both vt and nt"),
        ("2020-01", {"total": 2, "vt": 1, "nt": 1}, "either total"),
        ("2020-01..2020-02", 1, "one month"),
        ("2019-12", 1, "no supply on 2019-12-01 to 2019-12-31"),
        ("2020-01-31..2020-01-01", 1, "before it begins"),
    ],
)
def test_bad_usage(clerk, period, kwh, saying):
    clerk.connect(CMC_VN)
    with refused("INVALID_INPUT", saying):
        clerk.use(period, kwh)


def test_an_unknown_point(clerk):
    with refused("NOT_FOUND", "no supply point P"):
        clerk.use("2020", 1)
    with refused("NOT_FOUND", "no supply point P"):
        clerk.change("changeMrk", "2020-01-01", kw=5)
    assert clerk.point("id") is None


def test_a_change_needs_a_day_of_supply(clerk):
    clerk.connect(POLUS)
    clerk.do("disconnectPoint", point="P", lastDay="2020-06-30")
    with refused("INVALID_INPUT", "supplied for 2020-01-01 to 2020-06-30"):
        clerk.change("changeCustomer", "2020-07-01", customer="next")
    assert clerk.terms("2020-07-01", "rate") is None


def test_a_point_is_connected_again_only_after_its_last_day_and_in_its_network(clerk):
    clerk.connect(POLUS)
    with refused("CONFLICT", "exists already"):
        clerk.connect(POLUS, since="2021-01-01")
    clerk.do("disconnectPoint", point="P", lastDay="2020-12-31")
    with refused("CONFLICT", "in network polus"):
        clerk.connect(CMC_NN, since="2021-01-01")
    clerk.connect(POLUS, since="2021-01-01", rate="C3")
    assert clerk.terms("2021-01-01", "rate") == {"rate": "C3"}


def test_a_position_beyond_the_head(clerk):
    with refused("INVALID_INPUT", "whose head is at 8"):
        clerk.point("id", position=9)
    with refused("INVALID_INPUT", "whose head is at 8"):
        clerk.retract(9)
