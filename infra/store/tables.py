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
    Column("first_day", Date),
    Column("last_day", Date),
    # The first day whose bills it can move. Null if it moves none.
    Column("moves_from", Date),
    # The standard point of a feeder.
    Column("linked_point", Id),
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
    Index("profile_months_by_position", "position"),
)

invoice_numbers = Table(
    "invoice_numbers",
    metadata,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("number", Id, nullable=False, unique=True),
    Column("network", Id, nullable=False),
    Column("issued_on", Date, nullable=False),
    Column("year", Integer, nullable=False),
    Column("sequence", Integer, nullable=False),
    Column("calculation", Integer, nullable=False),
    Column("reach", Date),
    Index("invoice_numbers_in_order", "network", "year", "sequence"),
)

# What `rebill` has found: at that position, none of the point's invoices was stale.
settled_points = Table(
    "settled_points",
    metadata,
    Column("point", Id, primary_key=True),
    Column("network", Id, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("calculation", Integer, nullable=False),
    Column("reach", Date),
)

customer_details = Table(
    "customer_details",
    metadata,
    Column("position", Position, primary_key=True, autoincrement=False),
    Column("customer", Id, nullable=False, index=True),
    Column("details", LargeBinary, nullable=False),
)

request_keys = Table(
    "request_keys",
    metadata,
    Column("key", Id, primary_key=True),
    Column("digest", Text, nullable=False),
    Column("position", BigInteger, nullable=False),
    Column("recorded", Boolean, nullable=False),
    Index("request_keys_by_position", "position"),
)

secrets = Table(
    "secrets",
    metadata,
    Column("name", Id, primary_key=True),
    Column("value", LargeBinary, nullable=False),
)
