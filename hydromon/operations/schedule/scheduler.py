"""The scheduler as a service. APScheduler only ticks; the passes run in the calling thread."""

import logging
import signal
import threading
from contextlib import suppress
from datetime import UTC
from typing import NoReturn

from apscheduler.schedulers.background import BackgroundScheduler

from hydromon.errors import HydromonError, explain
from hydromon.operations.schedule import heartbeat
from hydromon.operations.schedule.jobs import load_jobs
from hydromon.operations.schedule.passes import run_due
from hydromon.operations.schedule.task import Clock
from hydromon.pipeline.installation import Installation
from hydromon.pipeline.work import start_work
from hydromon.settings import SETTINGS_FILE
from hydromon.store import schema

WHO = "scheduler"

log = logging.getLogger(__name__)


class Scheduler:
    def __init__(self, installation: Installation, clock: Clock) -> None:
        self._installation, self._clock = installation, clock
        self._jobs = load_jobs(installation.home)
        self._ticked = threading.Event()
        self._troubles: list[str] = []
        self._stopping = False

    def run(self) -> None:
        """Only a signal ends it. What it was doing is rolled back, and done at the next start."""
        seconds = self._installation.settings.schedule.tick_seconds
        ticker = BackgroundScheduler(timezone=UTC)
        ticker.add_job(
            self._tick,
            "interval",
            seconds=seconds,
            next_run_time=self._clock(),
            coalesce=True,
            misfire_grace_time=None,
        )
        log.info("The scheduler is running for %s.", self._installation.home)
        for number in (signal.SIGINT, signal.SIGTERM):
            signal.signal(number, self._stop)
        ticker.start()
        try:
            while not self._stopping:
                # The time-out keeps it going if the clock is set back, which holds up the ticks.
                self._ticked.wait(2 * seconds)
                self._ticked.clear()
                self._tell(self._reload_jobs() + self._reload_settings() + self._pass())
        finally:
            ticker.shutdown()
            heartbeat.stop_beating(self._installation.home)
            log.info("The scheduler has stopped.")

    def _stop(self, *_: object) -> NoReturn:
        """The flag ends the loop even if some library swallows the exception."""
        self._stopping = True
        raise SystemExit

    def _tick(self) -> None:
        """The heart beats through a long job too, but not while the database is out of reach."""
        self._ticked.set()
        with suppress(HydromonError, OSError):
            self._check_database()
            heartbeat.beat(self._installation.home)

    def _check_database(self) -> None:
        with self._installation.database.transaction() as connection:
            schema.require_current(connection)

    def _reload_jobs(self) -> list[str]:
        try:
            self._jobs = load_jobs(self._installation.home)
        except (HydromonError, OSError) as error:
            return [f"{explain(error)}. The jobs keep their earlier times"]
        return []

    def _reload_settings(self) -> list[str]:
        """A file that has vanished is more likely a lost disk than a wish for the defaults."""
        try:
            if (self._installation.home / SETTINGS_FILE).is_file():
                self._installation = self._installation.reloaded()
        except (HydromonError, OSError) as error:
            return [f"{explain(error)}. The earlier settings stay in force"]
        return []

    def _pass(self) -> list[str]:
        try:
            self._check_database()
            with start_work(self._installation, WHO, self._clock()) as work:
                run_due(work, self._jobs, self._clock)
        except Exception as error:
            return [f"{explain(error)}. Trying again at each tick"]
        return []

    def _tell(self, troubles: list[str]) -> None:
        """A trouble that lasts is logged once, not at every tick."""
        for trouble in troubles:
            if trouble not in self._troubles:
                log.error("Error: %s.", trouble)
        if self._troubles and not troubles:
            log.info("The scheduler is working again.")
        self._troubles = troubles
