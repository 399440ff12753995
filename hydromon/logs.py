"""Log lines, on standard error: plain text, or a JSON object a line."""

import json
import logging
import os
import sys
from datetime import UTC, datetime

_CONTEXT = ("job", "period", "run", "attempt")
_LEVELS = {
    "hydromon": logging.INFO,
    "apscheduler": logging.ERROR,
    # These two log tracebacks for lost connections, which the store reports in its own words.
    "sqlalchemy": logging.CRITICAL,
    "psycopg": logging.CRITICAL,
}


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        time = datetime.fromtimestamp(record.created, UTC)
        line = {
            "time": time.isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "logger": record.name,
            "message": record.getMessage(),
        }
        line |= {name: getattr(record, name) for name in _CONTEXT if hasattr(record, name)}
        if record.exc_info:
            line["traceback"] = self.formatException(record.exc_info)
        return json.dumps(line)


def configure_logging(format: str | None = None, *, timed: bool = False) -> None:
    """Until the settings are read, only the environment can name the format."""
    handler = logging.StreamHandler(sys.stderr)
    if (format or os.environ.get("HYDROMON_LOG__FORMAT")) == "json":
        handler.setFormatter(_JsonLines())
    elif timed:
        handler.setFormatter(logging.Formatter("%(asctime)s %(message)s", "%Y-%m-%dT%H:%M:%S%z"))
    for name, level in _LEVELS.items():
        logger = logging.getLogger(name)
        logger.handlers = [handler]
        logger.setLevel(level)
