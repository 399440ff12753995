"""The console's words for things that the steps name in code."""

from collections.abc import Mapping
from dataclasses import dataclass
from datetime import datetime
from zoneinfo import ZoneInfo

from hydromon.readers.options import MEGABYTE
from hydromon.reports.causes import cause_in_words
from hydromon.reports.translation import N_, Translator

NOTICES = {
    "saved": N_("Saved."),
    "unchanged": N_("Nothing changed."),
    "accepted": N_("Accepted. The flag is closed."),
    "rejected": N_("Rejected. It stays visible, and feeds nothing."),
    "all_accepted": N_("Accepted. Their flags are closed."),
    "all_rejected": N_("Rejected. They stay visible, and feed nothing."),
    "imported": N_("The stations were imported."),
    "password": N_("The password was changed."),
    "revoked": N_("The token was revoked."),
    "confirmed": N_("Confirmed. It holds up no bulletin."),
    "discarded": N_("The draft was discarded."),
    "withdrawn": N_("Withdrawn. Those who were sent it will be told."),
    "removed": N_("The station was removed."),
    "mailed": N_("The server took the test message."),
    "stopped": N_("It will be fetched no more. Its data stay."),
    "backed_up": N_("The backup was written."),
    "retried": N_("What had failed is due again, at the scheduler's next pass."),
    "left": N_("You have logged out."),
}
FIELDS = {
    "code": N_("Code"),
    "name": N_("Name"),
    "river": N_("River"),
    "basin": N_("Basin"),
    "state": N_("State"),
    "latitude": N_("Latitude"),
    "longitude": N_("Longitude"),
    "drainage_area_km2": N_("Drainage area (km²)"),
    "low_threshold": N_("Low threshold"),
    "high_threshold": N_("High threshold"),
    "level": N_("Alert level"),
    "aliases": N_("Aliases"),
    "telemetry_code": N_("Telemetry code"),
    "rain_gauges": N_("Rain gauges"),
    "status": N_("Service"),
    "in_bulletin": N_("Shown in bulletins"),
    "station": N_("Station"),
    "variable": N_("Variable"),
    "value": N_("Value"),
    "unit": N_("Unit"),
    "date_order": N_("Date order"),
    "decimal": N_("Decimal mark"),
    "column": N_("Column"),
    "skip_bad_rows": N_("Skip bad rows"),
    "label": N_("Label"),
    "model": N_("Model"),
    "lead": N_("Lead"),
    "season": N_("Season"),
    "year": N_("Year"),
}
_WORDS = {
    "role": {"viewer": N_("Viewer"), "operator": N_("Operator"), "admin": N_("Admin")},
    "field": FIELDS,
    "status": {
        "running": N_("Running"),
        "done": N_("Done"),
        "failed": N_("Failed"),
        "interrupted": N_("Interrupted"),
        "unchanged": N_("Unchanged"),
        "silent": N_("Silent"),
        "too_short": N_("Record too short"),
    },
    "freshness": {
        "current": N_("Up to date"),
        "late": N_("Late"),
        "silent": N_("Silent"),
        "closed": N_("Closed"),
        "empty": N_("No data"),
    },
    "edition": {
        "approved": N_("Published"),
        "replaced": N_("Replaced"),
        "withdrawn": N_("Withdrawn"),
    },
    "duty": {
        "open": N_("In service"),
        "closed": N_("Closed"),
        "removed": N_("Removed"),
        "True": N_("Yes"),
        "False": N_("No"),
    },
    "phase": {
        "": N_("Working"),
        "Reading": N_("Reading the files"),
        "Checking": N_("Checking and filling"),
        "Training": N_("Training"),
        "Forecasting": N_("Forecasting"),
        "Hindcasting": N_("Hindcasting"),
        "Verifying": N_("Verifying"),
        "Gathering": N_("Gathering the bulletin"),
        "Publishing": N_("Publishing"),
    },
    "job": {
        "run": N_("Run the month"),
        "comment": N_("Commentary"),
        "approve": N_("Approve and publish"),
        "hindcast": N_("Hindcast"),
        "preview": N_("Preview"),
        "ingest": N_("Ingest"),
        "listing": N_("Preview"),
        "offers": N_("Preview"),
        "study": N_("Station study"),
        "trial": N_("Test message"),
        "retract": N_("Retraction"),
        "audit": N_("Audit"),
        "inbox": N_("Sweep the inbox"),
        "fetch": N_("Fetch data"),
        "check": N_("Check and fill"),
        "train": N_("Train the models"),
        "forecast": N_("Forecast"),
        "verify": N_("Verify the forecasts"),
        "bulletin": N_("Publish the bulletin"),
        "mail": N_("Send the mail"),
        "alerts": N_("Raise alerts"),
        "backup": N_("Back up"),
    },
    "revision": {
        "delivery": N_("Delivery"),
        "retraction": N_("Retraction"),
        "decision": N_("Decision"),
        "reread": N_("Files read again"),
    },
}


@dataclass(frozen=True)
class Labels:
    t: Translator
    time_zone: ZoneInfo

    def __call__(self, kind: str, name: str) -> str:
        """A name that has no label, such as that of an operator's own job, is shown as it is."""
        return self._among(_WORDS[kind], name)

    def test(self, name: str) -> str:
        return cause_in_words(self.t, name)

    def moment(self, moment: datetime | None) -> str:
        if moment is None:
            return "–"
        local = moment.astimezone(self.time_zone)
        return f"{local.day} {self.t.month(local, 'short').replace('/', ' ')}, {local:%H:%M}"

    def _among(self, names: Mapping[str, str], name: str) -> str:
        return self.t.gettext(names[name]) if name in names else name

    def editable(self, number: float) -> str:
        """In full and with no thousands mark, so that saving it untouched changes nothing."""
        mark = self.t.number(0.5, 1)[1]
        return repr(number).removesuffix(".0").replace(".", mark)

    def size(self, count: int) -> str:
        unit, bytes_in_it = ("MB", MEGABYTE) if count >= MEGABYTE else ("kB", 1024)
        return f"{self.t.number(max(count / bytes_in_it, 0.1), 1)}\N{NO-BREAK SPACE}{unit}"

    def duration(self, start: datetime, end: datetime | None) -> str:
        if end is None:
            return "–"
        minutes, seconds = divmod(round((end - start).total_seconds()), 60)
        return f"{minutes} min {seconds} s" if minutes else f"{seconds} s"
