#!/usr/bin/python3
"""Measures how far `muster assign --cost path` is from the optimum over SciPy's exact routes on a Moving AI map."""
import argparse
import json
import subprocess
import tempfile
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.optimize import linear_sum_assignment  # type: ignore[import]
from scipy.sparse import coo_matrix  # type: ignore[import]
from scipy.sparse.csgraph import connected_components, dijkstra  # type: ignore[import]


def step_graph(ground: NDArray[np.bool_]) -> Any:
    """Steps to 8 neighbours that cut no corner; cells are numbered row by row."""
    cell = np.arange(ground.size).reshape(ground.shape)
    block = ground[:-1, :-1] & ground[:-1, 1:] & ground[1:, :-1] & ground[1:, 1:]
    steps = [(cell[:, :-1], cell[:, 1:], ground[:, :-1] & ground[:, 1:], 1.0),
             (cell[:-1], cell[1:], ground[:-1] & ground[1:], 1.0),
             (cell[:-1, :-1], cell[1:, 1:], block, 2 ** 0.5), (cell[:-1, 1:], cell[1:, :-1], block, 2 ** 0.5)]
    edges = np.hstack([[a[allowed], b[allowed], np.full(allowed.sum(), size)] for a, b, allowed, size in steps])
    graph = coo_matrix((edges[2], edges[:2].astype(int)), shape=(ground.size, ground.size))
    return (graph + graph.T).tocsr()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("map", type=Path)
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[2] / "build" / "muster")
    parser.add_argument("--units", type=int, default=1000)
    args = parser.parse_args()
    ground = np.array([[letter in ".GS" for letter in row] for row in args.map.read_text().splitlines()[4:]])
    graph = step_graph(ground)
    regions = connected_components(graph)[1]
    land = np.flatnonzero(regions == np.bincount(regions).argmax())
    rng = np.random.default_rng(1)
    units = rng.choice(land[np.argsort(dijkstra(graph, indices=rng.choice(land))[land])[:3 * args.units]],
                       args.units, replace=False)
    far = land[np.argsort(dijkstra(graph, indices=rng.choice(land))[land])[:3 * args.units]]
    for name, starts, places in (("march", units, far), ("scatter", rng.choice(land, args.units), land)):
        slots = rng.choice(places, args.units, replace=False)
        truth = np.array([dijkstra(graph, indices=start)[slots] for start in starts])
        with tempfile.TemporaryDirectory() as folder:
            command = [str(args.muster), "assign", "--cost", "path", "--map", str(args.map), "--json"]
            for flag, cells in (("units", starts), ("slots", slots)):
                np.savetxt(f"{folder}/{flag}.csv", np.c_[np.divmod(cells, ground.shape[1])[::-1]] + 0.5, delimiter=",")
                command += [f"--{flag}", f"{folder}/{flag}.csv"]
            result = json.loads(subprocess.run(command, check=True, capture_output=True, text=True).stdout)
        walked = truth[np.arange(args.units), result["assignment"]].sum()
        print(f"{name}: reported cost {result['assignment_cost'] / walked - 1:+.3%} from the true routes, which are "
              f"{walked / truth[linear_sum_assignment(truth)].sum() - 1:+.3%} from the optimum; "
              f"{result['assignment_ms']:.0f} ms", flush=True)


if __name__ == "__main__":
    main()
