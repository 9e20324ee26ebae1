"""Alembic runs inside the transaction of whoever opens the ledger."""

from alembic import context

context.configure(connection=context.config.attributes["connection"])
context.run_migrations()
