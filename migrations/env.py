"""Alembic's entry point. `hydromon.store.schema` hands it a connection in a transaction."""

from alembic import context

context.configure(
    connection=context.config.attributes["connection"], version_table="hydromon_version"
)
context.run_migrations()
