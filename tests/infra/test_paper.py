"""A decision's prices, held against its paper."""

import pytest
import typst

from tests.today import DECISION

PAPER = """Za straty 5,000 €/MWh na VN a 0,0100 €/kWh na NN. Prekročenie 30,0000 €/kW a 90 000,00 €/MW.
Jalová 0,02 €/kVArh.
X2: 10,00 €/MWh; 5,00 €/kW, 6,00 €/kW, 7,00 €/kW; 50 %. C2: 0,03 €/kWh, 0,25 €/A, 1,10 €/kW; 120 %. C9: 1,50 € mesačne.
Odôvodnenie:
Vlani bola cena 0,24 €/A.
"""


@pytest.fixture
def check(cli, tmp_path):
    def run(decision, paper=None):
        (tmp_path / "decision.toml").write_text(decision)
        (tmp_path / "paper").write_bytes(paper or PAPER.encode())
        return cli("decisions", "check", "decision.toml", "--against", "paper")

    return run


@pytest.mark.parametrize("encode", [str.encode, lambda text: text.encode("cp1250")])
def test_prices_that_are_printed_pass_in_any_unit(check, encode):
    result = check(DECISION, encode(PAPER))
    assert (result.exit_code, "The paper prints each of its prices" in result.output) == (0, True)


@pytest.mark.parametrize(
    ("typed", "saying"),
    [
        ("0.52 €/A", "parts.A.rates.C2.per_amp: the paper does not print 0.52 €/A"),
        ("0.24 €/A", "the paper has 0.24 €/A only in its reasons"),
        ("0.03 €/A", "the paper does not print 0.03 €/A"),
    ],
)
def test_a_slip_fails_the_check_against_a_pdf(check, typed, saying):
    pdf = typst.compile(b"#sys.inputs.text", format="pdf", sys_inputs={"text": PAPER})
    result = check(DECISION.replace("0.25 €/A", typed), pdf)
    assert (result.exit_code, saying in result.output) == (1, True)


@pytest.mark.parametrize(
    ("paper", "saying"),
    [(b"%PDF-1.7 and then nothing", "cannot be read"), (typst.compile(b"#rect()", format="pdf"), "A scan has none")],
    ids=["damaged", "scan"],
)
def test_a_paper_that_cannot_be_read_is_refused(check, paper, saying):
    result = check(DECISION, paper)
    assert (result.exit_code, saying in result.output) == (1, True)
