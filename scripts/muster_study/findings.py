"""Phrases made from muster's rankings, so that no figure or verdict is typed by hand."""

from collections.abc import Iterable, Sequence

from muster.plot.differences import gap_text
from muster.plot.style import number
from muster.verdict import Contender, Stratum

from .workbench import ByTerrain, Ranked

MOST_NAMED = 3


def markdown_table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    return "\n".join(f"| {' | '.join(row)} |" for row in [headings, ["---"] * len(headings), *rows])


def named(stratum: Stratum, name: str) -> Contender:
    return next(one for one in stratum.contenders if one.name == name)


def pick(ranked: ByTerrain, price: str) -> str:
    """Of those that are beaten on no terrain, the one with the least of the metric `price`."""
    strata = [part.verdict.strata[0] for part in ranked.values()]
    unbeaten = [one.name for one in strata[0].contenders
                if all(named(stratum, one.name).decision in ("best", "equal", "undecided") for stratum in strata)]
    if not unbeaten:
        return "It depends on the maps."
    return f"**{min(unbeaten, key=lambda name: sum(named(each, name).gaps[price].mean for each in strata))}**"


def choice(part: Ranked, stratum: int = 0, rival: str = "") -> str:
    """The best, those that are equal or undecided, and how `rival` or else the nearest loser does."""
    metric = part.verdict.metrics[0]
    best, *others = part.verdict.strata[stratum].contenders
    if best.rank is None:
        return "None is eligible."
    text = f"First: {best.name}"
    for decision in "equal", "undecided":
        if names := [one.name for one in others if one.decision == decision]:
            text += f"; {decision}: " + ("; ".join(names) if len(names) <= MOST_NAMED else f"{len(names)} others")
    losers = [one for one in others if one.decision == "worse"]
    loser = next((one for one in losers if one.name == rival), next(iter(losers), None))
    return text + (f". {loser.name}: {gap_text(loser.gaps[metric.name])} {metric.words}." if loser else ".")


def widest_ratio(part: Ranked) -> float:
    """Between any two contenders of one stratum, in the ranked metric."""
    name = part.verdict.metrics[0].name
    ratios = ([one.gaps[name].value for one in stratum.contenders] for stratum in part.verdict.strata)
    return max(max(each) / min(each) for each in ratios)


def ratio_text(ratio: float) -> str:
    return f"{number(ratio, 2)}×" if ratio >= 2 else f"{number(100 * (ratio - 1), 2)}%"
