"""Forecasts that saw part of their first month."""

from hydromon.reports.bulletin import Skill

PLAIN = Skill("issued", 1, 111, 0.2, 0.1, 0.3, 0.9)
PARTLY = Skill("issued", 1, 77, 0.6, 0.5, 0.7, 0.9, partly_seen=True)


def test_it_is_said_in_both_languages_with_the_day(make):
    entries = make.entry(days_seen=9), make.entry("Pirapora", days_seen=4)
    english, portuguese = make.text(*entries), make.text(*entries, language="pt-BR")
    assert "have seen part of January 2022, up to 9 January 2022. Some saw fewer days" in english
    assert "Forecast from data up to 4 January 2022. Its first month is partly observed." in english
    assert "já viram parte de janeiro de 2022, até 9 de janeiro de 2022" in portuguese
    assert "partly observ" not in make.text(make.entry())


def test_a_station_shows_the_record_of_like_forecasts(make):
    def pairs(**fields):
        return make.text(make.entry(**fields)).partition(" Pairs ")[2].split()[0]

    assert pairs(days_seen=9, track_record=[PLAIN, PARTLY]) == "77"
    assert pairs(track_record=[PLAIN, PARTLY]) == "111"
    assert "Those saw none" in make.text(make.entry(days_seen=9, track_record=[PLAIN]))
    assert "Too few past forecasts" in make.text(make.entry(track_record=[PARTLY]))


def test_the_network_has_a_table_for_each(make):
    text = make.text(make.entry(track_record=[PLAIN, PARTLY]))
    _, plain, partly = text.split("skill by lead · issued forecasts")
    assert "Moderate skill 20% 1 of 1 90% 111" in plain
    assert partly.startswith(" that saw part of their first month")
    assert "Good skill 60% 1 of 1 90% 77" in partly
