"""WaterML 2 and PI-XML."""

import pytest

from hydromon.errors import InputError
from hydromon.readers.formats.parameters import OTHER, variable_of
from hydromon.station import Station
from tests.support.reading import by_month, parse, told

HOURS = [f"2021-02-01T{hour:02}:00:00" for hour in range(6)]


def series(parameter, unit, events, header="", kind="instantaneous"):
    written = "".join(
        f'<event date="{stamp[:10]}" time="{stamp[11:]}" value="{value}" flag="{flag}"/>'
        for stamp, value, flag in events
    )
    return (
        f"<series><header><type>{kind}</type><locationId>R1</locationId><parameterId>{parameter}"
        f"</parameterId><missVal>-1.0</missVal><units>{unit}</units>{header}</header>{written}"
        "</series>"
    )


def pi(*parts):
    return f'<TimeSeries xmlns="http://www.wldelft.nl/fews/PI">{"".join(parts)}</TimeSeries>'


def hourly(*amounts):
    return [(stamp, value, 0) for stamp, value in zip(HOURS, amounts, strict=False)]


def point(stamp, value, metadata=""):
    time = f"<w:time>{stamp}</w:time>" if stamp else ""
    written = '<w:value xsi:nil="true"/>' if value is None else f"<w:value>{value}</w:value>"
    own = metadata and f"<w:metadata><w:TVP>{metadata}</w:TVP></w:metadata>"
    return f"<w:point><w:MeasurementTVP>{time}{written}{own}</w:MeasurementTVP></w:point>"


def waterml(points, link="p/Water Course Level", unit="m", kind="Continuous", about=""):
    return f"""<w:Collection xmlns:w="http://www.opengis.net/waterml/2.0" xmlns:x="x" xmlns:xsi="i">
      <OM_Observation>{about}<observedProperty x:href="{link}"/>
        <featureOfInterest x:href="http://example.org/stations/410730" x:title="Upper Weir"/>
        <result><w:MeasurementTimeseries><w:defaultPointMetadata><w:Default>
          <w:uom code="{unit}"/><w:interpolationType x:href="interpolationType/{kind}"/>
        </w:Default></w:defaultPointMetadata>{"".join(points)}</w:MeasurementTimeseries></result>
      </OM_Observation></w:Collection>"""


@pytest.mark.parametrize(
    ("name", "unit", "variable"),
    [
        ("P.radar.h", "mm", "rain"),
        ("Q.obs", "m3/s", "flow"),
        ("WaterLevel", "m", "stage"),
        ("Water Course Discharge", "m3/s", "flow"),
        ("Eact.d", "mm", OTHER),
        ("Q.sim", "m3/s", OTHER),
        ("H.max", "m", OTHER),
        ("Ground Water Level", "m", OTHER),
        ("P.air", "hPa", OTHER),
        ("X1", "oC", OTHER),
        ("X1", "mm", None),
    ],
)
def test_what_a_parameter_measures(name, unit, variable):
    assert variable_of([name], unit) == variable


def test_pi_flags_gaps_units_and_zone(logged):
    events = zip(HOURS, (1.125, 2, 3, 4, -1, "NaN"), (2, 3, 8, 9, 0, 0), strict=True)
    facts = "<stationName>Weir</stationName><lat>52.1</lat><lon>5.5</lon>"
    other = series("T.obs", "oC", hourly(9))
    parsed = parse(pi("<timeZone>-3.5</timeZone>", series("H.obs", "m NAP", events, facts), other))
    assert logged(parsed) == {
        ("R1", "stage"): [(HOURS[0][:16], 112.5), (HOURS[1][:16], 200), (HOURS[2][:16], 300)]
    }
    timed = parsed.timed[0].timed
    assert (timed.grades.tolist(), set(timed.offsets)) == ([0, 1, 2], {-210})
    assert parsed.stations == {"R1": Station("R1", "Weir", latitude=52.1, longitude=5.5)}
    assert "'T.obs' (oC) was not read" in told(parsed)


@pytest.mark.parametrize(
    ("kind", "expected"),
    [("mean", {"2021-01": 5, "2021-02": 6}), ("instantaneous", {"2021-02": 5, "2021-03": 6})],
)
def test_a_mean_belongs_to_the_time_that_its_stamp_closes(kind, expected):
    events = [("2021-02-01T00:00:00", 5, 0), ("2021-03-01T00:00:00", 6, 0)]
    assert by_month(pi(series("Q", "m3/s", events, kind=kind))) == expected


def test_options_settle_what_a_pi_file_does_not(logged):
    unknown = pi(series("X1", "mm", hourly(1, 2)))
    assert [*logged(parse(unknown, variable="rain"))] == [("R1", "rain")]
    rivals = pi(series("H.up", "cm", hourly(1, 2)), series("H.down", "cm", hourly(3, 4)))
    for column in ("2", "H.down"):
        assert parse(rivals, column=column).timed[0].timed.values.tolist() == [3, 4]


def test_waterml_qualities_nil_points_and_offsets(logged):
    qualities = [f'<w:quality x:href="quality/{q}"/>' for q in ("estimate", "suspect", "poor")]
    points = [point(f"{t}+10:00", 1.5, q) for t, q in zip(HOURS, qualities, strict=False)]
    parsed = parse(waterml([*points, point(HOURS[4], None), point("", "")]))
    assert logged(parsed) == {("410730", "stage"): [(stamp[:16], 150) for stamp in HOURS[:3]]}
    timed = parsed.timed[0].timed
    assert (timed.grades.tolist(), set(timed.offsets), parsed.problems) == ([0, 1, 2], {600}, [])
    assert parsed.stations["410730"].name == "Upper Weir"


@pytest.mark.parametrize(("kind", "day"), [("TotalPrec", "01"), ("TotalSucc", "02")])
def test_waterml_days_from_a_start_and_a_spacing(kind, day):
    start = f"<w:baseTime>2021-02-{day}T00:00:00Z</w:baseTime><w:spacing>P1D</w:spacing>"
    points = [f"<w:metadata><w:Series>{start}</w:Series></w:metadata>", point("", 1), point("", 2)]
    days = parse(waterml(points, "p/Rainfall", "mm", kind)).readings[-1].days
    assert days[:3] == ((2, None, None) if kind == "TotalPrec" else (None, 1, 2))


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (pi(series("X1", "mm", hourly(1))), r"'X1' \(mm\) .* give --variable"),
        (pi(series("Eact", "mm", hourly(1))), "only: 'Eact'"),
        (pi(series("Q", "m3/s", hourly(1), '<forecastDate date="2021-02-01"/>')), "no observed"),
        (pi(series("Q", "m3/s", hourly(1)), series("Q", "m3/s", hourly(2))), "--column"),
        (pi(series("P", "mm/d", hourly(1, 2))), "is a rate"),
        (pi(series("Q", "m3/s", hourly("high"))), "item 1: 'high' is not a number"),
        (pi("<timeZone>CET</timeZone>"), "not a number of hours"),
        (pi(series("Q", "m3/s", [])), "has no values"),
        (pi()[:-3], "broken or cut short"),
        ('<!DOCTYPE a [<!ENTITY b "c">]>' + pi("&b;"), "declares entities"),
        (waterml([point(HOURS[1], 1)], kind="MaxPrec"), "no observed"),
        (waterml([point(HOURS[1], 1, '<w:uom code="ft"/>')]), "'1 ft' is not a number"),
        (waterml([point("", 1)]), "item 1: the date is missing"),
        (
            waterml(
                [point("2021-02-01", 1)],
                "rdf?parmCd=00060",
                "ft3/s",
                about='<procedure><p><parameter x:href="rdf?statCd=00001"/></p></procedure>',
            ),
            "no observed",
        ),
    ],
    ids=lambda value: value[-20:],
)
def test_refusals(content, message):
    with pytest.raises(InputError, match=message):
        parse(content)


def test_real_files(real):
    [september] = real("other/waterml2.xml").readings
    assert (september.station, september.variable) == ("01646500", "flow")
    assert september.days[0] == pytest.approx(2690 * 0.3048**3)
    [(station, variable, rain)] = real("other/fews_pi.xml").timed
    assert (station, variable, len(rain)) == ("FEWS_RADAR_241", "rain", 34)
    assert rain.values.sum() == pytest.approx(1.42)
