"""USGS's Water Data API: daily values."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from contextlib import suppress
from datetime import date
from functools import partial
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.readers.cells.codes import name_in
from hydromon.readers.cells.numbers import number_or_none
from hydromon.readers.formats.documents import cell_of, fields_of
from hydromon.readers.formats.usgs_codes import DAILY_STATISTICS, PARAMETERS, site_code
from hydromon.sources.breaker import ServiceError
from hydromon.sources.client import Answer, json_object, objects_in, unknown_shape
from hydromon.sources.download import Download, Piece, json_file
from hydromon.sources.service import Errand, Occasion, Offer, Service
from hydromon.sources.sweeps import DatedRecord
from hydromon.station import Station
from hydromon.store.enrolments import Enrolment

_DAILY, _SITES = "collections/daily/items", "collections/monitoring-locations/items"
_PARAMETERS = {variable: code for code, (variable, _) in PARAMETERS.items()}
_PAGE, _MOST_PAGES = 10_000, 100
_MONTHS_AT_ONCE = 25 * 12
_KM2_IN_A_SQUARE_MILE = 2.589988

_Feature = dict[str, Any]


class Usgs(Service):
    name, title, variables = "usgs", "USGS", ("flow", "stage", "rain")

    def __init__(self, occasion: Occasion) -> None:
        super().__init__(occasion)
        given = occasion.settings.usgs.api_key
        key = given and self.client.secret(given.get_secret_value())
        if given and not key:
            self.client.close()
            raise InputError(Message("the setting usgs.api_key has an unusable character"))
        self._headers = {"X-Api-Key": key} if key else {}

    @staticmethod
    def spelt(code: str) -> str:
        if not re.fullmatch("[0-9]{7,15}", number := code.strip().upper().removeprefix("USGS-")):
            said = Message("%(code)s is not a USGS site number, such as 07374000", code=repr(code))
            raise InputError(said)
        return site_code(number)

    def decode(self, answer: Answer) -> Answer:
        document = json_object(answer.content)
        is_data = "features" in document or "properties" in document
        said = str(document.get("description") or "")
        return answer._replace(body=document if is_data else None, said=said)

    def offer(self, code: str) -> Offer | None:
        """The first variable that it has a day of. Others are had by naming them."""
        for variable in self.variables:
            query = _query(code, variable) | {"limit": "1"}
            if self.client.get(f"USGS {code}", _DAILY, query, self._headers).body.get("features"):
                return Offer(self._site(code), [variable], on_request=self.variables)
        return None

    def errands(self, enrolments: Sequence[Enrolment], begun: Collection[str]) -> Iterator[Errand]:
        for each in enrolments:
            for variable in each.variables:
                record = self._record(each.code, variable)
                yield Errand(f"{each.code} {variable}", record.downloads, [(each.code, variable)])

    def _site(self, code: str) -> Station:
        """Its data are worth having without its name."""
        facts: dict[str, object] = {}
        with suppress(ServiceError):
            path, query = f"{_SITES}/USGS-{code}", {"f": "json"}
            answer = self.client.get(f"USGS {code}", path, query, self._headers, route=_SITES)
            facts = fields_of(answer.body.get("properties"))
        name, state, area = (
            cell_of(facts.get(n)) for n in ("monitoringlocationname", "statename", "drainagearea")
        )
        km2 = round(max(number_or_none(area) or 0, 0) * _KM2_IN_A_SQUARE_MILE, 2)
        return Station(code, name_in(name), state=name_in(state), drainage_area_km2=km2 or None)

    def _record(self, code: str, variable: str) -> DatedRecord:
        def ask(first: date, last: date) -> Download:
            name = f"USGS {code} {variable} {first} to {last}"
            features = self._features(
                name, _query(code, variable) | {"datetime": f"{first}/{last}"}
            )
            return Download(name, list(map(_piece, features)), _file)

        def revised(first: date, last: date) -> Iterator[str]:
            edited = {"last_modified": f"{first}T00:00:00Z/{last}T23:59:59Z"}
            features = self._features(f"USGS {code} {variable}", _query(code, variable) | edited)
            return (_piece(each).period for each in features)

        occasion = self.occasion
        held = partial(occasion.last_reported, code, variable)
        first = date(occasion.settings.usgs.first_year, 1, 1)
        return DatedRecord(occasion, ask, revised, _MONTHS_AT_ONCE, held, first, occasion.today)

    def _features(self, what: str, query: Mapping[str, str]) -> list[_Feature]:
        """Of all the pages: they come in no order, so one alone has no month whole."""
        features: list[_Feature] = []
        path, parameters = _DAILY, query or None
        for _ in range(_MOST_PAGES):
            page = self.client.get(what, path, parameters, self._headers, route=_DAILY).body
            features += (found := objects_in(what, page.get("features")))
            links = (
                each for each in objects_in(what, page.get("links")) if each.get("rel") == "next"
            )
            if not (found and (link := next(links, None))):
                return features
            path, parameters = str(link.get("href")), None
        raise ServiceError(Message("%(what)s: the reply's pages do not end", what=what))


def _query(code: str, variable: str) -> dict[str, str]:
    return {
        "f": "json",
        "monitoring_location_id": f"USGS-{code}",
        "parameter_code": _PARAMETERS[variable],
        "statistic_id": DAILY_STATISTICS[variable],
        "limit": str(_PAGE),
    }


def _piece(feature: _Feature) -> Piece:
    if not (fields := fields_of(feature.get("properties"))).keys() >= {"time", "value"}:
        raise unknown_shape("USGS")
    gist = ascii([fields.get(name) for name in ("time", "value", "unitofmeasure", "qualifier")])
    return Piece(str(fields["time"])[:7], gist, feature, fields["value"] not in (None, ""))


def _file(features: list[_Feature]) -> bytes:
    return json_file({"type": "FeatureCollection", "features": features})
