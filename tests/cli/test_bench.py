"""scripts/generate and scripts/bench."""

import csv
import os
import signal
import sys
from pathlib import Path
from xml.etree import ElementTree

import pytest
from support import (NEWSVENDOR, ROOT, TWOSTAGE, generate, hard_problem, moore_bard, script, solve, started, wait_for,
                     write)


def bench(*words, **how):
    return script("bench", "--solver", TWOSTAGE, *words, **how)


def rows(name):
    with open(f"bench-results/{name}.csv") as table:
        return list(csv.DictReader(table))


def program(name, body):
    write({name: f"#!/bin/sh\n{body}\n"})
    os.chmod(name, 0o755)
    return f"./{name}"


@pytest.mark.parametrize("family", ["knapsack-interdiction", "bilevel", "flow-interdiction", "path-interdiction",
                                    "covering-game", "facility-game", "server-location", "network-design",
                                    "unit-commitment"])
def test_generated_instances_are_seeded_and_have_an_optimum(family):
    first, again, other = generate(family), generate(family, "-o", "again"), generate(family, "--seed", 2)
    assert [Path(file).read_text() for file in first] == [Path(file).read_text() for file in again]
    assert solve(*first)["objective_value"] != solve(*other)["objective_value"]
    assert solve(*first)["status"] == "optimal"


def test_a_folder_under_two_settings_and_mibs():
    moore_bard()
    write(NEWSVENDOR | {"=broken.mps": "ROWS\n Q\n", "known.solu": "=opt= model -22\n=opt= news -5.75\n=unkn= other\n"})
    os.symlink(TWOSTAGE, "mibs")
    done = bench(".", "-j", 2, "-s", "plain", "-s", "<ext>=--engine extensive", "--mibs", "./mibs",
                 "--optima", "known.solu", "--memory-limit", 4000)
    outcomes = {(run["instance"], run["setting"]): (run["status"], run["check"]) for run in rows("runs")}
    assert len(outcomes) == 9 and "[9/9]" in done.stderr
    assert outcomes["model", "mibs"] == outcomes["news", "<ext>"] == ("optimal", "right")
    assert outcomes["'=broken", "plain"] == ("refused", "")
    plain = rows("summary")[0]
    assert plain.items() >= {"setting": "plain", "instances": "3", "solved": "2", "wrong": "0", "failed": "1"}.items()
    times = [float(run["seconds"]) if run["check"] else 60 for run in rows("runs") if run["setting"] == "plain"]
    expected = ((times[0] + 0.01) * (times[1] + 0.01) * (times[2] + 0.01)) ** (1 / 3) - 0.01
    assert float(plain["shifted_geometric_mean"]) == pytest.approx(expected, abs=1e-4)
    assert "<ext>" in ElementTree.parse("bench-results/profile.svg").getroot().itertext()


def test_one_core_serves_several_stoch_files():
    stoch = NEWSVENDOR["news.sto"]
    write({"news.cor": NEWSVENDOR["news.cor"], "news.tim": NEWSVENDOR["news.tim"], "news_3.sto": stoch,
           "busy.sto": stoch.replace("demand 2", "demand 4")})
    bench(".")
    assert {run["instance"]: float(run["objective"]) for run in rows("runs")} == {"news_3": -5.75, "busy": -8}


def test_a_wrong_answer_fails_the_batch():
    write({"list.txt": "# one instance\n" + " ".join(moore_bard()), "known.csv": "instance,value\nmodel.lp,-23\n"})
    bench("list.txt", "--optima", "known.csv", code=1)
    assert rows("runs")[0]["check"] == "wrong: the optimum is -23"
    assert rows("summary")[0]["solved"] == "0"


def test_a_crash_or_a_hang_does_not_stop_the_batch():
    generate("bilevel", "--count", 3)
    solver = program("flaky", f'case $2 in *s1.*) kill -SEGV $$;; *s2.*) sleep 60;; esac; exec "{TWOSTAGE}" "$@"')
    bench(".", "--solver", solver, "--time-limit", 1)
    assert [run["status"] for run in rows("runs")] == ["crashed", "time_limit", "optimal"]


def test_an_interrupted_batch_resumes():
    words = [moore_bard()[0], hard_problem()[0], "--time-limit", 2]
    with started(sys.executable, "-B", ROOT / "scripts/bench", "--solver", TWOSTAGE, *words) as process:
        wait_for(lambda: Path("bench-results/runs.csv").exists() and rows("runs"))
        process.send_signal(signal.SIGINT)
        assert process.wait() == 130
    (first,) = rows("runs")
    assert "1 of 2 runs are done" in bench(*words).stderr
    assert rows("runs")[0] == first and rows("runs")[1]["status"] == "time_limit"


def test_an_edited_instance_is_run_again():
    write(NEWSVENDOR)
    bench(".")
    assert "1 of 1 runs are done" in bench(".").stderr
    write(NEWSVENDOR)
    assert "[1/1]" in bench(".").stderr


def test_bad_usage():
    assert "none" in bench("none", code=2).stderr
    assert "no instance" in bench(".", code=2).stderr
    model, _ = moore_bard()
    assert "name of its own" in bench(model, "-s", "a", "-s", "a=--seed 1", code=2).stderr
    assert "bad.solu:1" in bench(model, "--optima", *write({"bad.solu": "=opt= model\n"}), code=2).stderr
