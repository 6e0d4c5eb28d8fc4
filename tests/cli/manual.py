"""Follows a page of the manual as a reader would."""

import os
import re
import subprocess
from pathlib import Path

BLOCK = re.compile(r"^```(\w*)\n(.*?)^```$", re.M | re.S)
FILE_NAME = re.compile(r"(?:#|//) (\S+\.\w+)\n")
EXIT_CODE = re.compile(r"^(.+?) +# Exits with (\d+).*$", re.M)


def follow(page, folder, muster, root):
    """Run each `sh` block of `page` in `folder`, in order, and return what they printed.

    A block in another language whose first line is a comment with a file's name is saved as that file, and run if it
    imports muster. A command must succeed, unless its line ends in `# Exits with N`. `folder` gets links to the
    checkout's sources, and the muster programs are on PATH.
    """
    for name in ("core", "examples", "scenarios", "scripts"):
        (folder / name).symlink_to(root / name)
    path = os.pathsep.join([str(Path(muster).parent), str(root / "scripts"), os.environ["PATH"]])
    environment = {**os.environ, "PATH": path, "MUSTER": str(muster)}
    printed = []
    for language, text in BLOCK.findall(page.read_text(encoding="utf-8")):
        script = EXIT_CODE.sub(r'code=0; \1 || code=$?; test "$code" = \2', text) if language == "sh" else ""
        if not script and (named := FILE_NAME.match(text)):
            (folder / named[1]).write_text(text, encoding="utf-8")
            script = f"python3 {named[1]}" if "import muster" in text else ""
        if script:
            done = subprocess.run(["bash", "-e", "-o", "pipefail", "-c", script], cwd=folder, env=environment,
                                  stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8")
            assert done.returncode == 0, f"{page.name}:\n{text}\n{done.stdout}"
            printed.append(done.stdout)
    assert printed, f"{page.name} has no commands"
    return "".join(printed)
