"""The study's page. Its questions are fixed; its answers come from the rankings."""

from muster.plot.differences import gap_text
from muster.plot.style import number

from .findings import choice, markdown_table, named, pick, ratio_text, widest_ratio
from .workbench import GENERATED, ByTerrain, Ranked, Workbench

ALGORITHM, COST, SWAP = "assignment.algorithm", "assignment.cost", "assignment.reassign"
TACTICS = f"{ALGORITHM},{COST},{SWAP}"
MODELS = "movement.model,movement.orca.plain"
DEFAULT_TACTICS = "hybrid + distance + never"
BUDGET, TOLERABLE_OVERLAP = "assignment_ms<=1", "max_overlap<=0.1"
NEGLIGIBLE_RATIO = 1.03


def columns(bench: Workbench) -> list[str]:
    return [f"On {terrain} maps" for terrain in bench.terrains]


def what_to_ship(bench: Workbench) -> list[str]:
    soonest = bench.rank("assignment", TACTICS, "settle_tick", BUDGET)
    tidiest = bench.rank("assignment", TACTICS, "path_crossings", BUDGET)
    models = bench.rank("movement", MODELS, "settle_tick", TOLERABLE_OVERLAP)
    navigators = bench.rank("navigation", "navigation.method", "run_ms")
    situations = [("A group must form up soon", soonest, "settle_tick"),
                  ("Trails must cross least", tidiest, "path_crossings"),
                  ("Three groups must arrive soon, overlapping by 10% at most", models, "movement_ms"),
                  ("A lone unit's trip must cost least", navigators, "run_ms")]
    rows = [[words, pick(ranked, price), *(choice(part, rival=DEFAULT_TACTICS) for part in ranked.values())]
            for words, ranked, price in situations]
    return [markdown_table(["Situation", "Ship", *columns(bench)], rows),
            "The choice to ship is beaten on no map. Among such choices it has the best mean, or for a "
            "movement model the least computing time. The first two rows name the solver, its cost, and whether units "
            "swap slots on the way, for a budget of 1 ms. Each cell ends with a rival and its gap to the first."]


def what_matters(bench: Workbench) -> list[str]:
    factors = {"Solver": ALGORITHM, "Cost": COST, "Swapping": SWAP}
    metrics = {"settle_tick": "settle time", "total_distance": "distance", "path_crossings": "crossings"}
    effects = {(factor, words): [widest_ratio(part) for part in bench.rank("assignment", key, metric).values()]
               for factor, key in factors.items() for metric, words in metrics.items()}
    effects |= {("Navigator", words): [widest_ratio(part) for part in
                                       bench.rank("navigation", "navigation.method", metric).values()]
                for metric, words in metrics.items() if metric != "path_crossings"}
    slight = {words: [factor.lower() for (factor, of), ratios in effects.items()
                      if of == words and max(ratios) < NEGLIGIBLE_RATIO] for words in metrics.values()}
    sentences = [f"{words.capitalize()} changes by under {ratio_text(NEGLIGIBLE_RATIO)} with the choice of "
                 f"{' or '.join(names)}, whatever the other settings." for words, names in slight.items() if names]
    rows = [[factor, *(" / ".join(map(ratio_text, effects.get((factor, words), []))) for words in metrics.values())]
            for factor in [*factors, "Navigator"]]
    shapes = bench.rank("shapes", ALGORITHM, "path_crossings")
    return ["## What does not matter",
            " ".join(sentences) or f"Every choice can change each result by {ratio_text(NEGLIGIBLE_RATIO)} or more.",
            "The table gives the widest gap between two values of a choice, over all settings of the others, on "
            f"{' / '.join(bench.terrains)} maps.",
            markdown_table(["Choice", *map(str.capitalize, metrics.values())], rows),
            f"Does the formation's shape change which solver crosses least? {shapes[GENERATED].verdict.lines[0]} "
            f"[Scenario](scenarios/shapes.json), [all figures]({bench.save_table('shapes', shapes)})."]


def assignment(bench: Workbench) -> list[str]:
    ranked = bench.rank("assignment", TACTICS, "settle_tick", BUDGET)
    stratum = ranked[GENERATED].verdict.strata[0]
    exact, greedy = (named(stratum, name).gaps for name in (DEFAULT_TACTICS, "greedy + distance + never"))
    return ["## Solver, cost and swapping",
            f"{workload(ranked)} `hybrid` stands for the exact solvers: it finds the same optimum as `hungarian`.",
            bench.publish("assignment", ranked, ["settle_tick", "path_crossings", "assignment_ms"]),
            "A plan without crossings does not stay so among walls and other units. Under `distance` and without "
            f"swapping, the exact plan has {number(exact['planned_crossings'].mean)} crossing pairs on average and its "
            f"trails {number(exact['path_crossings'].mean)}; greedy's plan has "
            f"{number(greedy['planned_crossings'].mean)} and its trails {number(greedy['path_crossings'].mean)}."]


def navigation(bench: Workbench) -> list[str]:
    ranked = bench.rank("navigation", "navigation.method", "run_ms")
    counts = [stratum.title.split("=")[1] for stratum in ranked[GENERATED].verdict.strata]
    rows = [[count, *(choice(part, index) for part in ranked.values())] for index, count in enumerate(counts)]
    return ["## Navigators",
            "`dijkstra` and `eikonal` build one flow field for the group; `astar` and `jps` search a path for each "
            "unit. They are ranked by the time of the whole run, since a field does part of its work as units read it. "
            "The point at which a field wins moves with the map and the length of the trip.",
            markdown_table(["Units", *columns(bench)], rows),
            f"[Scenario](scenarios/navigation.json), [all figures]({bench.save_table('navigation', ranked)})."]


def model_cell(part: Ranked, name: str) -> str:
    stratum = part.verdict.strata[0]
    one = named(stratum, name)
    runs = one.runs_in(part.results).runs
    time = "first" if one is stratum.contenders[0] else gap_text(one.gaps["settle_tick"])
    unsettled = int(runs["settle_tick"].isna().sum())
    return (f"{time}; overlap {runs['max_overlap'].mean():.0%}; {number(one.gaps['movement_ms'].mean, 2)} ms"
            + f"; {unsettled} unsettled" * bool(unsettled))


def movement(bench: Workbench) -> list[str]:
    ranked = bench.rank("movement", MODELS, "settle_tick", TOLERABLE_OVERLAP)
    rows = [[one.name, *(model_cell(part, one.name) for part in ranked.values())]
            for one in ranked[GENERATED].verdict.strata[0].contenders]
    return ["## Movement models",
            f"{workload(ranked)} A model that lets units pass through each other arrives sooner, so read each settle "
            "time beside the deepest overlap and the computing time of a run. Settle times cover the runs that "
            "settled. DetourCrowd runs as a "
            "[plug-in](../../docs/plugins.md) on muster's routes; plain ORCA is `orca` without its "
            "[added rules](../../docs/movement.md).",
            markdown_table(["Model", *columns(bench)], rows),
            bench.publish("movement", ranked, ["settle_tick", "max_overlap", "movement_ms"])]


def workload(ranked: ByTerrain) -> str:
    results = ranked[GENERATED].results
    draws = results.document["scenario"]["workload"]
    groups = "one group" if draws["groups"] == 1 else f"each of {draws['groups']} groups"
    return (f"On each of {results.runs['seed'].nunique()} seeds, {groups} of {draws['min_units']} to "
            f"{draws['max_units']} units walks {draws['min_distance']:g} to {draws['max_distance']:g} cells.")


def method(bench: Workbench, credit: str) -> list[str]:
    document = bench.rank("shapes", ALGORITHM, "path_crossings")[GENERATED].results.document
    lines = [
        "Each seed draws a map of [highlands](../../docs/workloads.md#terrain-without-maps), a count, a start and a "
        "goal, the same for every contender.",
        *[f"The real maps are {', '.join(path.stem for path in bench.maps)}. {credit} They are not in this "
          "repository."] * bool(bench.maps),
        "Gaps are geometric means of ratios, seed by seed. \"As good\" means that the corrected 95% interval of "
        "[the verdict](../../docs/sweeps.md#the-verdict) includes no gap. The CSV files have every interval.",
        f"Times come from one thread a run, {bench.jobs} at once. All else is the same on any machine.",
        "Measured with muster {version}, built by {compiler}, on {cores} cores of {cpu} under {system}.".format(
            **document["build"], **document["machine"]),
        "`scripts/study --maps FILE... --credit TEXT` runs it all again and writes this page.",
    ]
    return ["## Method", "\n".join(f"- {line}" for line in lines)]


def study_page(bench: Workbench, credit: str) -> str:
    blocks = ["# What should I ship?",
              "The answers come from random orders on game-like maps. For your own maps, follow the "
              "[tutorial](../../docs/tutorial.md)."
              + " **This is a quick trial with few units and seeds.**" * bench.quick,
              *what_to_ship(bench), *what_matters(bench), *assignment(bench), *navigation(bench), *movement(bench),
              *method(bench, credit)]
    return "\n\n".join(blocks) + "\n"
