import pytest

from domain.kernel.errors import InvalidInput
from infra.text import decoded

SLOVAK = "Dátum;Účinník;Úžitok\nľad;0,95 €\n"


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1250"])
def test_slovak_in_each_encoding(encoding):
    assert decoded(SLOVAK.replace("\n", "\r\n").encode(encoding), "f") == SLOVAK


@pytest.mark.parametrize(
    "data",
    ["a\nЛева Нупидо".encode("cp1251"), "a\n戳饵匙桨".encode("gbk"), "žľab\n".encode() + b"\xe1", b"a\n\x81"],
    ids=["cyrillic", "chinese", "a stray byte in UTF-8", "no character"],
)
def test_another_code_page_is_refused_with_its_line_and_not_misread(data):
    with pytest.raises(InvalidInput, match="f, line 2, is not text"):
        decoded(data, "f")
