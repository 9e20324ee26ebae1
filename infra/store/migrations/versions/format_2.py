"""The table of documents gains each one's reach. It is a read table, so the rebuild that follows makes it anew."""

revision = "2"
down_revision = "1"


def upgrade() -> None:
    pass
