from datetime import date

from hydromon.operations.mail.subscriptions import subscribe
from hydromon.pipeline.monthly_round import run_month
from hydromon.pipeline.publishing import editions
from tests.support.samples import deliver, river
from tests.support.unattended import quick, run_pass


def test_the_mail_carries_the_commentary_and_the_findings_in_each_readers_language(new_work, smtp):
    work, may = new_work(quick(languages=("en", "pt-BR")) + smtp.settings()), date(2024, 5, 1)
    deliver(work, {"a": river("2005-01", "2024-05")})
    for language in ("en", "pt-BR"):
        subscribe(work, f"{language}@example.org", language=language)
    run_month(work, intent="draft")
    editions.comment(work, may, None, {"en": "Dry <b>& calm.", "pt-BR": "Seco."}, "Ana")
    editions.approve(work, may, None)
    run_pass(work, only=["mail"])
    english, portuguese = (each.get_body().get_content() for each in smtp.received)
    for words in ("Dry <b>& calm.", "Signed by Ana", "THIS MONTH", "Over Jun–Aug 2024: "):
        assert words in english
    assert "Seco." in portuguese
    assert "Em jun–ago/2024: " in portuguese
