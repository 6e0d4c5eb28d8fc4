"""The final state of every bundled scenario, bit for bit. `scripts/pins refresh` accepts a change that is meant."""

import subprocess
import sys


def test_every_bundled_scenario_has_a_pin(root):
    pinned = {line.split()[0] for line in (root / "tests/pins/state_hashes.txt").read_text().splitlines()}
    folder = root / "scenarios"
    assert pinned == {path.relative_to(folder).with_suffix("").as_posix() for path in folder.rglob("*.json")}


def test_state_hashes_are_as_pinned(muster, root):
    done = subprocess.run([sys.executable, root / "scripts/pins", "check", muster], capture_output=True, text=True)
    assert done.returncode == 0, done.stdout + done.stderr
