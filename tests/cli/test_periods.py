"""--periods and its table, policies, and risk in every period."""

import csv
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import ROOT, refusal, run, solve, write

MODEL = """Minimize
 cost: 2 make(1) + 3 make(2) + 5 make(3) + 0.5 stock(1) + 0.5 stock(2)
Subject To
 need(1): make(1) - stock(1) = 1
 need(2): stock(1) + make(2) - stock(2) - demand(2) = 0
 need(3): stock(2) + make(3) - demand(3) >= 0
Bounds
 make(1) <= 6
 make(2) <= 4
End
"""
TABLE = "period,probability,demand[#]\n2,0.5,2\n3,0.5,1\n2,0.5,6\n3,0.25,5\n3,0.25,5\n"


def stock(table=TABLE, patterns="*[#]"):
    return (*write({"m.lp": MODEL, "m.csv": table}), "--periods", patterns)


def test_a_table_of_parameters_gives_the_optimum_of_the_stoch_file():
    assert solve(*stock())["objective_value"] == solve(ROOT / "instances/three_periods.cor")["objective_value"] == 26


def test_risk_covers_every_period_with_and_without_the_tree():
    assert solve(*stock(), "--risk", "worst-case")["objective_value"] == 38
    result = solve(*stock(), "--risk", "worst-case", "--engine", "sddp")
    assert (result["status"], result["bound"]) == ("sampled", pytest.approx(38))
    assert "no estimate" in result["warnings"][0]


def test_a_policy_is_simulated_on_other_outcomes():
    assert solve(*stock(), "--policy", "policy.json")["bound"] == pytest.approx(26)
    rows = list(csv.DictReader(run("evaluate", *stock("period,demand[#]\n2,6\n3,9\n"), "--policy", "policy.json",
                                   "--samples", 2, "--format", "csv").stdout.splitlines()))
    made = [float(row["value"]) for row in rows if "make" in row["variable"] and row["scenario"] != "path2"]
    assert sum(made) == pytest.approx(1 + 6 + 9)
    assert sum(row["stage"] == "3" for row in rows) == 2


def test_the_paths_of_a_policy_make_up_the_tree():
    solve(*stock(), "--policy", "policy.json")
    rows = list(csv.DictReader(
        run("evaluate", *stock(), "--policy", "policy.json", "--format", "csv").stdout.splitlines()))
    nodes = {(row["stage"], row["node"], row["parent"], float(row["probability"])) for row in rows}
    leaves = [node for node in nodes if node[0] == "3"]
    assert len(nodes) == 1 + 2 + 6 and sum(leaf[3] for leaf in leaves) == 1
    assert {leaf[2] for leaf in leaves} == {"1", "2"}


def test_the_nodes_of_a_tree_add_up_to_its_objective():
    result = solve(*stock())
    costs = {"make(1)": 2, "make(2)": 3, "make(3)": 5, "stock(1)": 0.5, "stock(2)": 0.5}
    total = sum(costs[name] * value for name, value in result["upper_level_decisions"].items())
    for scenario in result["scenarios"]:
        for node, probability in zip(result["nodes"], scenario["node_probabilities"], strict=True):
            total += probability * sum(costs[c.split(".")[0]] * scenario["decisions"][c] for c in node["columns"])
    assert total == pytest.approx(26)
    assert [(node["period"], node["parent"]) for node in result["nodes"]] == [(2, 1), (3, 1), (3, 1), (3, 1)]
    assert "Period 3, node 2 (parent 1, probability 0.125)" in run("solve", *stock()).stdout


@pytest.mark.parametrize("engine", ["auto", "sddp"])
def test_a_plot_has_a_fan_for_each_stock(engine):
    solve(*stock(), "--engine", engine, "--plot", "fan.svg")
    picture = ElementTree.parse("fan.svg")
    assert "Stock 1 of 1: stock(#)" in picture.getroot().itertext()
    assert len(picture.findall(".//{*}polygon")) == 2


def test_wasserstein_is_nested_between_the_mean_and_the_worst_case():
    def value(radius, *flags):
        return solve(*stock(), "--risk", "wasserstein", "--radius", radius, *flags)["bound"]

    assert (value(0), value(10)) == pytest.approx((26, 38), rel=1e-5)
    assert 26 < value(1) == pytest.approx(value(1, "--engine", "sddp"), rel=1e-5)


def test_a_large_tree_is_listed_only_where_it_is_needed():
    rows = "".join(f" need({t}): stock({t - 1}) + make({t}) - stock({t}) = 1\n" for t in range(2, 15))
    cost = " + ".join(f"{t} make({t})" for t in range(1, 15))
    files = write({"m.lp": f"Minimize\n cost: {cost}\nSubject To\n need(1): make(1) - stock(1) = 1\n{rows}End\n",
                   "m.csv": "period,need[#]\n" + "".join(f"{t},{d}\n" for t in range(2, 15) for d in (1, 2, 3))})
    assert solve(*files, "--periods", "*[#]")["statistics"]["engine"] == "sddp"


def test_a_continuous_law_is_sampled_in_every_period():
    stoch = "STOCH m\nINDEP UNIFORM\n RHS demand2 2 second 6\n RHS demand3 1 third 5\nENDATA\n"
    files = (ROOT / "instances/three_periods.cor", ROOT / "instances/three_periods.tim", *write({"m.sto": stoch}))
    assert "--samples" in refusal("solve", *files)
    result = solve(*files, "--samples", 200)
    assert result["bound"] is None
    assert result["sampling"]["lower_estimate"]["mean"] == pytest.approx(result["objective_value"], rel=0.05)


def test_faults_are_named():
    assert "make(1)" in refusal("solve", *stock(patterns="stock[#]"))
    assert "m.csv:2" in refusal("solve", *stock("period,demand[#]\n4,1\n"))
    assert "'period'" in refusal("solve", *stock("demand[2]\n4\n"))
    never = stock("period,probability,demand[#]\n2,1,2\n3,1,1\n3,0,5\n")
    assert "probability 0" in refusal("solve", *never, "--risk", "total-variation", "--radius", 0.1)
    Path("policy.json").write_text("{}")
    assert "no policy" in refusal("evaluate", *stock(), "--policy", "policy.json")


def test_an_integer_tree_has_a_solution_where_its_scenarios_are_too_hard_to_solve():
    periods = range(1, 11)
    rows = "".join(f" need({t}): {f'stock({t - 1}) +' * (t > 1)} make({t}) - stock({t}) = 50\n"
                   f" line({t}): make({t}) - 160 run({t}) <= 0\n" for t in periods)
    cost = " + ".join(f"{150 + 37 * t % 100} run({t}) + 1.5 stock({t})" for t in periods)
    binaries = " ".join(f"run({t})" for t in periods)
    outcomes = "".join(f"{t},{10 + t * step % 90}\n" for t in periods[1:] for step in (17, 43))
    files = write({"m.lp": f"Minimize\n cost: {cost}\nSubject To\n{rows}Binary\n {binaries}\nEnd\n",
                   "m.csv": "period,need[#]\n" + outcomes})
    result = solve(*files, "--periods", "*[#]", "--node-limit", 1, "--disable", "milp-cuts", code=3)
    assert result["bound"] < result["objective_value"]


def test_integer_periods_get_a_bound_above_their_relaxation_and_a_whole_policy():
    rows = "".join(f" shelf({t}): sell({t}) - stock({t - 1}) <= 0\n demand({t}): sell({t}) <= 9\n"
                   f" move({t}): stock({t}) - stock({t - 1}) - 12 lots({t}) + sell({t}) = 0\n" for t in (2, 3, 4))
    profit = " + ".join(f"40 sell({t}) - 200 lots({t}) - 9 stock({t})" for t in (2, 3, 4))
    files = write({"m.lp": f"Maximize\n profit: -200 lots(1) + {profit}\nSubject To\n"
                           f" move(1): stock(1) - 12 lots(1) = 0\n{rows}"
                           "General\n lots(1) lots(2) lots(3) lots(4)\nEnd\n",
                   "m.csv": "period,demand[#]\n2,7\n2,20\n3,5\n3,17\n4,9\n4,31\n"})
    words = (*files, "--periods", "*[#]")
    optimum = solve(*words)["objective_value"]
    hulls, relaxed = (solve(*words, "--engine", "sddp", *flags) for flags in ((), ("--disable", "period-hulls")))
    assert optimum - 1e-6 <= hulls["bound"] < relaxed["bound"] - 1
    assert hulls["sampling"]["lower_estimate"]["interval"][0] <= optimum
