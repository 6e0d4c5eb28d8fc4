#!/usr/bin/env python3
"""Time `muster score` on a long log, and measure its peak memory. The targets for 10 million rows: 10 s and 500 MB."""

import argparse
import os
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np


def write_log(path: Path, units: int, ticks: int, by_unit: bool) -> None:
    """A block of units that marches east at 3 cells a second, each swaying across its neighbours' ways."""
    side = int(np.ceil(np.sqrt(units)))
    phases = np.random.default_rng(1).uniform(0, 2 * np.pi, units)
    with path.open("w", encoding="utf-8") as file:
        file.write("tick,unit,x,y\n")
        for block in range(units if by_unit else ticks):
            tick, unit = np.broadcast_arrays(*((np.arange(ticks), block) if by_unit else (block, np.arange(units))))
            x = 5 + unit // side + 0.15 * tick
            y = 5 + unit % side + np.sin(0.02 * tick + phases[unit])
            file.write(("%d,%d,%.6f,%.6f\n" * len(tick)) % tuple(np.column_stack([tick, unit, x, y]).ravel().tolist()))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--muster", type=Path, default=Path(__file__).resolve().parents[2] / "build/muster")
    parser.add_argument("--units", type=int, default=5000)
    parser.add_argument("--ticks", type=int, default=2000)
    parser.add_argument("--by-unit", action="store_true", help="write one unit after another, so that it needs sorting")
    arguments = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        log = Path(scratch, "log.csv")
        write_log(log, arguments.units, arguments.ticks, arguments.by_unit)
        start = time.perf_counter()
        process = subprocess.Popen([arguments.muster, "score", log, "--dt", "0.05", "--radius", "0.35",
                                    "--ends-as-slots", "--out", Path(scratch, "out"), "--quiet"])
        _, status, usage = os.wait4(process.pid, 0)
        if status != 0:
            raise SystemExit("muster score failed")
        print(f"{arguments.units * arguments.ticks:,} rows, {log.stat().st_size / 1e6:.0f} MB: "
              f"{time.perf_counter() - start:.1f} s ({usage.ru_utime + usage.ru_stime:.1f} s of processor), "
              f"{usage.ru_maxrss * 1024 / 1e6:.0f} MB at most")


if __name__ == "__main__":
    main()
