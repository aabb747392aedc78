"""The results of `solve`, in every format."""

import csv
import json
import os
import random
import stat
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import MOORE_BARD, NEWSVENDOR, moore_bard, refusal, run, solve, write


def test_json_holds_the_optimum():
    result = solve(*MOORE_BARD)
    assert (result["status"], result["objective_value"], result["follower_objective_value"]) == ("optimal", -22, 2)
    assert result["bound"] == pytest.approx(-22, rel=1e-5)
    assert (result["upper_level_decisions"], result["lower_level_decisions"]) == ({"x": 2}, {"y": 2})


def test_values_are_in_the_users_sense_with_the_constant():
    result = solve(*moore_bard(sense="Maximize", objective="{x} + 10 {y} + 0.1"))
    assert result["objective_value"] == 22.1
    assert 22.1 <= result["bound"] < 22.101


def test_the_log_goes_to_standard_error_and_a_file():
    done = run("solve", *MOORE_BARD, "--log", "run.log")
    assert done.stdout.split()[:6] == ["Problem", "moore_bard", "Status", "optimal", "Objective", "-22"]
    for words in ("a bilevel problem", "Engine:", "incumbent", "Largest violations: bounds 0, rows 0"):
        assert words in done.stderr
    assert Path("run.log").read_text() == done.stderr


def test_extreme_coefficients_get_a_warning():
    assert "warning" not in run("solve", *moore_bard(more_rows=" e: y - 1e6 x <= 0")).stderr
    log = run("solve", *moore_bard(more_rows=" e: y - 1e10 x <= 0")).stderr
    assert "warning: the coefficients of the rows range from 1 (column y, row e) to 1e+10 (column x, row e)" in log


def test_quiet_leaves_standard_error_empty():
    assert run("solve", *MOORE_BARD, "-q").stderr == ""


def test_an_infeasible_problem_has_no_values():
    result = solve(*moore_bard(more_rows=" e: y >= 3"), "-o", "r.sol", "-o", "r.csv", "--plot", "r.svg")
    assert [result[key] for key in ("status", "objective_value", "bound", "gap")] == ["infeasible", None, None, None]
    assert Path("r.sol").read_text() == "=infeas=\n"
    assert Path("r.csv").read_text() == "stage,scenario,variable,value\n"


def test_a_lone_model_is_a_milp():
    model, aux = moore_bard()
    os.remove(aux)
    done = run("solve", model)
    assert "-42" in done.stdout and "single-stage" in done.stdout


def test_an_unbounded_problem():
    write({"m.lp": "Minimize\n obj: - x - y\nSubject To\n a: x - y <= 1\nEnd\n"})
    assert solve("m.lp")["status"] == "unbounded"


def test_scenarios_in_every_format():
    result = solve("-o", "r.sol", "-o", "r.CSV", "-o", "r.txt", *write(NEWSVENDOR), "--plot", "r.svg")
    assert (result["objective_value"], result["lower_level_decisions"]) == (-5.75, {})
    assert result["scenarios"][0] == {"name": "low", "probability": 0.375, "leader_cost": -6,
                                      "follower_objective_value": -6, "decisions": {"sell": 2}}
    assert Path("r.sol").read_text() == "=obj= -5.75\norder 4\nsell@low 2\nsell@middle 4\nsell@high 4\n"
    assert Path("r.CSV").read_text().split()[1:] == ["1,,order,4", "2,low,sell,2", "2,middle,sell,4", "2,high,sell,4"]
    assert "Scenario high (probability 0.25, objective -12)" in Path("r.txt").read_text()
    labels = set(ElementTree.parse("r.svg").getroot().itertext())
    assert {"bound", "incumbent", "seconds", "probability", "mean, -5.75"} <= labels


def test_risk_measures():
    files = write(NEWSVENDOR)
    assert solve(*files, "--risk", "worst-case")["objective_value"] == -4
    result = solve(*files, "--risk", "cvar", "--alpha", 0)
    assert result["objective_value"] == pytest.approx(-5.75)
    assert result["risk"] == {"measure": "cvar", "alpha": 0, "weight": 1, "radius": None, "expectation": -5.75}


def test_sampling_gives_intervals_around_the_optimum():
    result = solve(*write(NEWSVENDOR), "--samples", 200, "--replications", 5, "--confidence", 0.999)
    assert (result["status"], result["bound"], result["upper_level_decisions"]) == ("sampled", None, {"order": 4})
    assert result["sampling"]["lower_estimate"]["interval"][0] < -5.75
    assert result["sampling"]["upper_estimate"]["interval"][1] > -5.75


def test_names_stay_text():
    files = {name: text.replace("order", "=A1").replace("sell", 'y[1,"é"]\\').replace("low", "@low")
             .replace("NAME news", "NAME <a&b>") for name, text in NEWSVENDOR.items()}
    result = solve(*write(files), "-o", "r.csv", "--plot", "r.svg")
    assert result["scenarios"][0]["decisions"] == {'y[1,"é"]\\': 2}
    rows = list(csv.reader(Path("r.csv").read_text(encoding="utf-8").splitlines()))
    assert rows[1:3] == [["1", "", "'=A1", "4"], ["2", "'@low", 'y[1,"é"]\\', "2"]]
    assert "<a&b>: optimal" in ElementTree.parse("r.svg").getroot().itertext()


def test_a_file_is_replaced_through_its_link_and_keeps_its_mode():
    write({"real.json": "old"})
    os.chmod("real.json", 0o600)
    os.symlink("real.json", "link.json")
    run("solve", *MOORE_BARD, "-o", "link.json")
    assert json.loads(Path("real.json").read_text())["status"] == "optimal"
    assert stat.S_IMODE(os.stat("real.json").st_mode) == 0o600
    assert sorted(os.listdir()) == ["link.json", "real.json"] and os.path.islink("link.json")


def test_a_start_is_checked_and_may_be_replaced():
    write({"best.sol": "x 6\n"})
    assert "-16" in run("solve", *MOORE_BARD, "--start", "best.sol", "-o", "best.sol").stderr
    assert solve(*MOORE_BARD, "--debug-solution", "best.sol")["objective_value"] == -22


def test_flags_override_the_config_file():
    write({"run.toml": '\ufeffpessimistic = true\r\n# settings\ntime_limit = 60\n[info]\nformat = "json"\n'
                       '[solve]\nformat = "sol"\noutput = ["a.json", "a.csv"]\n'})
    assert run("solve", *MOORE_BARD, "--config", "run.toml").stdout == "=obj= -22\nx 2\ny 2\n"
    assert Path("a.csv").exists()
    assert solve(*MOORE_BARD, "--config", "run.toml")["bilevel_type"] == "pessimistic"


def test_config_values_stay_whole_and_a_section_overrides_the_top():
    write({"notes.txt": "mine", "run.ini": "LOG = solver notes.txt  # kept\rFormat = json\rQuiet = no\r"
                                           "[Solve]\rformat = SOL\r"})
    assert run("solve", *MOORE_BARD, "--config", "run.ini").stdout.startswith("=obj= -22")
    assert Path("notes.txt").read_text() == "mine" and "Result" in Path("solver notes.txt").read_text()


@pytest.mark.parametrize("line, told", [
    ("gap = 0,01", "'0,01' is not a number"), ("threads = 2 4", "'2 4'"), ("pessimistic = maybe", "'maybe'"),
    ("[slove]", "'slove' is not a command"), ("gap = [0, 1]", "one value"), ("log = 'a' b", "'b' follows"),
    ("gap", "needs a value")])
def test_a_bad_config_line_is_named(line, told):
    write({"run.ini": f"seed = 1\n{line}\n"})
    message = refusal("solve", *MOORE_BARD, "--config", "run.ini")
    assert message.startswith("run.ini:2: ") and told in message


def test_every_technique_can_be_disabled():
    techniques = json.loads(run("info", *MOORE_BARD, "--format", "json").stdout)["techniques"]
    assert solve("--disable", ",".join(techniques), *MOORE_BARD)["objective_value"] == -22


@pytest.mark.parametrize("flags, told", [
    (["--gap", "-1"], "--gap"), (["--time-limit", "nan"], "--time-limit"), (["--threads", "0"], "--threads"),
    (["--node-limit", "1.5"], "whole number"), (["--engine", "simplex"], "branch-and-cut"),
    (["--alpha", "0.5"], "--risk cvar"), (["--risk", "cvar", "--alpha", "1"], "--alpha"),
    (["--replications", "3"], "--samples"), (["--samples", "3"], "no random data"), (["--frobnicate"], "--frobnicate"),
    (["--disable", "luck"], "luck"), (["--start", "none.sol"], "none.sol"), (["--config", "none.toml"], "none.toml"),
    (["--config", "typo.toml"], "typo.toml:2: 'time-limt'"), (["-o", "r.xlsx"], ".json"),
    (["-o", "nowhere/r.json"], "nowhere/r.json"), (["--plot", "."], "directory"), (["--log", "nowhere/log"], "nowhere"),
    (["--log", "./model.aux"], "input"), (["-o", "model.lp", "--format", "json"], "input"),
    (["-o", "r.txt", "--log", "r.txt"], "two outputs"),
])
def test_bad_usage_is_refused(flags, told):
    write({"typo.toml": "gap = 0\ntime-limt = 5\n"})
    message = refusal("solve", *moore_bard(), *flags)
    assert told in message and "Engine:" not in message
    assert solve("model.lp", "model.aux")["objective_value"] == -22


def test_bad_input_names_file_and_line_and_spares_old_results():
    write({"r.json": "old"} | NEWSVENDOR | {"news.cor": NEWSVENDOR["news.cor"].replace("cost -3", "cost three")})
    assert refusal("solve", *NEWSVENDOR, "-o", "r.json", "--log", "run.log").startswith("news.cor:11: ")
    assert Path("r.json").read_text() == "old"
    assert "news.cor:11: " in Path("run.log").read_text()


def test_help_and_version():
    assert "value-function" in run("--help").stdout
    assert "--time-limit" in run("help", "solve").stdout
    assert run("--version").stdout.startswith("twostage ")
    assert "Usage" in refusal()
    assert "not a command" in refusal("model.mps")
    assert "files" in refusal("solve")


@pytest.mark.parametrize("dear, taken", [("a", "b"), ("b", "a")])
def test_a_delicate_tie_is_broken_where_the_follower_is_too_hard_for_rationals(dear, taken):
    rng = random.Random(1)
    vertices = [f"y{i}" for i in range(120)]
    edges = [f" {u} + {v} <= 1" for i, u in enumerate(vertices) for v in vertices[:i] if rng.random() < 0.3]
    follower = ["Maximize", " 1e8 a + 1e8 b + " + " + ".join(vertices), "Subject To", " a + b <= 1", " y0 + x <= 1",
                *edges, "Binary", " a b " + " ".join(vertices), "End"]
    write({"l.lp": f"Minimize\n x + 5 {dear}\nSubject To\n x <= 1\nBinary\n x\nEnd", "f.lp": "\n".join(follower)})
    result = solve("l.lp", "--follower", "f.lp", "--first-stage", "x", "--threads", 1)
    assert (result["status"], result["objective_value"], result["lower_level_decisions"][taken]) == ("optimal", 0, 1)
