"""Runs the console blocks of a page.

Its commands share a scratch folder. Each must succeed, and the lines below it, if there are any, must be its
standard output; `...` stands for any text.
"""

import os
import re
import shutil
import sys
from pathlib import Path

from support import ROOT, TWOSTAGE, execute


def examples(text):
    """Each command, with its continuation lines or its here-document, and the output shown for it."""
    for block in re.findall(r"^```console\n(.*?)^```", text, re.MULTILINE | re.DOTALL):
        for example in re.split(r"^\$ ", block, flags=re.MULTILINE)[1:]:
            command = re.match(r".*<<'?(\w+)'?.*\n(?:.*\n)*?\1\n|(?:.*\\\n)*.*\n", example)[0]
            yield command, example.removeprefix(command)


def lay_out_checkout():
    """The scripts that would build or test once more do neither, and python3 has the system's packages."""
    for folder in ("instances", "docs", "scripts"):
        shutil.copytree(ROOT / folder, folder)
    for name in ("build", "test"):
        Path("scripts", name).write_text("#!/bin/sh\n")
    os.mkdir("build")
    os.symlink(TWOSTAGE, "build/twostage")
    os.symlink(sys.executable, "build/python3")
    build = Path("build").resolve()
    return os.environ | {"PATH": f"{build}:{os.environ['PATH']}", "TWOSTAGE_BUILD_DIR": str(build), "LC_ALL": "C.UTF-8",
                         "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1",
                         "OMPI_MCA_rmaps_base_oversubscribe": "1"}


def trimmed(text):
    return "\n".join(line.rstrip() for line in text.strip("\n").splitlines())


def check_commands(text):
    environment = lay_out_checkout()
    for command, shown in examples(text):
        output = execute("bash", "-c", command, env=environment).stdout
        pattern = ".*".join(map(re.escape, re.split(r"\s*\.\.\.\s*", trimmed(shown))))
        assert not shown.strip() or re.fullmatch(pattern, trimmed(output), re.DOTALL), f"$ {command}{output}"
