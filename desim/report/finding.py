"""What a comparison's table says, in plain sentences."""

from collections.abc import Mapping, Sequence
from typing import Any

from desim.report import words
from desim.study.differences import is_clear

Row = Mapping[str, Any]


def finding(summary: Mapping[str, Any]) -> str:
    baseline, *others = summary["scenarios"]
    period = f"From {summary['compared_from']} to {summary['until']}"
    if summary["replicates"] < 2:
        return "With one replicate, no difference can be told from noise. Use more --replicates."

    def averted(row: Row) -> float:
        return float(row["infections_averted"]["mean"])

    clear = sorted((row for row in others if is_clear(row["infections_averted"])), key=averted)
    unclear = [row for row in others if row not in clear]
    same = [row for row in unclear if row["infections_averted"]["standard_error"] == 0]
    noisy = [row for row in unclear if row not in same]
    sentences = []
    if clear:
        effects = [_effect(row, baseline["infections"]["mean"]) for row in reversed(clear)]
        sentences.append(f"{period}, {'; '.join(effects)}.")
    if same:
        sentences.append(f"{_names(same)} changed the number of infections in no replicate.")
    if noisy:
        sentences.append(
            f"The effect of {_names(noisy)} on infections cannot be told from noise; "
            "more --replicates or --people would narrow it."
        )
    return " ".join(sentences)


def _effect(row: Row, baseline_infections: float) -> str:
    averted = row["infections_averted"]["mean"]
    verb = "averts" if averted > 0 else "adds"
    said = f"{_names([row])} {verb} {words.count(abs(averted))} infections"
    if baseline_infections:
        said += f" ({abs(averted) / baseline_infections:.0%})"
    if (each := row["cost_per_infection_averted"]) is not None and each != 0:
        said += f" at {words.dollars(each)} each" if each > 0 else " and saves money"
    return said


def _names(rows: Sequence[Row]) -> str:
    *first, last = (f'"{row["name"]}"' for row in rows)
    return f"{', '.join(first)} and {last}" if first else last


def validation_finding(summary: Mapping[str, Any]) -> str:
    check, fit = summary["checks"][-1], summary["fit"]
    say = words.sayer(fit["indicator"])
    model, trend = (abs(check[method] - check["published"]) for method in ("model", "trend"))
    if abs(model - trend) <= 2 * (check["model_standard_error"] or 0):
        verdict = "The two cannot be told apart, given the model's noise."
    else:
        verdict = f"The {'model' if model < trend else 'trend'} came closer."
    return (
        f"Fitted only to {fit['until']}, the model predicts {say(check['model'], 3)} for "
        f"{check['year']}, and extending the trend gives {say(check['trend'], 3)}. "
        f"The published figure is {say(check['published'], 3)}. {verdict}"
    )


def fit_note(fit: Mapping[str, Any]) -> str:
    factors = [
        f"{words.significant(value, 2)} in the {decade}s"
        for decade, value in fit["factor_by_decade"].items()
    ]
    if fit["held_factor"] is not None:
        factors.append(f"held at {words.significant(fit['held_factor'], 2)} after {fit['until']}")
    return f"The fit multiplied transmission by {', '.join(factors)}." if factors else ""
