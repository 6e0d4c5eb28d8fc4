"""docs/tutorial.md, followed as a reader would."""

import os
import re
import sys
from pathlib import Path

from manual import follow


def test_every_command_of_the_tutorial_works(muster, root, tmp_path, monkeypatch):
    monkeypatch.setenv("PATH", f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}")
    printed = follow(root / "docs/tutorial.md", tmp_path, muster, root)
    assert 0.5 < float(re.search(r"With swapping, over without: (\S+)", printed)[1]) < 1.1
    assert all((tmp_path / name).stat().st_size for name in ("keep.png", "choice.pdf", "results/choice/report.html"))
