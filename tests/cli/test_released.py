"""Each folder of released/ is named after the commit that wrote its files, and is never to be edited."""
import csv
import io
import json

import pytest
from manual import check_commands
from support import MOORE_BARD, ROOT, run, solve

FOLDER = ROOT / "tests/cli/released"
MODELS = ["93d473d/moore_bard.mps", "93d473d/lp_follower.mps", "93d473d/farmer.cor", "93d473d/three_periods.cor",
          "0248203/interdiction.mps", "0248203/fortification.mps", "0248203/recourse.smps", "0248203/three_periods.cor"]
each_model = pytest.mark.parametrize("model", [FOLDER / name for name in MODELS], ids=MODELS)
ENGINES = """auto benders branch-and-cut capacity complementarity extensive interdiction l-shaped margin multilevel
    nested value-function zero-sum""".split()
TECHNIQUES = """benders-binary bundles clique-merging disjunction-branching dominance dual-functions duality-cut
    envelope-cuts follower-fixing follower-upper-bound generalised-no-good greedy-cuts heuristics hypercube
    improving-direction improving-solution integer-l-shaped integer-no-good knapsack-search lifting milp-cuts
    own-tree pair-probing presolve root-cuts scenario-rows scouting threat-pool wide-branching
    floating-point-oracle""".split()


def released_result(model):
    return json.loads(model.with_suffix(".json").read_text())


def fields(value, path=""):
    if isinstance(value, dict):
        return {path}.union(*(fields(item, f"{path}/{key}") for key, item in value.items()))
    if isinstance(value, list):
        return {path}.union(*(fields(item, f"{path}/{place}") for place, item in enumerate(value)))
    return {path}


@each_model
def test_a_converted_model_gives_the_same_optimum_and_fields(model):
    then, now = released_result(model), solve(model)
    assert now["objective_value"] == pytest.approx(then["objective_value"])
    assert fields(then) <= fields(now)
    table = run("solve", model, "--format", "csv").stdout
    assert next(csv.reader(io.StringIO(table))) == next(csv.reader(model.with_suffix(".csv").open()))


@pytest.mark.parametrize("ending", [".json", ".sol"])
@each_model
def test_a_solution_verifies_and_serves_as_a_start(model, ending):
    run("verify", model, "--solution", model.with_suffix(ending))
    assert "The start has the value" in run("solve", model, "--start", model.with_suffix(ending)).stderr


@pytest.mark.parametrize("name", ["93d473d/farmer", "0248203/recourse"])
def test_a_deterministic_equivalent_gives_the_same_optimum(name):
    expected = released_result(FOLDER / name)["objective_value"]
    assert solve(FOLDER / f"{name}_extensive.mps")["objective_value"] == pytest.approx(expected)


def test_the_commands_of_the_released_manual_give_the_output_that_it_showed():
    check_commands((FOLDER / "0248203/commands.md").read_text(encoding="utf-8"))


def test_the_names_of_engines_and_techniques_are_accepted():
    assert solve(*MOORE_BARD, "--disable", ",".join(TECHNIQUES))["objective_value"] == -22
    offered = run("solve", "--help").stdout
    assert all(engine in offered for engine in ENGINES)
