"""More than two decision makers, through every command."""

import csv
import json
import shutil
from pathlib import Path

import pytest
from support import ROOT, TWOSTAGE, refusal, run, script, solve, write

MODEL, SECOND, THIRD = "fortification.lp", "fortification.2.aux", "fortification.3.aux"
CREWS = {"crews.csv": "scenario,probability,crew\nfew,0.25,3\nmany,0.75,8\n"}


@pytest.fixture(autouse=True)
def example_files(scratch_folder):
    for name in (MODEL, SECOND, THIRD):
        shutil.copy(ROOT / "instances" / name, name)


def edit(name, old, new):
    Path(name).write_text(Path(name).read_text().replace(old, new))


@pytest.mark.parametrize("files", [[MODEL], [THIRD], [THIRD, MODEL, SECOND]])
def test_the_files_are_found_in_any_order(files):
    result = solve(*files)
    assert [level["objective_value"] for level in result["levels"]] == [10, 10, 10]
    assert result["levels"][0]["decisions"] == result["upper_level_decisions"]
    assert result["levels"][1]["decisions"] | result["levels"][2]["decisions"] == result["lower_level_decisions"]


def test_each_format_and_info_name_the_levels():
    rows = csv.DictReader(run("solve", MODEL, "--format", "csv").stdout.splitlines())
    assert {(row["stage"], row["variable"][:-2]) for row in rows} == {("1", "shield"), ("2", "strike"), ("3", "run")}
    assert "Level 3 (objective 10)" in run("solve", MODEL).stdout
    info = json.loads(run("info", MODEL, "--format", "json").stdout)
    assert (info["engine"], info["level_3_rows"][0]) == ("multilevel", "crew")


@pytest.mark.parametrize("solution, verdict", [
    ("shield_b 1\nstrike_a 1\nstrike_c 1\nrun_d 1\n", "better reply, with the objective 10 instead of 4"),
    ("shield_b 1\nstrike_a 1\nstrike_d 1\nrun_b 1\nrun_c 1\n", "level 2 has a better reply, with the objective 10"),
    ("shield_a 1\nstrike_a 1\n", "safe_a")])
def test_verify_names_the_fault(solution, verdict):
    write({"plan.sol": solution})
    assert verdict in run("verify", MODEL, "--solution", "plan.sol", code=1).stdout


def test_a_leader_decision_alone_is_completed():
    write({"plan.json": '{"shield_d": 1}'})
    assert "objective 9" in run("verify", MODEL, "--solution", "plan.json").stdout
    assert solve(MODEL, "--start", "plan.json", "--node-limit", 0, code=3)["upper_level_decisions"]["shield_d"] == 1


def test_scenarios_survive_convert_and_verify():
    write(CREWS)
    result = solve(MODEL, "crews.csv", "-o", "plan.sol")
    assert result["objective_value"] == 0.25 * 4 + 0.75 * 13
    run("convert", MODEL, "crews.csv", "-o", "copy.mps")
    assert solve("copy.mps")["levels"] == result["levels"]
    run("verify", "copy.mps", "--solution", "plan.sol")


@pytest.mark.parametrize("words, named", [
    (["solve", "--pessimistic"], "--pessimistic"), (["solve", "--margin", "1e-4"], "--margin"),
    (["solve", "--engine", "benders"], "benders"), (["solve", "crews.csv", "--risk", "cvar"], "--risk"),
    (["solve", "crews.csv", "--samples", "5"], "--samples"), (["convert", "--extensive", "-o", "e.mps"], "--extensive"),
    (["value-function", "--row", "crew", "--from", "0", "--to", "1", "--step", "1"], "value-function")])
def test_what_is_not_supported_is_refused_by_name(words, named):
    write(CREWS)
    message = refusal(*words, MODEL)
    assert named in message and "more than two decision makers" in message


@pytest.mark.parametrize("file, old, new, says", [
    (THIRD, "run_d", "shield_d", "lacks the column 'shield_d'"), (THIRD, "crew", "shields", "lacks the row 'shields'"),
    (MODEL, " shield_a shield_b", " shield_b", "shield_a is continuous")])
def test_bad_input_is_refused(file, old, new, says):
    edit(file, old, new)
    assert says in refusal("solve", MODEL)


def test_bench_takes_the_files_for_one_instance():
    script("bench", "--solver", TWOSTAGE, ".")
    (row,) = csv.DictReader(Path("bench-results/runs.csv").read_text().splitlines())
    assert (row["instance"], row["status"], float(row["objective"])) == ("fortification", "optimal", 10)
