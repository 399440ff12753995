"""Named alert levels; the normal that each season's chances are of."""

from alembic import op

revision = "0009"
down_revision = "0008"

TABLES = """
CREATE TABLE levels (
    series integer NOT NULL REFERENCES series,
    name text NOT NULL,
    side text NOT NULL CHECK (side IN ('low', 'high')),
    value float8 NOT NULL,
    PRIMARY KEY (series, name)
);

ALTER TABLE seasons ADD normal_years smallint[], ADD usual_chances float8[];
"""


def upgrade() -> None:
    op.execute(TABLES)
