"""What a kind of table plugs into the one way of reading tables."""

from collections.abc import Collection, Sequence
from typing import ClassVar, Protocol, TypeVar

from domain.kernel.errors import InvalidInput
from infra.files.tables.draft import Draft
from infra.files.tables.layout import Options
from infra.files.tables.remarks import Remarks
from infra.files.tables.table import Row, Table

T_co = TypeVar("T_co", covariant=True)


class NoData(InvalidInput):
    """Another sheet may have some."""


class NotQuarterHours(NoData):
    """It has data, but of hours or days."""


class Subject(Protocol[T_co]):
    """What a kind of table is about, such as meter data or a list of points."""

    name: ClassVar[str]
    has_tall_headers: ClassVar[bool]

    @property
    def roles(self) -> Collection[str]: ...

    def shaped(self, table: Table, options: Options, remarks: Remarks) -> tuple[Table, Options]:
        """The table with one record in each row."""

    def is_plain(self, rows: Sequence[Row]) -> bool:
        """Whether a sheet is plainly one of this kind, and so comes before a cover or a summary."""

    def header_index(self, rows: Sequence[Row]) -> int: ...

    def is_header(self, rows: Sequence[Row], index: int) -> bool:
        """Whether a row among the data begins another table."""

    def is_note(self, cells: Sequence[str], *, is_last: bool) -> bool:
        """Whether a row is words and no record. `is_last`: no record follows it."""

    def begins_table(self, title: Sequence[str]) -> bool:
        """Whether the rows below these words mean something else than those above."""

    def is_streamed(self, draft: Draft) -> bool:
        """Whether its rows may be too many to hold. It is then the sheet's only table."""

    def recognise(self, draft: Draft) -> None:
        """Give each column its role, and settle the rest of the layout. What is open is refused or doubted."""

    def read(self, draft: Draft) -> T_co: ...
