"""A race whose rounds run on the cluster. The program decides what to run, so the result is that of `muster race`."""

import io
import subprocess
import tempfile
import zipfile
from pathlib import Path

from .cluster import Cluster
from .plugins import PackedPlugin

REQUEST = "runs: "


def race(muster: str, words: list[str], plugins: list[PackedPlugin], cluster: Cluster) -> int:
    with tempfile.TemporaryDirectory(prefix="muster-dask-") as scratch:
        plan = Path(scratch, "plan.json")
        with subprocess.Popen([muster, "race", f"--delegate={plan}", *words], stdin=subprocess.PIPE,
                              stdout=subprocess.PIPE, encoding="utf-8") as process:
            assert process.stdin and process.stdout
            line = process.stdout.readline()
            while line.startswith(REQUEST):
                runs = line.removeprefix(REQUEST).strip().split(",")
                count = min(len(runs), 2 * cluster.threads())
                parts = {part: ["--only", ",".join(runs[part::count])] for part in range(count)}
                with tempfile.TemporaryDirectory(dir=scratch) as folder:
                    for part, archive in cluster.run((plan.read_bytes(), plugins), parts):
                        zipfile.ZipFile(io.BytesIO(archive)).extractall(Path(folder, str(part)))
                    print(*(Path(folder, str(part)) for part in parts), "", sep="\n", file=process.stdin, flush=True)
                    line = process.stdout.readline()
            print(line, process.stdout.read(), sep="", end="")
        return process.returncode
