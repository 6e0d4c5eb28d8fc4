"""What muster reports, and what it really spends, for plug-ins that do nothing. Usage: plugin_overhead.py [MUSTER]"""

import json
import statistics
import subprocess
import sys
import tempfile
import time
from pathlib import Path

ROOT = Path(__file__).resolve().parents[2]
UNITS = 1000
TICKS = 1000
PYTHON = f"""
import numpy as np
SLOTS, STILL = np.arange({UNITS}), np.zeros(({UNITS}, 2))
def assign(units, slots): return SLOTS
def move(): return STILL
"""
C = """
#include "muster_plugin.h"
static const char* assign(const MusterProblem* problem, int32_t* slot_of) {
  for (int unit = 0; unit < problem->unit_count; ++unit) slot_of[unit] = unit;
  return 0;
}
static const char* move(const MusterStep* step, void** state, MusterVec2* velocities) { return 0; }
const MusterPlugin* muster_plugin(void) {
  static const MusterPlugin plugin = {.version = MUSTER_PLUGIN_VERSION, .name = "idle", .ignores_costs = 1,
                                      .ignores_preferred = 1, .assign = assign, .move = move};
  return &plugin;
}
"""
SCENARIO = {"map": {"width": 200, "height": 100}, "stop": "ticks", "assignment": {"gap_limit": 0},
            "groups": [{"name": "army", "count": UNITS, "spawn": {"around": [50, 50]}}],
            "orders": [{"group": "army", "goal": [150, 50]}]}


def sweep(muster: Path, folder: Path, seeds: int, *flags: str) -> tuple[dict[str, float], float]:
    """The median of each time over the runs, and the milliseconds of the whole command."""
    start = time.perf_counter()
    subprocess.run([muster, "sweep", "idle.json", f"--seeds={seeds}", "--out=out", "--force", *flags], cwd=folder,
                   check=True, capture_output=True)
    wall_ms = 1000 * (time.perf_counter() - start)
    runs = json.loads((folder / "out/runs.json").read_text(encoding="utf-8"))["runs"]
    return {name: statistics.median(run["metrics"][name] for run in runs)
            for name in ("assignment_ms", "movement_ms")}, wall_ms


def main() -> None:
    muster = Path(sys.argv[1] if len(sys.argv) > 1 else ROOT / "build/muster").resolve()
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        (folder / "idle.json").write_text(json.dumps(SCENARIO))
        (folder / "idle.py").write_text(PYTHON)
        subprocess.run(["cc", "-O2", "-shared", "-fPIC", f"-I{ROOT / 'core/muster/plugins'}", "-xc", "-", "-o",
                        folder / "idle.so"], input=C, text=True, check=True)
        print(f"{UNITS} units  assignment_ms  movement_ms a tick  wall ms a tick")
        built_in, _ = sweep(muster, folder, 21, "--set=ticks=1", "--set=assignment.algorithm=in_order")
        print(f"{'in_order':<11} {built_in['assignment_ms']:13.4f}")
        for plugin in ("idle.so", "idle.py"):
            flags = [f"--plugin={plugin}", "--set=assignment.algorithm=idle", "--set=movement.model=idle"]
            assigning, _ = sweep(muster, folder, 21, "--set=ticks=1", *flags)
            _, short_ms = sweep(muster, folder, 3, f"--set=ticks={TICKS}", *flags)
            moving, long_ms = sweep(muster, folder, 3, f"--set=ticks={2 * TICKS}", *flags)
            print(f"{plugin:<11} {assigning['assignment_ms']:13.4f} {moving['movement_ms'] / (2 * TICKS):19.4f} "
                  f"{(long_ms - short_ms) / (3 * TICKS):15.4f}")


if __name__ == "__main__":
    main()
