"""Any bytes give a result or a clear error."""

import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from domain.kernel.errors import LedgerError
from infra.commands.import_points import import_points_file
from infra.commands.import_report import Intent
from infra.files.points.table import Defaults
from infra.files.tables.layout import Options
from tests.infra.test_meter_files import SAVED
from tests.support import HYDRO_VN, ROOT, Clerk

FILES = ROOT / "tests" / "acceptance" / "cases" / "files"
POINTS = (
    "EIC;Zákazník;Od;Sadzba;Meranie;Istič;MRK;RK;Typ RK\nA;c;1.3.2021;C2-X3;C;3x25;;;\nB;c;1.3.2021;X2;A;;500;200;12\n"
)
SEEDS = [path.read_bytes() for path in sorted(FILES.iterdir())] + [SAVED[way]() for way in ("xlsx", "zip", "gzip")]
SEEDS = [seed if seed[0] in b"P\x1f\xd0<" else seed[:700].rpartition(b"\n")[0] for seed in SEEDS]
PIECES = [
    b"",
    b"\n",
    b";",
    b",",
    b'"',
    b"\0",
    b"-",
    b"9" * 30,
    b"24:00",
    b"1.1.1900",
    b"+99:00",
    b"kW",
    b"<a>",
    b"1e99",
    b"\xff",
]
PIECES += ["²".encode(), "٣".encode(), b"31.12.2199 24:00", b"NaN", b" "]

EDITS = st.lists(
    st.tuples(st.floats(0, 1), st.integers(0, 12), st.sampled_from(PIECES) | st.binary(max_size=3)), max_size=4
)


def edited(data, edits):
    for share, length, piece in edits:
        at = int(share * len(data))
        data = data[:at] + piece + data[at + length :]
    return data


@pytest.fixture(scope="module")
def works(new_ledger):
    with new_ledger() as ledger:
        Clerk(ledger).connect(HYDRO_VN)
        yield Clerk(ledger)


def outcome(attempt):
    try:
        return "a result" if attempt().points else "nothing, and no error"
    except LedgerError as error:
        return "a clear error" if error.code != "UNAVAILABLE" and str(error).startswith("file: ") else str(error)


@settings(max_examples=300)
@given(
    st.builds(edited, st.sampled_from(SEEDS), EDITS) | st.binary(max_size=200), st.sampled_from([None, "start", "end"])
)
def test_a_meter_file(works, data, stamp):
    assert outcome(lambda: works.load_file(data, dry_run=True, point="P", stamp=stamp)) in ("a result", "a clear error")


@settings(max_examples=200)
@given(st.builds(edited, st.just(POINTS.encode()), EDITS) | st.sampled_from(SEEDS))
def test_a_list_of_points(works, data):
    def attempt():
        with works.ledger.session() as session:
            intent = Intent("clerk", dry_run=True)
            return import_points_file(
                session, io.BytesIO(data), "file", Options(), Defaults(HYDRO_VN["network"]), intent
            )

    assert outcome(attempt) in ("a result", "a clear error")
