"""What the tests of the Python package share. Importing it puts that on the path."""

import json
import sys
from pathlib import Path

SCRIPTS = Path(__file__).resolve().parents[2] / "scripts"
sys.path.insert(0, str(SCRIPTS.parent / "python"))

HOSTILE = "</script><img src=x onerror=alert(1)> $\\frac{ & ünï"


def write_scenario(folder, **changes):
    """Twenty units go through a door."""
    scenario = {"format": 1, "name": "gate", "ticks": 1500,
                "map": {"width": 40, "height": 24, "walls": [[19, 0, 2, 10], [19, 14, 2, 10]]},
                "groups": [{"name": "army", "count": 20, "spawn": {"around": [8, 12]}}],
                "orders": [{"group": "army", "goal": [31, 12]}], **changes}
    path = folder / "scenario.json"
    path.write_text(json.dumps(scenario), encoding="utf-8")
    return path


def write_results(folder, runs):
    """A result folder with chosen figures. Each run is (params, seed, metrics)."""
    folder.mkdir(exist_ok=True)
    names = dict.fromkeys(name for _, _, metrics in runs for name in metrics)
    document = {"format": 1, "name": "made up", "scenario": {},
                "metrics": [{"name": name, "unit": "ms" if name.endswith("_ms") else "pairs", "better": "lower"}
                            for name in names],
                "runs": [{"run_id": f"r{index}", "params": params, "seed": seed, "status": "ok", "metrics": metrics}
                         for index, (params, seed, metrics) in enumerate(runs)]}
    (folder / "runs.json").write_text(json.dumps(document), encoding="utf-8")
    return folder
