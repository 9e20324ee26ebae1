"""The table of documents gains their calculation and reach. It is a read table, so the rebuild makes it anew."""

revision = "2"
down_revision = "1"


def upgrade() -> None:
    pass
