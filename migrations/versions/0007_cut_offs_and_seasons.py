"""Forecasts that saw part of their first month; rain gauges of a catchment; seasonal forecasts."""

from alembic import op

revision = "0007"
down_revision = "0006"

TABLES = """
ALTER TABLE outlooks
    ADD days_seen smallint NOT NULL DEFAULT 0,
    ADD cut_off_day smallint NOT NULL DEFAULT 0,
    ADD days_digest text,
    ADD gauges text[] NOT NULL DEFAULT '{}',
    ADD indices text[] NOT NULL DEFAULT '{}';

ALTER TABLE bulletins ADD cut_off_day smallint NOT NULL DEFAULT 0;

CREATE TABLE rain_gauges (
    station text COLLATE "C" NOT NULL REFERENCES stations,
    gauge text COLLATE "C" NOT NULL REFERENCES stations,
    PRIMARY KEY (station, gauge)
);

CREATE TABLE seasons (
    outlook bigint NOT NULL REFERENCES outlooks,
    months smallint NOT NULL,
    mean float8 NOT NULL,
    quantiles float8[] NOT NULL,
    reference float8[],
    class_chances float8[],
    threshold float8,
    chance_below float8,
    PRIMARY KEY (outlook, months)
);
CREATE TRIGGER append_only BEFORE UPDATE OR DELETE OR TRUNCATE ON seasons
    FOR EACH STATEMENT EXECUTE FUNCTION refuse_change();
"""


def upgrade() -> None:
    op.execute(TABLES)
