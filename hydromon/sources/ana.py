"""ANA's web service: the inventory, the manual record, telemetry and rating curves."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence
from datetime import date, timedelta
from functools import partial
from typing import Any

from hydromon.errors import InputError
from hydromon.messages import Message
from hydromon.months import day_range
from hydromon.readers import ReadOptions
from hydromon.readers.cells.codes import ana_code
from hydromon.readers.formats.ana_inventory import Inventoried, inventoried
from hydromon.readers.formats.ana_replies import values_in
from hydromon.readers.formats.ana_telemetry import is_reading
from hydromon.readers.formats.documents import fields_of
from hydromon.settings import Settings
from hydromon.sources.basins import basin_named
from hydromon.sources.client import Answer, json_object, objects_in, unknown_shape
from hydromon.sources.download import Download, Piece, gist_of, json_file
from hydromon.sources.login import Login, LoginError, PasswordError
from hydromon.sources.service import Errand, Occasion, Offer, Service
from hydromon.sources.sweeps import DatedRecord, day_spans, is_sweep_due
from hydromon.store.bookmarks import Bookmark
from hydromon.store.enrolments import Enrolment

_MANUAL = {
    "flow": "HidroSerieVazao/v1",
    "stage": "HidroSerieCotas/v1",
    "rain": "HidroSerieChuva/v1",
}
_TELEMETRY, _CURVES = "HidroinfoanaSerieTelemetricaAdotada/v1", "HidroSerieCurvaDescarga/v1"
_LOGIN, _INVENTORY = "OAUth/v1", "HidroInventarioEstacoes/v1"
_CODE = "Código da Estação"
_ADOPTED = {"flow": "vazao_adotada", "stage": "cota_adotada", "rain": "chuva_adotada"}
_EDITED = ("data_ultima_alteracao", "data_atualizacao")
_STATES = "AC AL AM AP BA CE DF ES GO MA MG MS MT PA PB PE PI PR RJ RN RO RR RS SC SE SP TO"
_TOKEN_LASTS = timedelta(minutes=55)
_RANGES = (7, 14, 21, 30)
# Days of telemetry asked for again: daily; at most, after a silence; and in a sweep.
_OVERLAP, _BACKLOG, _RECOMPUTED = timedelta(6), timedelta(89), timedelta(179)
_UNDATED_TELEMETRY = timedelta(730)
_OLDEST_CURVE_EDIT = date(1990, 1, 1)

_Item = dict[str, Any]


class Ana(Service):
    name, title, variables = "ana", "ANA", ("flow", "stage", "rain")

    def __init__(self, occasion: Occasion) -> None:
        self._settings = own = occasion.settings.ana
        if not (own.identifier and own.password):
            raise InputError(
                Message(
                    "ANA's service needs a login: set HYDROMON_ANA__IDENTIFIER and "
                    "HYDROMON_ANA__PASSWORD"
                )
            )
        super().__init__(occasion)
        account = [self.client.secret(e.get_secret_value()) for e in (own.identifier, own.password)]
        if not (account[0] and account[1]):
            self.client.close()
            said = Message("ANA's identifier or password is empty, or has an unusable character")
            raise LoginError(said)
        self._login = Login(
            self.client,
            partial(self._log_in, {"Identificador": account[0], "Senha": account[1]}),
            path=occasion.tokens / "ana.json",
            account=repr([own.url, *account]),
            now=occasion.now,
            lasts=_TOKEN_LASTS,
        )

    @staticmethod
    def is_set_up(settings: Settings) -> bool:
        return bool(settings.ana.identifier and settings.ana.password)

    @staticmethod
    def spelt(code: str) -> str:
        return ana_code(code)

    def decode(self, answer: Answer) -> Answer:
        """A failure may come with status 200, and its real one inside."""
        envelope, status = json_object(answer.content), answer.status
        if status == 200 and re.fullmatch("[45][0-9][0-9]", str(envelope.get("code"))):
            status = int(envelope["code"])
        body, said = envelope if "items" in envelope else None, str(envelope.get("message") or "")
        return answer._replace(status=status, body=body, said=said)

    def offer(self, code: str) -> Offer | None:
        listed = self._inventory({_CODE: str(int(code))})
        return next((_offer(each) for each in listed if each.station.code == code), None)

    def offers(self, state: str | None, basin: str | None) -> list[Offer]:
        """The inventory is asked by state or by region, and a sub-basin's code tells its region."""
        if state is not None and state.upper() not in _STATES.split():
            raise InputError(
                Message("%(state)s is not a state's code, such as MG", state=repr(state))
            )
        regions = basin[0] if basin and re.fullmatch("[1-9][0-9]", basin) else "123456789"
        queries = [{"Código da Bacia": region} for region in regions]
        found = {
            each.station.code: each
            for query in ([{"Unidade Federativa": state.upper()}] if state else queries)
            for each in self._inventory(query)
            if each.is_operating and each.variables
        }
        if basin is not None:
            keys = {c: each.sub_basin_code or each.station.basin or "" for c, each in found.items()}
            chosen = basin_named(basin, {keys[c]: each.station.basin for c, each in found.items()})
            found = {code: each for code, each in found.items() if keys[code] == chosen}
        return [_offer(found[code]) for code in sorted(found)]

    def errands(self, enrolments: Sequence[Enrolment], begun: Collection[str]) -> Iterator[Errand]:
        others = {each.code: self.occasion.telemetry_code(each.code) for each in enrolments}
        asked_elsewhere = {other for code, other in others.items() if other != code}
        for each in enrolments:
            for variable in each.variables:
                record = self._record(each, variable)
                yield Errand(f"{each.code} {variable}", record.downloads, [(each.code, variable)])
            if (
                "telemetry" in each.details or others[each.code]
            ) and each.code not in asked_elsewhere:
                series = [(each.code, variable) for variable in each.variables]
                bridge = partial(self._bridge, each)
                yield Errand(f"{each.code} telemetry", bridge, series, is_urgent=True)

    def _log_in(self, credentials: Mapping[str, str]) -> str:
        what = Message("ANA login")
        answer = self.client.get(what, _LOGIN, headers=credentials, also=(400, 401, 403, 406))
        given = fields_of(answer.body and answer.body["items"]).get("tokenautenticacao")
        if token := isinstance(given, str) and self.client.secret(given):
            return token
        said = Message(
            "ANA login: the service gave no token (%(told)s); check the identifier, the "
            "password and the service's address"
        )
        raise PasswordError(said.filled(told=answer.told), is_certain=answer.status == 401)

    def _items(self, what: str | Message, path: str, parameters: Mapping[str, str]) -> list[_Item]:
        return objects_in(what, self._login.get(what, path, parameters).body["items"])

    def _series(self, what: str, path: str, parameters: Mapping[str, str]) -> list[_Item]:
        """Values under names that we do not know must not pass for none."""
        items = self._items(what, path, parameters)
        if items and not any(map(values_in, items)):
            raise unknown_shape(what)
        return items

    def _inventory(self, query: Mapping[str, str]) -> list[Inventoried]:
        what = Message("ANA %(code)s inventory", code=" ".join(query.values()))
        listed = map(inventoried, self._items(what, _INVENTORY, query))
        return [each for each in listed if re.fullmatch("[0-9]{8}", each.station.code)]

    def _span(self, enrolment: Enrolment, kind: str) -> tuple[date | None, date]:
        first, _, last = enrolment.details.get(kind, "").partition("/")
        return (
            date.fromisoformat(first) if first else None,
            min(date.fromisoformat(last) if last else date.max, self.occasion.today),
        )

    def _record(self, enrolment: Enrolment, variable: str) -> DatedRecord:
        """With no instrument listed for it, a manual record can be no older than the telemetry."""
        code = enrolment.code
        first, last = self._span(
            enrolment, variable if variable in enrolment.details else "telemetry"
        )

        def ask(first: date, last: date, by: str = "DATA_LEITURA") -> Download:
            name = f"ANA {code} {variable} {first} to {last}"
            query = _between(code, first, last) | {"Tipo Filtro Data": by}
            items = self._series(name, _MANUAL[variable], query)
            return Download(
                name,
                [_piece(name, each, "datahoradado", 7) for each in items],
                _file,
                in_whole_periods=True,
            )

        def revised(first: date, last: date) -> Iterator[str]:
            return (each.period for each in ask(first, last, "DATA_ULTIMA_ATUALIZACAO").pieces)

        first = max(first or date.min, date(self._settings.first_year, 1, 1))
        held = partial(self.occasion.last_reported, code, variable)
        return DatedRecord(self.occasion, ask, revised, 12, held, first, last)

    def _bridge(self, enrolment: Enrolment, bookmark: Bookmark) -> Iterator[Download]:
        """Telemetry from where the manual record ends; then curves, if it ever gave only stage."""
        today, variables = self.occasion.today, enrolment.variables
        code = self.occasion.telemetry_code(enrolment.code) or enrolment.code
        # Until the manual record has come, nobody knows where it ends.
        is_placed = all(self.occasion.was_swept(f"{enrolment.code} {each}") for each in variables)
        if bookmark.tag != (tag := " ".join([code, *variables, *["lately"] * (not is_placed)])):
            bookmark.tag, bookmark.anchor, bookmark.swept_on = tag, None, None
            bookmark.resume_from = None
        is_sweep = is_sweep_due(bookmark, self.occasion)
        start, end = self._days_due(enrolment, bookmark, is_sweep)
        start = start if is_placed else max(start, today - _RECOMPUTED)
        for first, last in day_spans(start, end, _RANGES[-1]):
            name = f"ANA {code} telemetry {first} to {last}"
            items = self._series(name, _TELEMETRY, _back_from(code, last, (last - first).days + 1))
            unrated = _days_of_stage_alone(items) if "flow" in variables else set()
            kept = (_only(e, [*variables, *["stage"] * (_day(e) in unrated)]) for e in items)
            pieces = [_piece(name, each, "datahoramedicao", 10) for each in kept]
            days = {each.period for each in pieces if each.has_values}
            measured = (day for day in day_range(first, last) if str(day) in days)
            bookmark.anchor = max([*measured, bookmark.anchor or first])
            bookmark.resume_from = last + timedelta(1) if is_sweep else None
            if unrated:
                bookmark.revisions_through = bookmark.revisions_through or _OLDEST_CURVE_EDIT
            yield Download(name, pieces, _file)
        bookmark.resume_from, bookmark.swept_on = None, today if is_sweep else bookmark.swept_on
        yield from self._curves(enrolment.code, bookmark)

    def _days_due(
        self, enrolment: Enrolment, bookmark: Bookmark, is_sweep: bool
    ) -> tuple[date, date]:
        occasion, today = self.occasion, self.occasion.today
        is_own = not occasion.telemetry_code(enrolment.code)
        began, last = self._span(enrolment, "telemetry") if is_own else (None, today)
        # A variable with no manual record at all needs the whole of the telemetry.
        whole = began or occasion.since or today - _UNDATED_TELEMETRY
        bridge = min(
            occasion.last_reported(enrolment.code, e) or whole for e in enrolment.variables
        )
        if bookmark.swept_on and bookmark.anchor and bookmark.done_at:
            backlog = max(bookmark.anchor, min(today - _BACKLOG, bookmark.done_at.date()))
            again = max(bridge, min(backlog, today - (_RECOMPUTED if is_sweep else _OVERLAP)))
            first = min(occasion.since or today, bookmark.resume_from or again)
        else:
            first = max(bridge, occasion.since or bookmark.resume_from or bridge)
        return max(first, began or first, date(self._settings.first_year, 1, 1)), last

    def _curves(self, code: str, bookmark: Bookmark) -> Iterator[Download]:
        """The service selects them by the day of their last edit, not by their validity."""
        for first, last in day_spans(
            bookmark.revisions_through or date.max, self.occasion.today, 365
        ):
            name = f"ANA {code} curves edited {first} to {last}"
            items = self._items(name, _CURVES, _between(code, first, last))
            bookmark.revisions_through = last
            yield Download(name, list(map(_segment, items)), _file, ReadOptions(station=code))


def _offer(listed: Inventoried) -> Offer:
    spans = {kind: "/".join(str(day or "") for day in span) for kind, span in listed.spans.items()}
    # The inventory may not list all that a river gauge measures.
    others = () if listed.variables == ["rain"] else Ana.variables
    details = spans | {"variables": " ".join(listed.variables)}
    return Offer(listed.station, listed.variables, details, others)


def _between(code: str, first: date, last: date) -> dict[str, str]:
    return {
        _CODE: str(int(code)),
        "Data Inicial (yyyy-MM-dd)": first.isoformat(),
        "Data Final (yyyy-MM-dd)": last.isoformat(),
    }


def _back_from(code: str, last: date, days: int) -> dict[str, str]:
    return {
        _CODE: str(int(code)),
        "Tipo Filtro Data": "DATA_LEITURA",
        "Data de Busca (yyyy-MM-dd)": last.isoformat(),
        "Range Intervalo de busca": f"DIAS_{min(each for each in _RANGES if each >= days)}",
    }


def _file(items: list[_Item]) -> bytes:
    return json_file({"items": items})


def _piece(what: str, item: _Item, time: str, letters: int) -> Piece:
    if time not in (fields := fields_of(item)):
        raise unknown_shape(what)
    has_values = any(map(is_reading, values_in(item)))
    return Piece(str(fields[time])[:letters], gist_of(item, without=_EDITED), item, has_values)


def _segment(item: _Item) -> Piece:
    names = ("periodovalidadeinicio", "nivelconsistencia", "cotaminima")
    place = " ".join(str(fields_of(item).get(name)) for name in names)
    return Piece(f"curve {place}", gist_of(item, without=_EDITED), item)


def _day(item: _Item) -> str:
    return str(fields_of(item).get("datahoramedicao"))[:10]


def _only(item: _Item, variables: Collection[str]) -> _Item:
    others = tuple(field for variable, field in _ADOPTED.items() if variable not in variables)
    return {name: value for name, value in item.items() if not name.lower().startswith(others)}


def _days_of_stage_alone(items: list[_Item]) -> set[str]:
    stage, flow = (
        {_day(e) for e in items if any(map(is_reading, values_in(_only(e, [name]))))}
        for name in ("stage", "flow")
    )
    return stage - flow
