"""The migrations lead to the schema that `tables.py` states."""

import pytest
from alembic.autogenerate import compare_metadata
from alembic.migration import MigrationContext

from hydromon.pipeline.installation import open_installation
from hydromon.store.database import DatabaseError
from hydromon.store.sql import execute
from hydromon.store.tables import metadata
from tests.support.samples import deliver, river

# Alembic compares neither checks, nor collations, nor the conditions of indexes.
DEFINITIONS = """
    SELECT concat_ws(' ', CAST(conrelid AS regclass), pg_get_constraintdef(oid))
    FROM pg_constraint WHERE connamespace = CAST('public' AS regnamespace)
    UNION SELECT indexdef FROM pg_indexes WHERE schemaname = 'public'
    UNION SELECT concat_ws(' ', table_name, column_name, udt_name, collation_name, is_identity)
    FROM information_schema.columns WHERE table_schema = 'public'"""


def definitions(connection):
    found = execute(connection, DEFINITIONS).scalars()
    return {each for each in found if "hydromon_version" not in each}


def test_alembic_finds_no_difference(work):
    options = {"version_table": "hydromon_version", "compare_server_default": True}
    with work.database.snapshot() as connection:
        context = MigrationContext.configure(connection, opts=options)
        assert compare_metadata(context, metadata) == []


def test_postgres_finds_no_difference(work, new_home):
    with (
        open_installation(new_home(template="template0"), any_schema=True) as stated,
        stated.database.transaction() as created,
        work.database.snapshot() as migrated,
    ):
        metadata.create_all(created)
        assert definitions(created) == definitions(migrated)


def test_the_tables_that_are_append_only_have_the_trigger(work):
    statement = (
        "SELECT CAST(CAST(tgrelid AS regclass) AS text) FROM pg_trigger WHERE tgname = :name"
    )
    with work.database.snapshot() as connection:
        guarded = set(execute(connection, statement, name="append_only").scalars())
    assert guarded == {name for name, table in metadata.tables.items() if table.info["append_only"]}


@pytest.mark.parametrize(
    ("statement", "refusal"),
    [
        ("INSERT INTO observations VALUES (9, '2000-01-01', 1)", "missing series, 9"),
        ("INSERT INTO observations VALUES (1, '2000-01-01', 9)", "missing revision, 9"),
        ("INSERT INTO readings VALUES (DEFAULT, 9, 1, '2000-01-01', 0, 1)", "missing delivery, 9"),
        ("DELETE FROM series", "never changed or deleted"),
    ],
)
def test_rows_that_come_in_bulk_cannot_be_orphans(work, statement, refusal):
    deliver(work, {"a": river()})
    with pytest.raises(DatabaseError, match=refusal), work.database.transaction() as connection:
        execute(connection, statement)
