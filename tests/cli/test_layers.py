"""The rules of the source layout."""

import re

import pytest


@pytest.fixture(scope="module")
def includes(root):
    """Pairs of a source file, from the root, and a header that it includes, from core/muster."""
    files = [path for folder in ("core", "cli", "examples", "tests") for path in (root / folder).rglob("*.[ch]pp")
             if "release_0_1" not in path.parts and not path.relative_to(root).match("examples/*/build*/*")]
    found = [(path.relative_to(root), header) for path in files
             for header in re.findall(r'^#include ["<]muster/(.+?)[">]', path.read_text(encoding="utf-8"), re.M)]
    assert found
    return found


def test_a_folder_includes_only_those_before_it(root, includes):
    listed = re.search(r"set\(MUSTER_CORE_FOLDERS ([^)]+)\)", (root / "CMakeLists.txt").read_text())[1]
    layers = [*listed.split(), "plugins", "io", "experiment"]
    assert {path.name for path in (root / "core/muster").iterdir() if path.is_dir()} == set(layers)
    assert [f"{path} includes {header}" for path, header in includes
            if path.parts[0] == "core" and layers.index(header.split("/")[0]) > layers.index(path.parts[2])] == []


def test_our_sources_include_no_forwarding_header(root, includes):
    assert [f"{path} includes {header}" for path, header in includes
            if not (root / "core/muster" / header).is_file()] == []
