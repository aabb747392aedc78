"""The set-up scripts, with stand-ins for the package manager."""

import os
from pathlib import Path

from support import BUILD, MOORE_BARD, ROOT, execute, parse_result, write


def with_stand_ins(installed):
    Path("bin").mkdir()
    for path in write({"bin/dpkg-query": f"#!/bin/sh\nprintf '{installed}'\nexit 1\n", "bin/sudo": '#!/bin/sh\n"$@"\n',
                       "bin/apt-get": '#!/bin/sh\necho "apt-get $*"\n'}):
        os.chmod(path, 0o755)
    return os.environ | {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}"}


def test_only_missing_packages_are_installed():
    done = execute(ROOT / "scripts/install-packages", "g++", "make", "cmake", "jq",
                   env=with_stand_ins(r"g++ installed\ncmake installed\njq config-files\n"))
    assert done.stdout == ""
    assert done.stderr.endswith(" install --yes --no-install-recommends make jq\n")


def test_nothing_is_done_when_nothing_is_missing():
    assert execute(ROOT / "scripts/install-packages", "jq", env=with_stand_ins(r"jq installed\n")).stderr == ""


def test_the_wrapper_prints_only_the_result_and_keeps_the_folder():
    os.symlink(ROOT / "scripts/twostage", "linked")
    done = execute("./linked", "solve", *MOORE_BARD, "--format", "json", "-o", "r.sol",
                   env=with_stand_ins("") | {"TWOSTAGE_BUILD_DIR": str(BUILD)})
    assert parse_result(done.stdout)["objective_value"] == -22
    assert Path("r.sol").exists()


def test_the_solver_needs_no_python_to_be_built():
    pythons = (Path(folder, "python3") for folder in [*os.get_exec_path(), "/usr/bin", "/bin", "/usr/local/bin"])
    hidden = ";".join(str(python.parent) for python in pythons if python.exists())
    write({"CMakeLists.txt": "cmake_minimum_required(VERSION 3.22)\nproject(alone NONE)\nenable_testing()\n"
                             f'set(CMAKE_IGNORE_PATH "{hidden}")\nadd_subdirectory("{ROOT}/tests/cli" cli)\n'})
    execute("cmake", "-S", ".", "-B", "build", "-G", "Ninja")
    assert "TWOSTAGE_PYTHON-NOTFOUND" in Path("build/CMakeCache.txt").read_text()
