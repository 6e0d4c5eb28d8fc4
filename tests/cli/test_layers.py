"""The rules of the source layout."""

import re

import pytest


@pytest.fixture(scope="module")
def includes(root):
    """Pairs of a source file, from the root, and a header that it includes, from core/muster."""
    files = [path for folder in ("core", "cli", "examples", "tests") for path in (root / folder).rglob("*.[ch]pp")
             if not path.relative_to(root).match("examples/*/build*/*")]
    found = [(path.relative_to(root), header) for path in files
             for header in re.findall(r'^#include ["<]muster/(.+?)[">]', path.read_text(encoding="utf-8"), re.M)]
    assert found
    return found


def test_a_folder_includes_only_those_before_it(root, includes):
    listed = re.search(r"set\(MUSTER_CORE_FOLDERS ([^)]+)\)", (root / "CMakeLists.txt").read_text())[1]
    layers = [*listed.split(), "platform", "plugins", "io", "lab"]
    assert {path.name for path in (root / "core/muster").iterdir() if path.is_dir()} == set(layers)
    assert [f"{path} includes {header}" for path, header in includes
            if path.parts[0] == "core" and layers.index(header.split("/")[0]) > layers.index(path.parts[2])] == []


def sources_matching(root, pattern):
    return {path.relative_to(root).as_posix() for folder in ("core", "cli")
            for path in (root / folder).rglob("*.[ch]pp") if re.search(pattern, path.read_text(encoding="utf-8"))}


def test_only_the_platform_layer_knows_the_system_or_the_compiler(root):
    found = sources_matching(root, r'__attribute__|__builtin|"/proc/|<(sys/\w+|unistd|fcntl|dlfcn|windows)\.h>')
    assert {name for name in found if "/platform/" not in name} == {"core/muster/base/compiler.cpp",
                                                                    "core/muster/base/compiler.hpp"}


def test_fmt_is_included_as_its_later_releases_need(root):
    assert sources_matching(root, "<fmt/core.h>") == set()
    assert sources_matching(root, "fmt::join") <= sources_matching(root, "<fmt/ranges.h>")
