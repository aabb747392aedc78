import contextlib
import os
import shutil
import signal
from pathlib import Path

import pytest
from support import (BUILD, MOORE_BARD, PATIENCE, ROOT, SANITIZED, TWOSTAGE, execute, generate, parse_result,
                     solve, started, wait_for)

HAS_MPI = shutil.which("mpirun") and (BUILD / "libtwostage_mpi.so").exists()
ANYWHERE = {"OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}

pytestmark = pytest.mark.skipif(not HAS_MPI and "TWOSTAGE_EXPECT_MPI" not in os.environ, reason="built without MPI")


def test_two_ranks_write_one_result_with_the_same_optimum():
    files = generate("server-location", "--scenarios", 10 if SANITIZED else 50)
    done = execute("mpirun", "--oversubscribe", "-n", 2, TWOSTAGE, "solve", *files, "--threads", 1, "--format", "json",
                   env=os.environ | ANYWHERE)
    result = parse_result(done.stdout)
    assert result["status"] == "optimal"
    assert result["objective_value"] == pytest.approx(solve(*files)["objective_value"])
    assert done.stderr.count("Engine:") == 1


def test_ranks_share_bundles_that_are_fewer_than_they_are():
    files = generate("server-location", "--servers", 5, "--clients", 15, "--scenarios", 200)
    done = execute("mpirun", "--oversubscribe", "-n", 4, TWOSTAGE, "solve", *files, "--format", "json", "-v",
                   env=os.environ | ANYWHERE)
    assert "Benders, 3 blocks" in done.stderr
    assert parse_result(done.stdout)["objective_value"] == pytest.approx(solve(*files)["objective_value"])


def test_ranks_serve_one_sampled_problem_after_another():
    words = (*generate("server-location", "--servers", 5, "--clients", 15, "--scenarios", 100),
             "--samples", 30, "--replications", 2, "--evaluation-samples", 100)
    done = execute("mpirun", "--oversubscribe", "-n", 2, TWOSTAGE, "solve", *words, "--format", "json",
                   env=os.environ | ANYWHERE)
    assert parse_result(done.stdout)["objective_value"] == pytest.approx(solve(*words)["objective_value"])


SHARE_AT_ONCE = {"TWOSTAGE_TEST_SHARE_AT_ONCE": "1"}


def on_ranks(ranks, *words, **variables):
    done = execute("mpirun", "--oversubscribe", "-n", ranks, TWOSTAGE, "solve", *words, "--format", "json",
                   env=os.environ | ANYWHERE | variables)
    return parse_result(done.stdout)


@pytest.mark.parametrize("ranks, threads", [(2, 1), (2, 2), (4, 1), (8, 1)])
@pytest.mark.parametrize("family", [("bilevel", "--leader-columns", 8, "--follower-columns", 8), ("covering-game",)])
def test_ranks_share_a_tree_and_repeat_themselves(family, ranks, threads):
    files = generate(*family)
    alone = solve(*files, "--threads", 1)
    first, second = (on_ranks(ranks, *files, "--threads", threads, **SHARE_AT_ONCE) for _ in range(2))
    assert first["status"] == "optimal"
    assert first["objective_value"] == pytest.approx(alone["objective_value"])
    assert first["upper_level_decisions"] == second["upper_level_decisions"]
    assert first["statistics"]["nodes"] == second["statistics"]["nodes"] != alone["statistics"]["nodes"]


@pytest.mark.parametrize("model, flags, optimum",
                         [("fortification.lp", (), 10), ("no_optimum.lp", ("--margin", 0.01), -15.99)])
def test_ranks_share_the_searches_of_levels_and_margins(model, flags, optimum):
    words = (ROOT / "instances" / model, *flags, "--threads", 1)
    done = execute("mpirun", "--oversubscribe", "-n", 4, TWOSTAGE, "solve", *words, "--format", "json", "-v",
                   env=os.environ | ANYWHERE | SHARE_AT_ONCE)
    assert parse_result(done.stdout)["objective_value"] == pytest.approx(optimum)
    assert "Ranks:" in done.stderr and "parted" not in done.stderr


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="one core holds one replica")
@pytest.mark.parametrize("launcher, threads", [((), 2), (("mpirun", "--oversubscribe", "-n", 2), 1)])
def test_two_replicas_race_the_trees_of_branch_and_cut(launcher, threads):
    files = generate("path-interdiction", "--side", 6, "--budget", 4)
    done = execute(*launcher, TWOSTAGE, "solve", *files, "--engine", "branch-and-cut", "--disable", "enumeration",
                   "--threads", threads, "--format", "json", "-v", env=os.environ | ANYWHERE)
    assert "begin a race" in done.stderr and "parted" not in done.stderr
    result = parse_result(done.stdout)
    assert (result["status"], result["objective_value"]) == ("optimal", solve(*files)["objective_value"])


def test_ranks_share_the_search_under_a_chance_constraint():
    done = execute("mpirun", "--oversubscribe", "-n", 2, TWOSTAGE, "solve", ROOT / "instances/stock.lp",
                   ROOT / "instances/stock.csv", "--first-stage", "stock*", "--chance", "serve*=0.8", "--format",
                   "json", "-v", env=os.environ | ANYWHERE | SHARE_AT_ONCE)
    assert parse_result(done.stdout)["objective_value"] == pytest.approx(142)
    assert "Ranks:" in done.stderr


@pytest.mark.parametrize("ranks", [2, 4])
def test_ranks_share_the_batches_of_a_stochastic_lp(ranks):
    result = on_ranks(ranks, ROOT / "instances/farmer.cor", "--engine", "l-shaped")
    assert result["objective_value"] == pytest.approx(-108390)
    assert len(result["scenarios"]) == 3


LONG_JOBS = {"scenarios": ("server-location", "--servers", 40, "--clients", 100, "--scenarios", 200),
             "tree": ("bilevel", "--leader-columns", 40, "--follower-columns", 40, "--rows", 30)}


@pytest.fixture(params=LONG_JOBS)
def files(request):
    """A problem that takes two ranks far longer than a test."""
    return generate(*LONG_JOBS[request.param])


@contextlib.contextmanager
def long_job(files, *flags):
    """Two ranks at work, and their process ids by rank."""
    note_id = 'echo $$ > "rank$OMPI_COMM_WORLD_RANK.new" && mv "rank$OMPI_COMM_WORLD_RANK"{.new,} && exec "$@"'
    with started("env", *(f"{name}={value}" for name, value in ANYWHERE.items()), "mpirun", "--oversubscribe", "-n", 2,
                 "bash", "-c", note_id, "rank", TWOSTAGE, "solve", *files, "--threads", 1, "--log", "run.log",
                 "-o", "result.json", *flags) as job:
        try:
            wait_for(lambda: Path("run.log").exists() and "incumbent" in Path("run.log").read_text())
            yield job, [int(Path(f"rank{rank}").read_text()) for rank in range(2)]
        finally:
            job.terminate()
            job.communicate(timeout=PATIENCE)


def written_status():
    return parse_result(Path("result.json").read_text())["status"]


def test_a_time_limit_stops_all_ranks(files):
    with long_job(files, "--time-limit", 10 if SANITIZED else 2) as (job, _):
        assert job.wait(PATIENCE) == 3
    assert written_status() == "time_limit"


@pytest.mark.parametrize("rank, number", [(0, signal.SIGTERM), (1, signal.SIGTERM), (1, signal.SIGHUP)])
def test_a_signal_to_one_rank_stops_all(files, rank, number):
    with long_job(files) as (job, ranks):
        os.kill(ranks[rank], number)
        assert job.wait(PATIENCE) == 3
    assert written_status() == "interrupted"


def test_a_dead_rank_ends_the_job_with_an_error(files):
    with long_job(files) as (job, ranks):
        os.kill(ranks[1], signal.SIGKILL)
        assert job.wait(PATIENCE) != 0
    assert not Path("result.json").exists() or written_status() != "optimal"


def test_a_search_too_short_to_share_still_runs():
    done = execute("mpirun", "--oversubscribe", "-n", 2, TWOSTAGE, "solve", *MOORE_BARD, "--format", "json",
                   env=os.environ | ANYWHERE)
    assert parse_result(done.stdout)["objective_value"] == -22


def test_ranks_share_the_outcomes_of_a_period():
    stoch = "STOCH m\nINDEP UNIFORM\n RHS demand2 2 second 6\n RHS demand3 1 third 5\nENDATA\n"
    Path("m.sto").write_text(stoch)
    words = (ROOT / "instances/three_periods.cor", ROOT / "instances/three_periods.tim", "m.sto", "--samples", 20)
    done = execute("mpirun", "--oversubscribe", "-n", 3, TWOSTAGE, "solve", *words, "--format", "json", "-v",
                   env=os.environ | ANYWHERE)
    bounds = [result["sampling"]["lower_estimate"]["mean"] for result in (parse_result(done.stdout), solve(*words))]
    assert bounds[0] == pytest.approx(bounds[1], rel=1e-4)
    assert int(done.stderr.split("Ranks: ")[1].split()[0]) > 100


def in_shell(script, code=0):
    """`script` on two ranks, with the solver as $0, Moore and Bard's example as $1 and $2, and the rank as $rank."""
    return execute("mpirun", "--oversubscribe", "--mca", "odls_base_sigkill_timeout", 0, "-n", 2, "sh", "-c",
                   "rank=$OMPI_COMM_WORLD_RANK; " + script, TWOSTAGE, *MOORE_BARD, env=os.environ | ANYWHERE,
                   code=code)


def test_ranks_with_different_commands_are_refused():
    done = in_shell('"$0" solve "$1" "$2" -o $rank.json', code=2)
    assert "rank 0 has '0.json' where rank 1 has '1.json'; add --no-mpi" in done.stderr
    assert not list(Path().glob("*.json"))


def test_ranks_with_one_command_in_different_folders_are_refused():
    done = in_shell('mkdir job$rank; cd job$rank; cp "$1" model.mps; "$0" solve model.mps "$2"', code=2)
    assert "job1/model.mps; add --no-mpi" in done.stderr


def test_each_rank_can_have_jobs_of_its_own():
    in_shell('for k in a b; do "$0" solve "$1" "$2" --no-mpi -o $k$rank.json || exit; done')
    assert [parse_result(path.read_text())["objective_value"] for path in Path().glob("*.json")] == [-22] * 4


def test_other_commands_do_not_join_the_ranks():
    in_shell('[ $rank = 0 ] || "$0" --version; "$0" solve "$1" "$2" -o result.json && '
             '"$0" verify "$1" "$2" --solution result.json -o verdict$rank.json')
    assert Path("verdict0.json").exists() and Path("verdict1.json").exists()


def test_a_second_shared_solve_is_refused_by_name():
    done = in_shell('"$0" solve "$1" "$2" && "$0" solve "$1" "$2"', code=2)
    assert "give each solve its own mpirun" in done.stderr


def test_a_command_that_the_launcher_starts_itself_answers_once():
    done = execute("mpirun", "--oversubscribe", "-n", 2, TWOSTAGE, "info", *MOORE_BARD, env=os.environ | ANYWHERE)
    assert done.stdout == execute(TWOSTAGE, "info", *MOORE_BARD).stdout


@pytest.mark.skipif(len(os.sched_getaffinity(0)) < 2, reason="two ranks need two cores to be bound to")
def test_a_rank_on_one_core_holds_one_replica():
    done = execute("mpirun", "--bind-to", "core", "-n", 2, TWOSTAGE, "solve", *MOORE_BARD, "--threads", 8, "-v",
                   env=os.environ | ANYWHERE)
    assert "Replicas: 1 on each rank." in done.stderr
