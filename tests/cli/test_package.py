"""What `cmake --install` and `cpack` give, used away from the checkout."""

import os
import re
import shutil
from pathlib import Path

import pytest
from support import BUILD, TWOSTAGE, execute, generate, parse_result, solve


def assert_complete(prefix):
    program = prefix / "bin/twostage"
    example = prefix / "share/twostage/instances/moore_bard.mps"
    assert parse_result(execute(program, "solve", example, "--format", "json").stdout)["objective_value"] == -22
    assert "warning" not in execute(program, "solve", *generate("server-location"), "--threads", 2).stderr
    assert (prefix / "share/twostage/result.schema.json").exists()
    man_page = (prefix / "share/man/man1/twostage.1").read_text()
    assert ".B \\-\\-time\\-limit S\nStop after" in man_page

    def completions(*words):
        return execute("bash", "-c", 'source "$0"; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1)); '
                       '_twostage "$1" "${@: -1}" "${@: -2:1}"; echo "${COMPREPLY[@]}"',
                       prefix / "share/bash-completion/completions/twostage", program, *words).stdout.split()

    assert completions("v") == ["verify", "value-function"]
    assert completions("solve", "--ti") == ["--time-limit"]
    flags = re.findall(r"^  (?:-.,)?(--[a-z-]+)", execute(program, "solve", "--help").stdout, re.MULTILINE)
    assert {"--follower", "--chance", "--policy", "--no-mpi"} <= set(flags) == set(completions("solve", "--"))
    assert [flag for flag in flags if flag.replace("-", "\\-") not in man_page] == []
    assert completions("solve", "--risk", "") == ["expectation", "worst-case", "cvar", "total-variation", "wasserstein"]


def test_install():
    execute("cmake", "--install", BUILD, "--prefix", Path.cwd())
    assert_complete(Path.cwd())
    assert Path("bin/mibs").exists() == ("TWOSTAGE_MIBS_LINK:BOOL=ON" in (BUILD / "CMakeCache.txt").read_text())


@pytest.mark.skipif(not shutil.which("dpkg-shlibdeps"), reason="not a Debian system")
def test_debian_package():
    execute("cpack", "-G", "DEB", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    (package,) = Path().glob("twostage_*.deb")
    depends = execute("dpkg-deb", "--field", package, "Depends").stdout
    assert "libc6" in depends and "libtbb" in depends and "mpi" not in depends
    assert "openmpi" in execute("dpkg-deb", "--field", package, "Recommends").stdout
    execute("dpkg-deb", "--extract", package, "root")
    assert_complete(Path("root/usr").resolve())


@pytest.mark.skipif(len(os.sched_getaffinity(0)) == 1, reason="one core starts no threads")
def test_without_its_modules_the_executable_warns_and_finds_the_same_solution():
    files = generate("server-location", "--servers", 10, "--clients", 50, "--scenarios", 1000)
    words = [*files, "--threads", 2]
    done = execute(shutil.copy(TWOSTAGE, Path.cwd()), "solve", *words, "--format", "json")
    assert done.stderr.count("one thread does all the work") == 1
    alone, together = parse_result(done.stdout), solve(*words)
    for field in ("status", "objective_value", "upper_level_decisions"):
        assert alone[field] == together[field]
