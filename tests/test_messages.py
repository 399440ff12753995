import json
import pickle

from hydromon.errors import Failure, InputError, TooShortError
from hydromon.messages import NOTHING, Message, joined, verbatim
from hydromon.reports.translation import translator

TOO_HIGH = Message(
    "the low threshold, %(low)s, must be under the high one, %(high)s", low=2.5, high=1.0
)
NESTED = Message("%(name)s, station %(written)s: %(error)s").filled(
    name="100%(s) é.csv", written="the file is empty", error=InputError(TOO_HIGH)
)


def test_it_reads_in_english_and_is_translated_all_the_way_down():
    assert str(NESTED).endswith("the low threshold, 2.5, must be under the high one, 1")
    said = translator("pt-BR").say(NESTED)
    assert "2,5" in said
    assert "threshold" not in said


def test_users_text_is_neither_formatted_nor_translated():
    assert translator("pt-BR").say(NESTED).startswith("100%(s) é.csv, estação the file is empty: ")


def test_it_can_be_translated_after_it_was_stored_or_sent_to_a_worker():
    t = translator("pt-BR")
    stored = Message.from_json(json.loads(json.dumps(NESTED.to_json())))
    sent = pickle.loads(pickle.dumps(InputError(NESTED))).message
    assert t.say(stored) == t.say(sent) == t.say(NESTED)


def test_text_that_an_earlier_release_stored_is_shown_as_it_is():
    assert translator("pt-BR").say(Message.from_json("50% done")) == "50% done"


def test_empty_parts_are_left_out():
    assert str(joined("; ", ["a", None, NOTHING, verbatim(""), verbatim("b")])) == "a; b"
    assert not joined(", ", [])


def test_a_failure_keeps_its_cause():
    assert Failure.of(TooShortError(TOO_HIGH)) == Failure(TOO_HIGH, "too_short")
    assert Failure.of(KeyError("x")) == Failure(verbatim("KeyError: 'x'"), "failed")
