"""The entry points of muster, muster-plot and muster-dask."""

import importlib.util
import os
import sys
from collections.abc import Callable

from .errors import Error, printable
from .program import find_muster

SYSTEM_PYTHON = "/usr/bin/python3"


def need(name: str, *modules: str) -> None:
    """A pyenv or conda Python that comes first on PATH does not see the system's packages, so the system's is tried."""
    missing = [module for module in modules if not importlib.util.find_spec(module)]
    if missing and sys.executable != SYSTEM_PYTHON and os.path.exists(SYSTEM_PYTHON) and is_launcher(sys.argv[0]):
        os.execv(SYSTEM_PYTHON, [SYSTEM_PYTHON, *sys.argv])
    if missing:
        print(f"{name}: needs {', '.join(missing)}. Install with one of:\n"
              f"  apt install {' '.join(f'python3-{module}' for module in missing)}\n"
              f"  python3 -m pip install {' '.join(missing)}", file=sys.stderr)
        sys.exit(2)


def is_launcher(script: str) -> bool:
    """Unlike one that pip wrote, it finds this package under any Python."""
    return os.path.dirname(os.path.realpath(script)) == os.path.realpath(f"{os.path.dirname(__file__)}/../../scripts")


def exit_code(name: str, command: Callable[[], int | None]) -> int:
    try:
        return command() or 0
    except (Error, OSError) as error:
        print(f"{name}:", "\n".join(map(printable, str(error).splitlines())), file=sys.stderr)
        return error.code if isinstance(error, Error) else Error.code
    except KeyboardInterrupt:
        return 130


def muster() -> None:
    program = str(find_muster())
    os.execv(program, [program, *sys.argv[1:]])


def plot() -> int:
    need("muster-plot", "numpy", "pandas", "matplotlib")
    from .plot.cli import main
    return main()


def dask() -> int:
    need("muster-dask", "distributed")
    from .dask.command import main
    return exit_code("muster-dask", main)
