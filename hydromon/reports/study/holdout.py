"""The models side by side, on months that none of them was trained on."""

import math
from functools import partial

import numpy as np
from matplotlib.axes import Axes

from hydromon.models.spread import LEADS
from hydromon.reports.palette import INK, MUTED, SERIES
from hydromon.reports.study import drawing
from hydromon.reports.study.section import Section, Table, UnsupportedError
from hydromon.reports.study.subject import Subject
from hydromon.reports.study.trial import REFERENCE, Trial, run_trial
from hydromon.reports.translation import MISSING, Translator, decimals_for
from hydromon.stats.scores import point
from hydromon.stats.scores.probabilistic import covered
from hydromon.stats.series import FORECAST_COLUMNS

_DRAWN = dict(zip(("combined", "sarima", "ssa"), SERIES, strict=False))
_LOW, _HIGH = FORECAST_COLUMNS.index("q5"), FORECAST_COLUMNS.index("q95")


def analyse(subject: Subject, t: Translator) -> Section:
    subject.require(t, 54)
    trial = run_trial(subject.series, subject.variable.name)
    skills = {model: trial.skill(model).value for model in trial.forecasts}
    if math.isnan(skills[REFERENCE]):
        raise UnsupportedError(
            t.gettext("Climatology is exact in the months held out, so no model can be ranked.")
        )
    ranking = sorted(skills, key=skills.__getitem__, reverse=True)
    months = subject.series.index
    remarks = [
        t.gettext(
            "Each model was trained on the record up to %(trained)s. It then forecast twelve "
            "months ahead from each of %(origins)s origins, knowing only the observations up to "
            "that origin. All are scored on the same %(pairs)s pairs.",
            trained=t.month(months[trial.origins[0] - 1]),
            origins=len(trial.origins),
            pairs=t.number(len(trial.pairs(REFERENCE)[1])),
        ),
        *_rivalry(t, trial),
    ]
    if trial.refused:
        models = t.join(map(t.model, trial.refused))
        remarks.append(t.gettext("The record cannot support: %(models)s.", models=models))
    draw_skill = partial(_draw_skill, trial=trial, t=t)
    draw_year = partial(_draw_last_year, trial=trial, subject=subject, t=t)
    charts = {
        "skill": drawing.panel(t, t.gettext("Skill over climatology"), draw_skill, height=2.2),
        "last_year": drawing.panel(t, t.gettext("The latest year forecast"), draw_year, height=2.2),
    }
    return Section(
        _headline(t, trial, ranking[0]), remarks, charts, _scores(subject, t, trial, ranking)
    )


def _headline(t: Translator, trial: Trial, best: str) -> str:
    if best == REFERENCE:
        return t.gettext("In the months held out, no model forecast better than climatology.")
    skill = trial.skill(best)
    lead = t.gettext(
        "In the months held out, the best model was %(model)s, with an error %(gain)s below "
        "climatology's over twelve leads.",
        model=t.model(best),
        gain=t.percent(skill.value, 1),
    )
    if skill.positive:
        return lead
    if skill.judged:
        return f"{lead} " + t.gettext("That gain could be chance.")
    return f"{lead} " + t.gettext("There are too few origins to tell that from chance.")


def _rivalry(t: Translator, trial: Trial) -> list[str]:
    if not {"sarima", "ssa"} <= trial.forecasts.keys():
        return []
    skill = trial.skill("sarima", "ssa")
    if skill.positive:
        return [t.gettext("SARIMA did clearly better than SSA.")]
    if skill.negative:
        return [t.gettext("SSA did clearly better than SARIMA.")]
    return [t.gettext("These months do not separate SSA from SARIMA.")]


def _scores(subject: Subject, t: Translator, trial: Trial, ranking: list[str]) -> Table:
    headings = [
        t.gettext("Model"),
        t.gettext("Skill, month 1"),
        t.gettext("Skill, 12 months"),
        t.gettext("95%% interval"),
        t.gettext("Inside 90%%"),
        t.gettext("Bias"),
        "MAE",
        "RMSE",
        "NSE",
        "KGE",
    ]
    # KGE, the last column, divides by the mean, which an arbitrary datum makes meaningless.
    shown = slice(-1 if subject.variable.signed else None)
    return Table(headings[shown], [_row(t, trial, model)[shown] for model in ranking])


def _row(t: Translator, trial: Trial, model: str) -> list[str]:
    forecasts, observed = trial.pairs(model)
    mean, skill = forecasts[:, 0], trial.skill(model)
    interval = MISSING
    if skill.judged and model != REFERENCE:
        low, high = t.number(skill.low, 2), t.number(skill.high, 2)
        interval = t.gettext("%(low)s to %(high)s", low=low, high=high)
    # One number of decimals for the whole table, so that its columns line up.
    decimals = decimals_for(point.mae(trial.pairs(REFERENCE)[0][:, 0], observed))
    return [
        t.model(model),
        t.number(trial.skill(model, lead=1).value, 2),
        t.number(skill.value, 2),
        interval,
        t.percent(covered(forecasts[:, _LOW], forecasts[:, _HIGH], observed).mean()),
        *(
            t.number(error(mean, observed), decimals)
            for error in (point.bias, point.mae, point.rmse)
        ),
        *(t.number(efficiency(mean, observed), 2) for efficiency in (point.nse, point.kge)),
    ]


def _draw_skill(axes: Axes, trial: Trial, t: Translator) -> None:
    leads = range(1, LEADS + 1)
    axes.axhline(0, color=MUTED, linewidth=0.8)
    for model in (model for model in trial.forecasts if model != REFERENCE):
        skills = [trial.skill(model, lead=lead).value for lead in leads]
        if model in _DRAWN:
            axes.plot(leads, skills, color=_DRAWN[model], label=t.model(model), zorder=3)
        else:
            axes.plot(leads, skills, color=drawing.PALE, linewidth=0.5)
    axes.set(xticks=leads, xlabel=t.gettext("Lead, in months"))
    axes.figure.legend(loc="outside lower center", ncols=3, columnspacing=1)


def _draw_last_year(axes: Axes, trial: Trial, subject: Subject, t: Translator) -> None:
    """The last forecast of those with the most outcomes."""
    counts = np.isfinite(trial.observed).sum(axis=1)
    row = np.flatnonzero(counts == counts.max())[-1]
    drawn = [model for model in _DRAWN if model in trial.forecasts] or [REFERENCE]
    for model in drawn:
        table, colour = trial.forecasts[model][row], _DRAWN.get(model, MUTED)
        axes.plot(table[:, 0], color=colour)
        if model == drawn[0]:
            label = t.gettext("%(model)s, 90%% interval", model=t.model(model))
            band = table[:, _LOW], table[:, _HIGH]
            axes.fill_between(range(LEADS), *band, color=colour, alpha=0.15, lw=0, label=label)
    axes.plot(trial.observed[row], "o", color=INK, label=t.origin("observed"))
    first = subject.series.index[0] + int(trial.origins[row])
    axes.set_xticks(range(0, LEADS, 3), [t.month(first + n, "short") for n in range(0, LEADS, 3)])
    axes.set_ylabel(subject.variable.unit)
    axes.figure.legend(loc="outside lower center", ncols=2, columnspacing=1)
