"""info, verify, convert and value-function."""

import csv
import json
import os
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import MOORE_BARD, NEWSVENDOR, generate, moore_bard, refusal, run, solve, write

# min 2 y + 3 z with 2 y + z >= b, y whole and at most 2, and z at most 1/2.
STEPS = {"steps.lp": "Minimize\n 2 y + 3 z\nSubject To\n b: 2 y + z >= 0\n"
                     "Bounds\n y <= 2\n z <= 0.5\nGeneral\n y\nEnd\n"}


def test_info_tells_the_split_and_the_engine():
    files = moore_bard(more_rows=" e: x + y <= 20")
    info = json.loads(run("info", *files, "--format", "json").stdout)
    assert (info["class"], info["linking_columns"], info["follower_columns"]) == ("bilevel problem", ["x"], ["y"])
    assert (info["coupling_rows"], info["follower_rows"]) == (["e"], list("abcd"))
    assert info["engine"] == solve(*files)["statistics"]["engine"]
    assert f"{info['engine']}, since {info['reason']}" in run("info", *files).stdout


def test_info_describes_what_solve_refuses():
    write(NEWSVENDOR | {"news.sto": "STOCH news\nINDEP UNIFORM\n RHS demand 2 SECOND 9\nENDATA\n"})
    assert "--samples" in refusal("solve", "news.cor")
    assert "infinitely many" in run("info", "news.cor").stdout


@pytest.mark.parametrize("ending", ["json", "sol"])
def test_verify_accepts_what_solve_writes(ending):
    for files in (MOORE_BARD, write(NEWSVENDOR)):
        value = solve(*files, "-o", f"r.{ending}")["objective_value"]
        verdict = json.loads(run("verify", *files, "--solution", f"r.{ending}", "--format", "json").stdout)
        assert (verdict["verdict"], verdict["objective_value"]) == ("holds", value)


@pytest.mark.parametrize("solution, told", [
    ("x 2\ny 4\n", "follower"), ("x 2\n", "row d"), ("=obj= -23\nx 2\ny 2\n", "-23"), ("x 2.5\ny 1\n", "2.5")])
def test_verify_gives_the_reason(solution, told):
    assert told in run("verify", *moore_bard(), "--solution", *write({"s.sol": solution}), code=1).stdout


@pytest.mark.parametrize("flags", [["-o", "new.mps"], ["-o", "new.smps"], ["-o", "new.mps", "--extensive"]])
def test_a_converted_problem_has_the_same_optimum(flags):
    for files in (moore_bard(), write(NEWSVENDOR), generate("knapsack-interdiction", "--items", 8)):
        written = run("convert", *files, *flags).stdout.split()
        assert solve(written[0])["objective_value"] == pytest.approx(solve(*files)["objective_value"])
        for path in written:
            os.remove(path)


def test_the_extensive_form_holds_the_risk_measure():
    files = write(NEWSVENDOR)
    assert "--extensive" in refusal("convert", *files, "-o", "new.mps", "--risk", "worst-case")
    run("convert", *files, "-o", "new.mps", "--risk", "worst-case", "--extensive")
    assert solve("new.mps")["objective_value"] == pytest.approx(-4)


def test_convert_spares_its_inputs():
    model, _ = moore_bard()
    assert "model.aux" in refusal("convert", model, "-o", "model.mps")
    assert not Path("model.mps").exists()


def table(*words):
    rows = csv.reader(run("value-function", *words).stdout.splitlines())
    assert next(rows) == ["rhs", "value", "reaction", "lower", "upper"]
    return [[float(field) for field in row] for row in rows]


def test_the_value_function_lies_between_its_approximations():
    rows = table(*write(STEPS), "--row", "b", "--from", -1, "--to", 5, "--step", 0.5, "--at", "-1,2.5", "-o", "v.svg")
    assert [row[1] for row in rows] == pytest.approx([0, 0, 0, 1.5, 2, 2, 2, 3.5, 4, 4, 4, 5.5, float("inf")])
    for rhs, value, _, lower, upper in rows:
        assert lower - 1e-6 <= value <= upper + 1e-6
        assert rhs not in (-1, 2.5) or lower == pytest.approx(upper)
    labels = set(ElementTree.parse("v.svg").getroot().itertext())
    assert {"value function", "lower approximation", "upper approximation", "infeasible"} <= labels


def test_the_risk_function_over_a_column():
    rows = table(*write(NEWSVENDOR), "--column", "order", "--from", 2, "--to", 4, "-o", "v.json")
    assert [row[2] for row in rows] == pytest.approx([-6, -7.875, -9.75])
    assert json.loads(Path("v.json").read_text())["points"][0]["reaction"] == pytest.approx(-6)


@pytest.mark.parametrize("flags, told", [
    ([], "--row"), (["--row", "none"], "none"), (["--row", "b", "--step", 0], "step")])
def test_value_function_refuses_bad_usage(flags, told):
    assert told in refusal("value-function", *write(STEPS), "--from", 0, "--to", 1, *flags)


def test_value_function_takes_names_as_the_user_spells_them():
    files = write({name: text.replace("order", "order(1)").replace("demand", "c_u_demand(1)_")
                   for name, text in NEWSVENDOR.items()})
    assert table(*files, "--column", "order[1]", "--from", 2, "--to", 2)[0][2] == pytest.approx(-6)
    assert table(*files, "--row", "demand[1]", "--from", 2, "--to", 2)[0][0] == 2
