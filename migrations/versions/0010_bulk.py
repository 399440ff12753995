"""How far each series is verified; its last check, so that it need not be made again."""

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


def upgrade() -> None:
    op.execute(TABLES)
