"""A query for the rows of many ids, in the form that each database answers quickest."""

from typing import Any, Generic, TypeVar

from sqlalchemy import ARRAY, ColumnElement, Connection, Select, Text, any_, bindparam

Query = TypeVar("Query", bound=Select[*tuple[Any, ...]])

IN_BINARY = "in_binary"
"""An execution option: PostgreSQL sends bytes as they are, and not as hexadecimal text."""


class Lookup(Generic[Query]):
    """The ids are the query's parameter `ids`."""

    def __init__(self, query: Query, column: ColumnElement[str]) -> None:
        self._listed = query.where(column.in_(bindparam("ids")))
        # One array keeps the statement the same for any number of ids, so it is parsed once.
        in_array = query.where(column == any_(bindparam("ids", type_=ARRAY(Text))))
        self._in_array = in_array.execution_options(**{IN_BINARY: True})

    def on(self, connection: Connection) -> Query:
        return self._listed if connection.dialect.name == "sqlite" else self._in_array
