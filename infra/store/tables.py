"""The tables as they are today. The migrations say how they came to be."""

from sqlalchemy import BigInteger, Boolean, Column, Date, Index, Integer, LargeBinary, MetaData, Table, Text

metadata = MetaData()

# Ids sort by their bytes in both databases, so pages and cursors agree.
Id = Text().with_variant(Text(collation="C"), "postgresql")
# On SQLite only INTEGER makes the primary key the row's own id.
Position = BigInteger().with_variant(Integer(), "sqlite")

events = Table(
    "events",
    metadata,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("stream", Id, nullable=False),
    Column("version", Integer, nullable=False),
    Column("topic", Text, nullable=False),
    Column("topic_version", Integer, nullable=False),
    Column("recorded_at", BigInteger, nullable=False),
    Column("time_stated", Boolean, nullable=False),
    Column("actor", Text, nullable=False),
    Column("reason", Text),
    Column("request_key", Text),
    Column("request_digest", Text),
    Column("salt", LargeBinary, nullable=False),
    Column("hash", LargeBinary, nullable=False),
    Column("state", LargeBinary, nullable=False),
    Index("events_by_stream", "stream", "version", unique=True),
    Index("events_by_time", "recorded_at", "position"),
)

event_index = Table(
    "event_index",
    metadata,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("point", Id),
    Column("network", Id),
    Column("customer", Id),
    Column("decision", Id),
    Index("event_index_by_point", "point", "position"),
    Index("event_index_by_network", "network", "point"),
    Index("event_index_by_customer", "customer", "point"),
    Index("event_index_by_decision", "decision"),
)

merkle_peaks = Table(
    "merkle_peaks",
    metadata,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("hash", LargeBinary, nullable=False),
)

profile_months = Table(
    "profile_months",
    metadata,
    Column("point", Id, primary_key=True),
    Column("month", Date, primary_key=True),
    Column("position", BigInteger, primary_key=True, autoincrement=False),
    Column("summary", LargeBinary, nullable=False),
)

request_keys = Table(
    "request_keys",
    metadata,
    Column("key", Id, primary_key=True),
    Column("digest", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("recorded", Boolean, nullable=False),
)

secrets = Table(
    "secrets",
    metadata,
    Column("name", Id, primary_key=True),
    Column("value", LargeBinary, nullable=False),
)
