"""The project as other people get it: from a package, and as a dependency fetched by CMake."""

import csv
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

# Nothing may be found through the checkout.
ENVIRONMENT = {name: value for name, value in os.environ.items() if name != "PYTHONPATH" and name[:4] != "GIT_"}


def run(*command, cwd=None):
    done = subprocess.run(list(map(str, command)), cwd=cwd, env=ENVIRONMENT, capture_output=True, encoding="utf-8")
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def make_package(muster, generator, folder, pattern):
    run("cpack", "--config", Path(muster).parent / "CPackConfig.cmake", "-G", generator, "-B", folder)
    (package,) = folder.glob(pattern)
    return package


def build_and_run_example(example, build, *options):
    generator = ["-G", "Ninja"] if shutil.which("ninja") else []
    run("cmake", "-S", example, "-B", build, *generator, *options)
    run("cmake", "--build", build, "--parallel", os.cpu_count() or 1)
    assert "24 of 24 units arrived" in run(build / "game_loop")


def check_sweep_and_plot(prefix, folder):
    folder.mkdir()
    run(prefix / "bin/muster", "sweep", "demo", "--seeds", "1", "--trace", "--out", "out", cwd=folder)
    with open(folder / "out/runs.csv", encoding="utf-8") as table:
        runs = list(csv.DictReader(table))
    assert sorted(row["assignment.algorithm"] for row in runs) == ["auction", "greedy", "hungarian"]
    assert all(row["arrived"] == row["units"] for row in runs)
    run(prefix / "bin/muster-plot", "out", cwd=folder)
    assert next(folder.glob("out/**/*.png")).read_bytes().startswith(b"\x89PNG")


@pytest.fixture(scope="module")
def unpacked(muster, tmp_path_factory):
    """The .tar.gz, unpacked somewhere it was not built for."""
    folder = tmp_path_factory.mktemp("package")
    target = folder / "outils installés"
    target.mkdir()
    run("tar", "-xzf", make_package(muster, "TGZ", folder, "*.tar.gz"), "--strip-components=1", cwd=target)
    return target


def test_the_archive_sweeps_and_plots_from_another_folder(unpacked, tmp_path):
    check_sweep_and_plot(unpacked, tmp_path / "my work")
    assert "usage: muster-dask" in run(unpacked / "bin/muster-dask", "--help", cwd=tmp_path)


def test_the_tour_runs_on_the_installed_package(unpacked, root, tmp_path):
    shutil.copy(root / "tests/pins/release_0_1/yard.map", tmp_path)
    printed = run("env", "-u", "MUSTER", f"PYTHONPATH={unpacked}/lib/python3/dist-packages", sys.executable,
                  unpacked / "share/doc/muster/examples/notebook/tour.py", "yard.map", cwd=tmp_path)
    assert "hungarian" in printed and re.search(r"recalled: (\d+) of \1 units arrived", printed)
    assert (tmp_path / "differences.png").read_bytes().startswith(b"\x89PNG")


def test_the_installed_example_finds_the_installed_library(unpacked, tmp_path):
    example = unpacked / "share/doc/muster/examples/game_loop"
    build_and_run_example(example, tmp_path, f"-DCMAKE_PREFIX_PATH={unpacked}")


def test_the_supported_headers_are_installed_with_little_else_and_compile_alone(unpacked, root, tmp_path):
    supported = re.findall(r"^\| `(muster/\S+)`", (root / "docs/interfaces.md").read_text(encoding="utf-8"), re.M)
    assert len(supported) == 6 and len(list(unpacked.glob("include/**/*.h*"))) <= 45
    for header in [*supported, "muster_plugin.h"]:
        (tmp_path / "one.cpp").write_text(f'#include "{header}"')
        run("c++", "-std=c++20", "-fsyntax-only", f"-I{unpacked}/include", tmp_path / "one.cpp")


def test_cmake_install_gives_the_files_of_the_archive(muster, unpacked, root, tmp_path):
    run("cmake", "--install", Path(muster).parent, "--prefix", tmp_path)

    def files_in(prefix):
        return {path.relative_to(prefix) for path in prefix.rglob("*.*") if "__pycache__" not in path.parts}

    assert files_in(tmp_path) == files_in(unpacked)
    for scenario in root.glob("scenarios/*.json"):
        assert (tmp_path / "share/muster/scenarios" / scenario.name).is_file()


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="dpkg-dev is absent")
def test_the_debian_package_names_its_dependencies_and_runs(muster, tmp_path):
    package = make_package(muster, "DEB", tmp_path, "*.deb")
    depends = run("dpkg-deb", "--field", package, "Depends")
    assert all(name in depends for name in ("libtbb", "libpng", "python3-matplotlib"))
    run("dpkg-deb", "--extract", package, tmp_path / "system")
    run(tmp_path / "system/usr/bin/muster", "validate", "demo", cwd=tmp_path)
    assert "usage: muster-plot" in run(tmp_path / "system/usr/bin/muster-plot", "--help", cwd=tmp_path)


def test_a_game_fetches_the_library_and_needs_no_file_formats(root, tmp_path):
    # A repository of the working tree, so that uncommitted changes are tested too.
    repository = tmp_path / "muster source"
    for folder in ("cmake", "core"):
        shutil.copytree(root / folder, repository / folder)
    shutil.copy(root / "CMakeLists.txt", repository)
    git = ["git", "-C", repository, "-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    run(*git, "init", "--initial-branch=main")
    run(*git, "add", ".")
    run(*git, "commit", "--no-gpg-sign", "--message=Snapshot")

    absent = ("nlohmann_json", "CLI11", "PNG", "ZLIB", "Boost", "ICU", "Nettle", "yaml-cpp", "Catch2", "benchmark")
    build_and_run_example(
        root / "examples/game_loop",
        tmp_path / "game build",
        f"-DMUSTER_GIT_URL={repository.as_uri()}",
        "-DCMAKE_UNITY_BUILD=ON",
        *(f"-DCMAKE_DISABLE_FIND_PACKAGE_{name}=ON" for name in absent),
    )
