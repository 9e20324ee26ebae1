"""The index gains the days that an event moves, and `rebill` a table of its own. The rebuild makes both."""

revision = "3"
down_revision = "2"


def upgrade() -> None:
    pass
