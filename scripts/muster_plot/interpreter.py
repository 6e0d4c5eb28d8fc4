"""Finds a Python that has the plotting packages. Uses the standard library alone."""

import importlib.util
import os
import shutil
import subprocess
import sys

PACKAGES = ("numpy", "pandas", "matplotlib")


def ensure_packages() -> None:
    """Return if this Python has the packages; otherwise restart the script in one that does."""
    if all(importlib.util.find_spec(name) for name in PACKAGES):
        return
    probe = f"import importlib.util as u, sys; sys.exit(not all(map(u.find_spec, {PACKAGES!r})))"
    # A pyenv or conda Python that comes first on PATH does not see the system's packages.
    for folder in [*os.get_exec_path(), "/usr/bin"]:
        python = shutil.which("python3", path=folder)
        if python and subprocess.run([python, "-c", probe], capture_output=True, cwd="/").returncode == 0:
            os.execv(python, [python, *sys.argv])
    print("muster-plot needs numpy, pandas and matplotlib 3.6 or later. Install them with one of:\n"
          "  apt install python3-numpy python3-pandas python3-matplotlib\n"
          "  python3 -m pip install numpy pandas matplotlib", file=sys.stderr)
    sys.exit(2)
