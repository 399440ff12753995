"""The test or the person that decided a value's quality, in the reader's words."""

from hydromon.reports.translation import N_, Translator

_TESTS = {
    "sentinel": N_("A code for a missing value"),
    "bounds": N_("An impossible value"),
    "copied": N_("Identical to another station"),
    "flat-run": N_("The same value again and again"),
    "filler": N_("One value repeated as filler"),
    "level-shift": N_("A lasting step in level"),
    "decimal-slip": N_("A likely slip of the decimal mark"),
    "neighbours": N_("Far from what the neighbours suggest"),
    "spike": N_("Far from the values around it"),
    "seasonal-outlier": N_("Far from that month in other years"),
    "duplicate-month": N_("The file gives it twice, differently"),
    "false-day": N_("A day was impossible or a code, and was left out"),
    "raw-only": N_("Only in ANA's raw data"),
    "suspect-day": N_("A suspect day weighs on it"),
    "provider-doubt": N_("Its provider doubts it"),
    "off-the-gauge": N_("The river was above or below the gauge"),
    "missing-readings": N_("Some readings are missing"),
    "readings-left-out": N_("False readings were left out"),
    "running-total": N_("It looks like a running total"),
    "accumulated": N_("Its rain is in a later day's total"),
    "beyond-curve": N_("The stage is outside the rating curve"),
    "expired-curve": N_("The rating curve had expired"),
    "drop-out": N_("A sudden drop to zero"),
    "unit-change": N_("A likely change of unit"),
    "extreme-rain": N_("Far more rain than on any other day"),
}
_RULINGS = {
    "accepted": N_("Accepted by %(who)s"),
    "rejected": N_("Rejected by %(who)s"),
    "corrected": N_("Corrected by %(who)s"),
}


def cause_in_words(t: Translator, name: str) -> str:
    """One that has no words, such as a fill's method, is shown as it is."""
    verdict, by, who = name.partition(" by ")
    if by and verdict in _RULINGS:
        return t.gettext(_RULINGS[verdict], who=who)
    return t.gettext(_TESTS[name]) if name in _TESTS else name
