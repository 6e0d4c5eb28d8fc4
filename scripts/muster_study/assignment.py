"""The questions about assignment."""

from muster_plot.charts import against_figure
from muster_plot.results import Results
from muster_plot.stats import log_log_slope, mean_of
from muster_plot.traces import choose_traces
from muster_plot.trail_plots import trails_figure
from muster_plot.verdict import against_best, ranking, with_interval

from .prose import Answer, bullets, completeness, lowest, markdown_table, rankings, table
from .workbench import COUNT, Workbench, renamed

ALGORITHM, SHAPE = "assignment.algorithm", "formation.shape"
METRICS = ["planned_crossings", "path_crossings", "total_distance", "settle_tick", "assignment_ms"]


def algorithms(bench: Workbench) -> Answer:
    results = bench.sweep("algorithms")
    counts = results.levels(COUNT)
    usual, most = counts[len(counts) // 2], counts[-1]
    plotted = [results.metrics[name] for name in [*METRICS, "mean_arrival_time"]]
    upper = results.where(COUNT, ",".join(map(str, counts[len(counts) // 2 - 1:])))
    slopes = (f"{name} {with_interval(log_log_slope(upper.at(ALGORITHM, name), COUNT, 'assignment_ms'))}"
              for name in results.levels(ALGORITHM))
    blocks = [
        "A loose crowd marches over open ground into a grid. `hybrid` is there because it is exact, like `hungarian`, "
        f"by other means. {completeness(results)} {bench.summary(results, METRICS)}",
        bench.picture("algorithms", against_figure(results, COUNT, plotted, ALGORITHM)),
        *(f"At {count:,} units:\n\n{rankings(results.at(COUNT, count), ALGORITHM, METRICS)}"
          for count in dict.fromkeys([usual, most])),
        f"From {upper.levels(COUNT)[0]:,} units up, assignment time grows as the count to these powers: "
        f"{'; '.join(slopes)}.",
        table(results, [COUNT, ALGORITHM], METRICS),
    ]
    wishes = {"path_crossings": "Fewest crossing trails", "total_distance": "Least distance",
              "settle_tick": "Soonest in formation", "assignment_ms": "Quickest assignment"}
    return Answer("Greedy, auction or Hungarian?", blocks,
                  [(f"{wish}, {count:,} units", lowest(results.at(COUNT, count), ALGORITHM, name))
                   for name, wish in wishes.items() for count in dict.fromkeys([usual, most])])


def shapes(bench: Workbench) -> Answer:
    results = bench.sweep("shapes")
    most = results.levels(COUNT)[-1]
    largest = results.at(COUNT, most)
    plotted = [results.metrics[name] for name in [*METRICS, "mean_arrival_time"]]
    winners = ([str(shape), *(lowest(largest.at(SHAPE, shape), ALGORITHM, name) for name in METRICS[1:4])]
               for shape in results.levels(SHAPE))
    blocks = [
        f"The same march, into filled shapes. Shown here are {most:,} units; the CSV file has "
        f"{', '.join(map(str, results.levels(COUNT)))}. {completeness(results)} {bench.summary(results, METRICS)}",
        bench.picture("shapes", against_figure(largest, SHAPE, plotted, ALGORITHM)),
        markdown_table(["Shape", "Fewest crossing trails", "Least distance", "Soonest in formation"], winners, 4),
        table(largest, [SHAPE, ALGORITHM], METRICS),
    ]
    return Answer("Does the shape change that?", blocks, [])


def crossings(bench: Workbench) -> Answer:
    conditions = ["straight lines", "field", "avoidance", "field and avoidance", "both, among obstacles",
                  "both, through a door"]

    def sweep(traced: bool) -> Results:
        keys = ["map.generate.kind", "movement.model", "movement.direct_distance"]
        return renamed(bench.sweep("crossings", traced), "movement", keys, conditions)

    results = sweep(traced=False)
    metrics = ["planned_crossings", "path_crossings"]
    hungarian = results.at(ALGORITHM, "hungarian")
    units = int(results.runs["units"].max())

    def finding(condition: str) -> str:
        part = results.at("movement", condition)
        crossed = mean_of(part.at(ALGORITHM, "hungarian"), "path_crossings")
        word = "yes" if crossed.mean == 0 else "no" if crossed.sign else "too close to zero to tell"
        share = with_interval(crossed.scaled(200 / (units * (units - 1))))
        greedy = against_best(part, ALGORITHM, "greedy", "hungarian", results.metrics["path_crossings"])
        return f"{condition.capitalize()}: **{word}**. The trails of {share}% of all pairs cross; {greedy}."

    traced = sweep(traced=True).at(ALGORITHM, "hungarian")
    traced.document["name"] = "Hungarian's plan"
    blocks = [
        f"{units} units march into a grid. They go straight to their slots or follow the `dijkstra` field, and ignore "
        f"each other (`steering`) or avoid each other (`orca`). {completeness(results)} "
        f"{bench.summary(results, metrics)}",
        f"Hungarian's plan has no crossing in {(hungarian.runs['planned_crossings'] == 0).sum()} of "
        f"{len(hungarian.runs)} runs. Does it stay that way?",
        bullets(map(finding, conditions)),
        bench.picture("crossings", trails_figure(choose_traces(traced))),
        table(results, ["movement", ALGORITHM], metrics),
    ]
    return Answer("Does a crossing-free plan stay crossing-free?", blocks, [])


def epsilon(bench: Workbench) -> Answer:
    key = "assignment.epsilon"
    results = renamed(bench.sweep("epsilon"), "scaling", ["assignment.epsilon_scaling"], ["scaled", "unscaled"])
    metrics = ["assignment_gap", "planned_crossings", "path_crossings", "settle_tick", "work_bids", "assignment_ms"]
    finest, *_, coarsest = results.levels(key)
    scaled = results.at("scaling", "scaled")
    blocks = [
        f"The auction assigns {results.runs['units'].max():.0f} marching units. Each bid raises a price by ε cells at "
        "least, which keeps the result within n·ε of the optimum. With ε-scaling, the default, it starts coarse and "
        f"ends at ε. {completeness(results)} {bench.summary(results, metrics)}",
        bench.picture("epsilon", against_figure(results, key, [results.metrics[name] for name in metrics], "scaling")),
        f"With scaling, from ε = {finest:g} to {coarsest:g}:",
        rankings(scaled.where(key, f"{finest:g},{coarsest:g}"), key, metrics),
        f"What scaling does at ε = {finest:g}:",
        bullets([ranking(results.at(key, finest), "scaling", results.metrics[name]) for name in metrics[-2:]]),
        table(results, ["scaling", key], metrics),
    ]
    return Answer("What does the auction's ε buy, and what does it cost?", blocks,
                  [("Fewest crossing trails from the auction", lowest(scaled, key, "path_crossings"))])


def objectives(bench: Workbench) -> Answer:
    results = renamed(bench.sweep("objectives"), "objective", [ALGORITHM, "assignment.cost"],
                      ["distance", "squared", "bottleneck"])
    results = renamed(results, "order", ["orders.0.goal"], ["on the spot", "after a march"])
    metrics = ["settle_tick", "mean_arrival_time", "planned_longest", "total_distance", "path_crossings",
               "assignment_ms"]
    orders = results.levels("order")
    blocks = [
        f"{results.runs['units'].max():.0f} units form a wedge. Hungarian minimises the summed distance or the summed "
        "squares; bottleneck minimises the longest trip, then the summed distance. "
        f"{completeness(results)} {bench.summary(results, metrics)}",
        *(f"{str(order).capitalize()}:\n\n{rankings(results.at('order', order), 'objective', metrics[:5])}"
          for order in orders),
        table(results, ["order", "objective"], metrics),
    ]
    return Answer("Distance, squared or bottleneck, to form up soonest?", blocks,
                  [(f"The objective that forms up soonest {order}",
                    lowest(results.at("order", order), "objective", "settle_tick")) for order in orders])
