"""What the trucks chose: who walked out on whom, beside what theory predicts, and what lying brought."""

from collections.abc import Callable
from math import isnan

import pandas as pd

from platoonhub.sim.hub import Results

from ..page import Section, Table
from ..sentences import Sentences
from ..words import eur, percent
from .trips import agreed_payoffs, by_truck

say = Sentences(__file__)
_TYPES = {"ET": "ETs", "FPT": "Diesels (FPTs)"}
_ROUNDING_EUR = 1e-9


def blocks(results: Results) -> list[Section]:
    """Return the first screen's blocks on agreements and on lies, where the run had them."""
    found = []
    if results.walk_outs is not None and results.summary["negotiations"]:
        found += [_walk_outs(results, results.walk_outs), _prediction(results)]
    if "lied" in results.trucks:
        found.append(_lies(results))
    return found


def _walk_outs(results: Results, walk_outs: pd.DataFrame) -> Section:
    text = say("walk_outs", results.summary, results.scenario, len(walk_outs))
    section = Section("walk-outs", "Who walked out on whom", [text])
    if len(walk_outs):
        section.table = _by_type(results, lambda kind: _describe_walk_outs(results, walk_outs, kind))
        section.notes = [say("prospects")]
    return section


def _describe_walk_outs(results: Results, walk_outs: pd.DataFrame, kind: str) -> dict[str, str]:
    """Return what walk-outs did for and to the trucks of one type."""
    trucks = by_truck(results).query("type == @kind")
    let_down = trucks[trucks["let_down"] > 0]
    times_left = walk_outs.groupby("type")[f"let_down_{kind.lower()}"].sum()
    return {
        "Trucks": f"{len(trucks):,}",
        "Walked out on a partner": _show((trucks["walk_outs"] > 0).mean(), percent),
        "Gain by one walk-out": _show(walk_outs.loc[walk_outs["type"] == kind, "gain_eur"].mean(), eur),
        "Times left by an ET": f"{times_left.get('ET', 0):,}",
        "Times left by a diesel": f"{times_left.get('FPT', 0):,}",
        "Were let down at least once": percent(len(let_down) / len(trucks)),
        "What that cost each of them": _show(let_down["let_down_eur"].mean(), eur),
        "Of them, were in no platoon": _show((let_down["platooned"] == 0).mean(), percent),
        "Net result of a truck": _show(trucks["net_eur"].mean(), eur),
    }


def _prediction(results: Results) -> Section:
    table = _by_type(results, lambda kind: _describe_prediction(results, kind))
    return Section("prediction", "Beside the prediction", table=table, notes=[say("prediction", results.scenario)])


def _describe_prediction(results: Results, kind: str) -> dict[str, str]:
    """Return how the payoffs of one type stand to the Shapley value and the core, and the side deals that remain."""
    legs = results.trucks[results.trucks["type"] == kind]
    grouped = legs.dropna(subset="negotiation")
    agreed_eur = agreed_payoffs(grouped)
    within = agreed_eur.between(grouped["core_min_eur"] - _ROUNDING_EUR, grouped["core_max_eur"] + _ROUNDING_EUR)
    rows = {
        "Payoff in a group": _show(agreed_eur.mean(), eur),
        "Its Shapley value there": _show(grouped["shapley_eur"].mean(), eur),
        "Least that the core allows": _show(grouped["core_min_eur"].mean(), eur),
        "Most that the core allows": _show(grouped["core_max_eur"].mean(), eur),
        "Paid within those bounds": _show(within.mean(), percent),
    }
    if results.summary.get("tempted_share") is not None:
        notable_eur = results.scenario.side_deals.notable_eur
        rows[f"Left with a side deal over {eur(notable_eur)}"] = percent((legs["side_deal_eur"] > notable_eur).mean())
    return rows


def _lies(results: Results) -> Section:
    summary, trucks = results.summary, by_truck(results)
    liars = int((trucks["lied"] > 0).sum())
    groups = {
        "Lied": (liars, summary["liar_net_eur"]),
        "Told the truth": (len(trucks) - liars, summary["honest_net_eur"]),
    }
    rows = [[label, f"{count:,}", eur(net_eur)] for label, (count, net_eur) in groups.items() if count]
    return Section(
        "lies", "Who lied", table=Table(["", "Trucks", "Net result of each"], rows), notes=[say("lies", summary)]
    )


def _by_type(results: Results, describe: Callable[[str], dict[str, str]]) -> Table:
    """Return a table with a column for each type of truck that the run has."""
    columns = {name: describe(kind) for kind, name in _TYPES.items() if (results.trucks["type"] == kind).any()}
    labels = next(iter(columns.values()))
    return Table(["", *columns], [[label, *(column[label] for column in columns.values())] for label in labels])


def _show(figure: float, in_words: Callable[[float], str]) -> str:
    return "–" if isnan(figure) else in_words(figure)
