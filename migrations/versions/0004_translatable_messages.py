"""Jobs' summaries and errors become JSON, so that each reader gets them in their own language.

Text that is already there becomes a JSON string, and is shown as it was written.
"""

from alembic import op

revision = "0004"
down_revision = "0003"

COLUMNS = (
    ("runs", "summary"),
    ("runs", "error"),
    ("run_results", "detail"),
    ("tasks", "error"),
    ("outbox", "error"),
)


def upgrade() -> None:
    op.execute("ALTER TABLE runs ALTER summary DROP DEFAULT")
    for table, column in COLUMNS:
        op.execute(f"ALTER TABLE {table} ALTER {column} TYPE jsonb USING to_jsonb({column})")
