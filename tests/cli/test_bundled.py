import json
import subprocess
import sys
from pathlib import Path

import jsonschema
import pytest
from result_files import read_json, write_scenario

FOLDER = Path(__file__).resolve().parents[2] / "scenarios"
QUICK = sorted(FOLDER.glob("*.json"))
ALL = QUICK + sorted(FOLDER.glob("large/*.json"))


# The suite has none, so that a weak contender gets a score and not an exit code.
@pytest.mark.parametrize("path", [path for path in QUICK if path.stem != "suite"], ids=lambda path: path.stem)
def test_scenario_meets_its_expect_when_run_by_name(muster, path, tmp_path):
    muster("run", path.stem, "--out", "out", cwd=tmp_path)
    assert read_json(tmp_path / "out" / "runs.json")["scenario"]["expect"]


@pytest.mark.parametrize("path", ALL, ids=lambda path: path.stem)
def test_scenario_is_valid_and_fits_the_schema(muster, path, schema):
    schema.validate(read_json(path))
    assert "valid" in muster("validate", path).stdout


@pytest.fixture(scope="module")
def schema(muster):
    document = json.loads(muster("schema").stdout)
    jsonschema.Draft7Validator.check_schema(document)
    return jsonschema.Draft7Validator(document)


def test_every_scenario_is_listed(muster):
    listed = [line.split()[0] for line in muster("list", "scenarios").stdout.splitlines()[2:]]
    assert sorted(listed) == sorted(path.stem for path in ALL) and listed


def test_starter_runs_and_fits_the_schema(muster, schema, tmp_path):
    muster("init", cwd=tmp_path)
    starter = read_json(tmp_path / "scenario.json")
    schema.validate(starter)
    results = muster.results("run", tmp_path / "scenario.json", out=tmp_path / "out")
    assert results["runs"][0]["metrics"]["arrived"] == starter["groups"][0]["count"]
    schema.validate(results["scenario"])
    assert "--force" in muster("init", cwd=tmp_path, code=2).stderr


@pytest.mark.parametrize("fault", [{"tikcs": 1}, {"ticks": 0}, {"ticks": "9"}, {"formation": {"shape": "blob"}},
                                   {"orders": [{"group": "army"}]}, {"expect": {"arived": {"min": 1}}}], ids=str)
def test_schema_refuses_what_the_reader_refuses(muster, schema, tmp_path, fault):
    path = write_scenario(tmp_path, **fault)
    muster("validate", path, code=2)
    assert not schema.is_valid(read_json(path))


def test_reference_of_keys_is_current(muster, root):
    done = subprocess.run([sys.executable, root / "scripts" / "key-reference", "--check", "--muster", muster],
                          capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
