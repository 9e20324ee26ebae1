from decimal import Decimal, localcontext

import pytest

from domain.kernel.exact import Fraction, cents, plain, read_fraction


@pytest.mark.parametrize(
    ("value", "expected"),
    [("0.005", "0.01"), ("0.004999999999", "0.00"), ("-0.005", "-0.01"), ("-0.004", "0.00"), ("2.675", "2.68")],
)
def test_a_half_cent_rounds_away_from_zero(value, expected):
    assert str(cents(Decimal(value))) == expected


def test_the_decimal_context_has_no_say():
    with localcontext(prec=3):
        assert str(cents(Fraction(123456789, 1000))) == "123456.79"


def test_plain_text_has_no_exponent_and_no_trailing_zeros():
    assert [plain(Decimal(text)) for text in ("1E+3", "1E-8", "2.500")] == ["1000", "0.00000001", "2.5"]


def test_reading_a_fraction_of_one_digit_leaves_the_interpreters_shared_bytes_alone():
    assert [read_fraction(text) for text in ("7", "-1/3")] == [7, Fraction(-1, 3)]
    assert bytes([0])[0] == 0
