"""How far each series is verified; its last check; references checked a statement at a time."""

from alembic import op

revision = "0010"
down_revision = "0009"

TABLES = """
CREATE TABLE verifications (
    series integer PRIMARY KEY REFERENCES series,
    outlook bigint NOT NULL,
    revision integer NOT NULL,
    bad_months date[] NOT NULL
);

CREATE INDEX ON outlooks (series, id);

ALTER TABLE summaries ADD last_check jsonb;
"""

# A foreign key runs a query for each row, which was most of the time that a large file took.
# These parents are never deleted, so it is enough to look at what each statement adds.
PARENTS = {
    "readings": {"delivery": "deliveries", "series": "series"},
    "observations": {"series": "series", "revision": "revisions"},
    "scores": {"forecast": "forecasts"},
}

REQUIREMENT = """
CREATE FUNCTION require_parents() RETURNS trigger LANGUAGE plpgsql AS $$
DECLARE
    orphan bigint;
BEGIN
    FOR at IN 0 .. TG_NARGS - 1 BY 2 LOOP
        EXECUTE 'SELECT id FROM (SELECT DISTINCT ' || quote_ident(TG_ARGV[at]) || ' AS id '
            || 'FROM added) a WHERE NOT EXISTS (SELECT FROM ' || quote_ident(TG_ARGV[at + 1])
            || ' p WHERE p.id = a.id OFFSET 0)' INTO orphan;
        IF orphan IS NOT NULL THEN
            RAISE EXCEPTION USING
                MESSAGE = concat(TG_TABLE_NAME, ' name a missing ', TG_ARGV[at], ', ', orphan),
                ERRCODE = 'foreign_key_violation';
        END IF;
    END LOOP;
    RETURN NULL;
END
$$;

CREATE TRIGGER never_deleted BEFORE DELETE OR TRUNCATE OR UPDATE OF id ON series
FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
"""


def upgrade() -> None:
    op.execute(TABLES)
    op.execute(REQUIREMENT)
    for table, parents in PARENTS.items():
        for column in parents:
            op.execute(f"ALTER TABLE {table} DROP CONSTRAINT {table}_{column}_fkey")
        arguments = ", ".join(f"'{column}', '{parent}'" for column, parent in parents.items())
        op.execute(
            f"CREATE TRIGGER parents AFTER INSERT ON {table} REFERENCING NEW TABLE AS added "
            f"FOR EACH STATEMENT EXECUTE FUNCTION require_parents({arguments})"
        )
