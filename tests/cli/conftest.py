import json
import os
import subprocess
from pathlib import Path

import pytest
from result_files import write_scenario

ROOT = Path(__file__).resolve().parents[2]


class Muster(os.PathLike):
    """The program under test: a path, and a function that runs it and checks its exit code."""

    def __init__(self, path):
        self.path = path

    def __fspath__(self):
        return str(self.path)

    __str__ = __fspath__

    def __call__(self, *args, code=0, **options):
        done = subprocess.run([self.path, *map(str, args)], capture_output=True, encoding="utf-8", **options)
        assert code is None or done.returncode == code, done.stdout + done.stderr
        return done

    def results(self, *args, out, code=0, **options):
        """Run `run` or `sweep` into the folder `out` and return its runs.json."""
        self(*args, "--out", out, code=code, **options)
        return json.loads((out / "runs.json").read_text(encoding="utf-8"))


@pytest.fixture(scope="session")
def muster():
    path = Path(os.environ.get("MUSTER", ROOT / "build" / "muster")).resolve()
    assert path.is_file(), f"{path} is missing: build it, or set MUSTER"
    return Muster(path)


@pytest.fixture(scope="session")
def root():
    return ROOT


@pytest.fixture(scope="session")
def shared():
    folder = Path(os.environ.get("MUSTER_SHARED", ROOT.parent / "shared"))
    if not (folder / "maps").is_dir():
        pytest.skip("the optional folder of real maps and cases is absent")
    return folder


@pytest.fixture
def small(tmp_path):
    """The file of a scenario that runs in a few milliseconds."""
    return write_scenario(tmp_path)
