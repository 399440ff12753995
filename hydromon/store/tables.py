"""Today's schema. The migrations must lead to exactly this, and a test holds them to it.

Readings, observations and scores come in such numbers that a trigger checks their references, once
for each statement, in place of foreign keys.
"""

from typing import Any

from sqlalchemy import (
    BigInteger,
    Boolean,
    CheckConstraint,
    Column,
    Date,
    DateTime,
    Double,
    ForeignKey,
    Identity,
    Index,
    Integer,
    LargeBinary,
    MetaData,
    SmallInteger,
    Table,
    Text,
    UniqueConstraint,
    text,
)
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from hydromon.store.column_types import FailuresJson, JsonText, MessageJson, MessagesJson

# Postgres' own way of naming, since the migrations leave names to it.
metadata = MetaData(
    naming_convention={
        "ix": "%(table_name)s_%(column_0_N_name)s_idx",
        "uq": "%(table_name)s_%(column_0_N_name)s_key",
    }
)

_TIME = DateTime(timezone=True)
_CODE = Text(collation="C")


def _table(name: str, *parts: Any, append_only: bool = False) -> Table:
    """A trigger refuses UPDATE, DELETE and TRUNCATE on a table that is `append_only`."""
    return Table(name, metadata, *parts, info={"append_only": append_only})


def _required(name: str, *parts: Any, **options: Any) -> Column[Any]:
    return Column(name, *parts, nullable=False, **options)


def _key(name: str, *parts: Any) -> Column[Any]:
    return Column(name, *parts, primary_key=True, autoincrement=False)


def _id(kind: Any = BigInteger) -> Column[int]:
    return Column("id", kind, Identity(), primary_key=True)


def _one_of(name: str, *choices: str, nullable: bool = False, **options: Any) -> Column[str]:
    check = CheckConstraint(f"{name} IN ({', '.join(map(repr, choices))})")
    return Column(name, Text, check, nullable=nullable, **options)


def _reread(**options: Any) -> Column[int]:
    """The revision that read the row's delivery again; zero for its first reading."""
    return _required("reread", Integer, server_default=text("0"), **options)


def _decisions(name: str, when: str) -> Table:
    return _table(
        name,
        _key("series", ForeignKey("series.id")),
        _key(when, Date),
        _key("revision", ForeignKey("revisions.id")),
        _one_of("verdict", "accepted", "rejected", "corrected"),
        _required("delivered", Double),
        _required("value", Double),
        append_only=True,
    )


# The network

stations = _table(
    "stations",
    _key("code", _CODE, CheckConstraint("code <> ''")),
    *(Column(name, Text) for name in ("name", "river", "basin", "state")),
    Column("latitude", Double, CheckConstraint("latitude BETWEEN -90 AND 90")),
    Column("longitude", Double, CheckConstraint("longitude BETWEEN -180 AND 180")),
    Column("drainage_area_km2", Double, CheckConstraint("drainage_area_km2 >= 0")),
    _one_of("status", "open", "closed", "removed", server_default=text("'open'")),
    _required("in_bulletin", Boolean, server_default=text("true")),
)

series = _table(
    "series",
    _id(Integer),
    _required("station", ForeignKey("stations.code")),
    _required("variable", Text),
    Column("low_threshold", Double),
    Column("high_threshold", Double),
    UniqueConstraint("station", "variable"),
)

levels = _table(
    "levels",
    _key("series", ForeignKey("series.id")),
    _key("name", Text),
    _one_of("side", "low", "high"),
    _required("value", Double),
)

# Whatever is delivered under `code` counts for `station`. It stays stored under the code.
aliases = _table(
    "aliases",
    _key("code", _CODE, ForeignKey("stations.code")),
    _required(
        "station",
        _CODE,
        ForeignKey("stations.code"),
        CheckConstraint("station <> code"),
        index=True,
    ),
    _required("for_telemetry", Boolean),
)

# The gauges whose rain is a station's catchment's. With no row here, its own rain is.
rain_gauges = _table(
    "rain_gauges",
    _key("station", _CODE, ForeignKey("stations.code")),
    _key("gauge", _CODE, ForeignKey("stations.code")),
)

# Who changed what, for everything that is edited in place.
changes = _table(
    "changes",
    _id(),
    _required("made_at", _TIME),
    *(_required(name, Text) for name in ("who", "subject", "key")),
    _required("detail", JSONB),
    Index(None, "subject", "key"),
    append_only=True,
)

# Outside services

# `code` is the service's own, and need not be a station's yet.
enrolments = _table(
    "enrolments",
    _key("service", Text),
    _key("code", _CODE),
    _required("variables", ARRAY(Text)),
    _required("details", JSONB),
    Column("listed_on", Date),
)

bookmarks = _table(
    "bookmarks",
    _key("service", Text),
    _key("errand", Text),
    *(Column(name, Date) for name in ("anchor", "resume_from", "revisions_through", "swept_on")),
    Column("done_at", _TIME),
    _required("failed", Boolean),
    _required("tag", Text),
)

# What a service last said of each day or month: a short hash of each piece, end to end.
fingerprints = _table(
    "fingerprints",
    *(_key(name, Text) for name in ("service", "errand", "period")),
    _required("pieces", LargeBinary),
    _required("deliveries", ARRAY(Integer)),
)

# The record

# Every change to the data has a number. They commit in order.
revisions = _table(
    "revisions",
    _key("id", Integer),
    _required("made_at", _TIME),
    _one_of("kind", "delivery", "retraction", "decision", "reread"),
    _required("who", Text),
    Column("why", Text),
    append_only=True,
)

# Each making or undoing of an alias. One stands after an odd number of them.
alias_moves = _table(
    "alias_moves",
    _key("revision", ForeignKey("revisions.id")),
    *(_key(name, _CODE, ForeignKey("stations.code")) for name in ("code", "station")),
    append_only=True,
)

# A delivery's number is that of the revision it made. `service` says where it was fetched from.
deliveries = _table(
    "deliveries",
    _key("id", ForeignKey("revisions.id")),
    _required("name", Text),
    _required("sha256", Text, index=True),
    _required("options", JSONB),
    _required("content", LargeBinary),
    Column("service", Text),
    append_only=True,
)

retractions = _table(
    "retractions",
    _key("delivery", ForeignKey("deliveries.id")),
    _required("revision", ForeignKey("revisions.id")),
    append_only=True,
)

# A delivery that was put through the readers again. What it said before no longer stands.
rereads = _table(
    "rereads",
    _key("delivery", ForeignKey("deliveries.id")),
    _key("revision", ForeignKey("revisions.id")),
    append_only=True,
)

# What each delivery said, a row for each series and month.
readings = _table(
    "readings",
    _id(),
    _required("delivery", Integer, index=True),
    _required("series", Integer),
    _required("month", Date),
    _required("level", SmallInteger),
    _required("line", Integer),
    Column("figure", Double),
    Column("days", ARRAY(Double)),
    Column("statuses", ARRAY(Text)),
    _reread(),
    Index(None, "series", "month"),
    append_only=True,
)

# The same for values with a time of day. `store/timed.py` says how they are packed.
timed_readings = _table(
    "timed_readings",
    _id(),
    _required("delivery", ForeignKey("deliveries.id"), index=True),
    _reread(),
    _required("series", ForeignKey("series.id")),
    _required("month", Date),
    _required("accumulated", Boolean),
    _required("packed", LargeBinary),
    Index(None, "series", "month"),
    append_only=True,
)

rating_segments = _table(
    "rating_segments",
    _id(),
    _required("delivery", ForeignKey("deliveries.id"), index=True),
    _reread(),
    _required("station", ForeignKey("stations.code"), index=True),
    _required("level", SmallInteger),
    *(_required(name, Date) for name in ("first_day", "last_day")),
    *(_required(name, Double) for name in ("lowest", "highest")),
    _one_of("kind", "power", "polynomial", "table"),
    _required("numbers", ARRAY(Double)),
    _required("line", Integer),
    append_only=True,
)

# Ocean indices, which belong to no station.
index_readings = _table(
    "index_readings",
    _id(),
    _required("delivery", ForeignKey("deliveries.id")),
    _reread(),
    _required("name", Text),
    _required("months", ARRAY(Date)),
    _required("monthly", ARRAY(Double)),
    append_only=True,
)

# Readings that a later delivery repeated. They stand while either delivery does.
confirmations = _table(
    "confirmations",
    _key("series", ForeignKey("series.id")),
    _key("delivery", ForeignKey("deliveries.id")),
    _required("readings", ARRAY(BigInteger)),
    _reread(primary_key=True, autoincrement=False),
    append_only=True,
)

# An operator's rulings. Each holds while the deliveries still give `delivered`.
decisions, day_decisions = _decisions("decisions", "month"), _decisions("day_decisions", "day")

# Each month's value from a revision on, as readings and decisions settle it; NULL is a gap.
# `quality` is good or bad where an operator ruled, and suspect where the source is in doubt.
observations = _table(
    "observations",
    _key("series", Integer),
    _key("month", Date),
    _key("revision", Integer),
    Column("value", Double),
    _one_of("quality", "good", "suspect", "bad", nullable=True),
    Column("test", Text),
    Column("source", Text),
    Column("borne_out", Boolean),
    Index(None, "series", "revision", "month"),
    append_only=True,
)

# Each month's days from a revision on. `store/days.py` says how sources and marks are spelt.
days = _table(
    "days",
    _key("series", ForeignKey("series.id")),
    _key("month", Date),
    _key("revision", ForeignKey("revisions.id")),
    _required("daily", ARRAY(Double)),
    _required("sources", Text),
    _required("marks", JSONB),
    _required("flags", SmallInteger),
    Index(None, "series", "month", postgresql_where=text("flags > 0")),
    append_only=True,
)

# Open flags and fills, each with the span of time in which it stood.
assessments = _table(
    "assessments",
    _required("series", ForeignKey("series.id")),
    _required("month", Date),
    _required("made_at", _TIME),
    Column("replaced_at", _TIME),
    _one_of("quality", "suspect", "bad", nullable=True),
    Column("test", Text),
    *(Column(name, Double) for name in ("fill", "lower", "upper")),
    Column("method", Text),
    Index(None, "series", "month", unique=True, postgresql_where=text("replaced_at IS NULL")),
    Index(None, "series", "made_at"),
)

# Each series as its last assessment left it, so that lists need not read the record.
summaries = _table(
    "summaries",
    _key("series", ForeignKey("series.id")),
    _required("revision", ForeignKey("revisions.id")),
    _required("rules", Text),
    _required("neighbours", ARRAY(Text)),
    Column("first_month", Date),
    Column("last_month", Date),
    Column("last_value", Double),
    Column("last_class", Text),
    Column("percent_of_normal", Double),
    *(_required(name, Integer) for name in ("months", "fills", "open_flags")),
    Column("last_quality", Text),
    Column("last_check", JSONB),
)

# The records that a delivery changed much of, until that is confirmed or undone.
rewrites = _table(
    "rewrites",
    _key("series", ForeignKey("series.id")),
    _required("delivery", ForeignKey("deliveries.id")),
    *(_required(name, Integer) for name in ("changed", "months")),
)

# Forecasts and bulletins

fits = _table(
    "fits",
    _id(),
    _required("series", ForeignKey("series.id")),
    _required("model", Text),
    _required("options", JSONB),
    _required("trained_through", Date),
    _required("revision", ForeignKey("revisions.id")),
    _required("version", Text),
    _required("made_at", _TIME),
    _required("on_demand", Boolean),
    _required("summary", JSONB),
    _required("state", JsonText),
    Index(None, "series", "trained_through"),
    append_only=True,
)

# The forecasts that were made together for one series from one origin.
outlooks = _table(
    "outlooks",
    _id(),
    _required("series", ForeignKey("series.id")),
    _required("origin", Date),
    _one_of("kind", "issued", "hindcast"),
    _required("revision", ForeignKey("revisions.id")),
    _required("version", Text),
    _required("made_at", _TIME),
    _required("recipe", JSONB),
    Column("lead_model", Text),
    _required("failures", FailuresJson),
    _required("days_seen", SmallInteger, server_default=text("0")),
    _required("cut_off_day", SmallInteger, server_default=text("0")),
    Column("days_digest", Text),
    *(_required(name, ARRAY(Text), server_default=text("'{}'")) for name in ("gauges", "indices")),
    _required("tempered", Boolean, server_default=text("false")),
    Index(None, "series", "origin"),
    Index(None, "series", "id"),
    append_only=True,
)

# `mean` has an entry for each lead, and `quantiles` a row.
forecasts = _table(
    "forecasts",
    _id(),
    _required("outlook", ForeignKey("outlooks.id")),
    _required("model", Text),
    _required("fit", ForeignKey("fits.id")),
    _required("mean", ARRAY(Double)),
    _required("quantiles", ARRAY(Double)),
    UniqueConstraint("outlook", "model"),
    append_only=True,
)

# The leading model's forecast of its first so many `months` together. `reference` has
# climatology's quantiles, and `chance_below` is of any month falling under `threshold`.
seasons = _table(
    "seasons",
    _key("outlook", ForeignKey("outlooks.id")),
    _key("months", SmallInteger),
    _required("mean", Double),
    _required("quantiles", ARRAY(Double)),
    *(Column(name, ARRAY(Double)) for name in ("reference", "class_chances")),
    *(Column(name, Double) for name in ("threshold", "chance_below")),
    Column("normal_years", ARRAY(SmallInteger)),
    Column("usual_chances", ARRAY(Double)),
    append_only=True,
)

# Derived from forecasts and observations, and made again when an observation changes.
scores = _table(
    "scores",
    _key("forecast", BigInteger),
    _key("lead", SmallInteger),
    _required("series", Integer),
    _required("month", Date),
    *(_required(name, Double) for name in ("observed", "mean", "median", "crps")),
    Column("rps", Double),
    _required("pit_low", Double),
    _required("pit_high", Double),
    *(_required(f"{end}{n}", Double) for n in (50, 80, 90, 95) for end in ("lower", "upper")),
    Index(None, "series", "month"),
)

# The last outlook and revision that a series' scores take in, and the months then flagged bad.
verifications = _table(
    "verifications",
    _key("series", ForeignKey("series.id")),
    _required("outlook", BigInteger),
    _required("revision", Integer),
    _required("bad_months", ARRAY(Date)),
)

# Later revisions are compared with `contents` for any change, and with `gist` for one that matters.
bulletins = _table(
    "bulletins",
    _id(Integer),
    _required("month", Date),
    Column("basin", Text),
    _required("revision", Integer),
    _required("data_revision", ForeignKey("revisions.id")),
    _required("issued_at", _TIME),
    _required("who", Text),
    _required("contents", JSONB),
    Column("gist", JSONB),
    _required("minor", Boolean, server_default=text("false")),
    _required("cut_off_day", SmallInteger, server_default=text("0")),
    UniqueConstraint("month", "basin", "revision", postgresql_nulls_not_distinct=True),
    append_only=True,
)

bulletin_files = _table(
    "bulletin_files",
    _key("bulletin", ForeignKey("bulletins.id")),
    _key("language", Text),
    _key("format", Text),
    _required("name", Text, unique=True),
    _required("content", LargeBinary),
    append_only=True,
)

withdrawals = _table(
    "withdrawals",
    _key("bulletin", ForeignKey("bulletins.id")),
    _required("made_at", _TIME),
    *(_required(name, Text) for name in ("who", "why")),
    append_only=True,
)

# A month's latest row stands. `texts` are by language.
commentaries = _table(
    "commentaries",
    _id(Integer),
    _required("month", Date),
    Column("basin", Text),
    _required("texts", JSONB),
    *(_required(name, Text) for name in ("signature", "who")),
    _required("made_at", _TIME),
    append_only=True,
)

# What would be published next. Nobody has been given it, so a later draft takes its place.
drafts = _table(
    "drafts",
    _id(Integer),
    _required("month", Date),
    Column("basin", Text),
    _required("revision", Integer),
    _required("cut_off_day", SmallInteger),
    _required("made_at", _TIME),
    _required("who", Text),
    _required("for_approval", Boolean),
    _required("contents", JSONB),
    *(_required(name, MessagesJson) for name in ("holds", "doubts")),
    UniqueConstraint("month", "basin", postgresql_nulls_not_distinct=True),
)

draft_files = _table(
    "draft_files",
    _key("draft", ForeignKey("drafts.id", ondelete="CASCADE")),
    _key("language", Text),
    _key("format", Text),
    _required("name", Text, unique=True),
    _required("content", LargeBinary),
)

# Jobs and mail

# `lock` names the advisory lock that the run's process holds while it lives.
runs = _table(
    "runs",
    _id(),
    _required("job", Text),
    _required("period", Text),
    _required("attempt", Integer),
    _required("scheduled", Boolean),
    _required("who", Text),
    _required("lock", Text),
    _required("started_at", _TIME),
    Column("finished_at", _TIME),
    _one_of("status", "running", "done", "failed", "interrupted"),
    _required("summary", MessageJson),
    Column("error", MessageJson),
    Index(None, "job", "id"),
)

# No reference to `series`: a fetch can fail for a station that does not exist.
run_results = _table(
    "run_results",
    _key("run", ForeignKey("runs.id")),
    _key("station", _CODE),
    _key("variable", Text),
    _required("status", Text),
    _required("detail", MessageJson),
)

# When the scheduler first met each job, and last looked for its work.
jobs = _table("jobs", _key("name", Text), _required("since", _TIME), Column("looked_at", _TIME))

# How each piece of a job's work stands. It is owed afresh when its `basis` changes.
tasks = _table(
    "tasks",
    _key("job", ForeignKey("jobs.name")),
    _key("period", Text),
    _required("basis", Text),
    _one_of("state", "owed", "done", "given_up"),
    _required("attempts", Integer),
    Column("retry_at", _TIME),
    Column("failing_since", _TIME),
    Column("error", MessageJson),
)

# With no basin, the subscription is to the whole network's bulletin.
subscribers = _table(
    "subscribers",
    _required("address", Text),
    Column("basin", Text),
    _required("language", Text),
    _required("since", _TIME),
    Index(
        "subscribers_lower_basin_idx",
        text("lower(address)"),
        "basin",
        unique=True,
        postgresql_nulls_not_distinct=True,
    ),
)

# A row for each e-mail and recipient. `topic` says what it is about, so that it is queued once.
outbox = _table(
    "outbox",
    _id(),
    *(_required(name, Text) for name in ("topic", "recipient", "message_id", "subject", "body")),
    Column("bulletin", ForeignKey("bulletins.id")),
    _required("language", Text),
    _required("queued_at", _TIME),
    _one_of("state", "waiting", "sent", "given_up"),
    _required("attempts", Integer, server_default=text("0")),
    Column("retry_at", _TIME),
    Column("sent_at", _TIME),
    Column("error", MessageJson),
    Index("outbox_topic_lower_idx", "topic", text("lower(recipient)"), unique=True),
    Index(None, "state", postgresql_where=text("state <> 'sent'")),
)

# The troubles that operators have been told of, and that still last.
alerts = _table("alerts", _key("key", Text), _required("raised_at", _TIME))

# Accounts

# A user is disabled, never deleted, so that a name in the record always means one person.
users = _table(
    "users",
    _key("name", _CODE),
    _one_of("role", "viewer", "operator", "admin"),
    _required("password_hash", Text),
    _required("disabled", Boolean),
    _required("created_at", _TIME),
)

# `digest`, here and below, is the SHA-256 of a secret that only its holder has.
sessions = _table(
    "sessions",
    _key("digest", Text),
    _required("owner", ForeignKey("users.name")),
    _required("expires_at", _TIME),
)

tokens = _table(
    "tokens",
    _id(Integer),
    _required("digest", Text, unique=True),
    _required("owner", ForeignKey("users.name")),
    _required("label", Text),
    _required("created_at", _TIME),
    Column("used_at", _TIME),
    Column("revoked_at", _TIME),
)

# The name is hashed too, because people type passwords in its place.
login_attempts = _table(
    "login_attempts",
    _required("name_digest", Text),
    _required("address", Text),
    _required("made_at", _TIME),
)
