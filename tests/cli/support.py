"""What the end-to-end tests share: the executable, small models, and ways to run and watch it."""

import contextlib
import json
import os
import random
import subprocess
import sys
import time
from pathlib import Path

import jsonschema

ROOT = Path(__file__).resolve().parents[2]
BUILD = Path(os.environ.get("TWOSTAGE_BUILD_DIR", ROOT / "build")).resolve()
TWOSTAGE = BUILD / "twostage"
SANITIZED = bool(os.environ.get("TWOSTAGE_SANITIZE"))
# The schema leaves room for later members. Here it is closed, so that it must name all of today's.
SCHEMA = json.loads((ROOT / "docs/result.schema.json").read_text(),
                    object_hook=lambda node: {"additionalProperties": False} | node if "properties" in node else node)
MOORE_BARD = [ROOT / "instances/moore_bard.mps", ROOT / "instances/moore_bard.aux"]
PATIENCE = 120

# Order at 1 a unit, then sell at 3 up to a demand of 2, 4 or 9. The optimum is -5.75, with an order of 4.
NEWSVENDOR = {
    "news.cor": """NAME news
ROWS
 N cost
 L budget
 L stock
 L demand
COLUMNS
 M 'MARKER' 'INTORG'
 order cost 1 budget 1
 order stock -1
 sell cost -3 stock 1
 sell demand 1
 M 'MARKER' 'INTEND'
RHS
 RHS budget 10 demand 4
BOUNDS
 UP B order 10
 UP B sell 10
ENDATA
""",
    "news.tim": "TIME news\nPERIODS\n order budget FIRST\n sell stock SECOND\nENDATA\n",
    "news.sto": """STOCH news
SCENARIOS DISCRETE
 SC low ROOT 0.375 SECOND
 RHS demand 2
 SC middle ROOT 0.375 SECOND
 RHS demand 4
 SC high ROOT 0.25 SECOND
 RHS demand 9
ENDATA
""",
}


def write(files):
    for name, text in files.items():
        Path(name).write_text(text, encoding="utf-8")
    return list(files)


def moore_bard(x="x", y="y", sense="Minimize", objective="- {x} - 10 {y}", more_rows=""):
    """The example of Moore and Bard in LP format, with changes."""
    model = f"""{sense}
 obj: {objective.format(x=x, y=y)}
Subject To
 a: -25 {x} + 20 {y} <= 30
 b: {x} + 2 {y} <= 10
 c: 2 {x} - {y} <= 15
 d: 2 {x} + 10 {y} >= 15
{more_rows}
General
 {x} {y}
End
"""
    return write({"model.lp": model, "model.aux": "N 1\nM 4\nLC 1\nLR 0\nLR 1\nLR 2\nLR 3\nLO 1\nOS 1\n"})


def execute(*words, code=0, **how):
    how = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "encoding": "utf-8", "timeout": PATIENCE} | how
    done = subprocess.run([str(word) for word in words], **how)
    assert done.returncode == code, f"{done.stdout}\n{done.stderr}"
    return done


def run(*words, **how):
    return execute(TWOSTAGE, *words, **how)


def script(name, *words, **how):
    return execute(sys.executable, "-B", ROOT / "scripts" / name, *words, **how)


def parse_result(text):
    result = json.loads(text)
    jsonschema.validate(result, SCHEMA)
    return result


def solve(*words, **how):
    return parse_result(run("solve", *words, "--format", "json", **how).stdout)


def refusal(*words):
    done = run(*words, code=2)
    assert done.stdout == ""
    return done.stderr


def generate(*words):
    return script("generate", *words).stdout.split()


def hard_problem(hard_follower=False):
    """A market split problem: solutions come at once, and a proof takes very long. It is the leader's, with a
    follower who only copies x0 into y, or else the follower's, with a leader who only chooses y."""
    rng = random.Random(1)
    split = [f"x{j}" for j in range(70)]
    misses = [f"{side}{i}" for i in range(8) for side in ("over", "under")]
    rows = []
    for i in range(8):
        weights = {name: rng.randint(1, 99) for name in split}
        terms = " + ".join(f"{weight} {name}" for name, weight in weights.items())
        rows.append(f" r{i}: {terms} - over{i} + under{i} = {sum(weights.values()) // 2}")
    costs = dict.fromkeys(split, 0) | dict.fromkeys(misses, 1) if hard_follower else {"y": -1}
    own_rows = ["copy"] + [f"r{i}" for i in range(8) if hard_follower]
    model = ["Minimize", " obj: y + 2 " + " + ".join(misses), "Subject To", *rows, " copy: y - x0 <= 0", "Binary",
             " y " + " ".join(split), "End"]
    aux = [f"N {len(costs)}", f"M {len(own_rows)}", *(f"LC {name}" for name in costs),
           *(f"LR {name}" for name in own_rows), *(f"LO {cost}" for cost in costs.values())]
    return write({"split.lp": "\n".join(model), "split.aux": "\n".join(aux)})


@contextlib.contextmanager
def started(*words):
    with subprocess.Popen([str(word) for word in words], stdout=subprocess.PIPE, stderr=subprocess.PIPE,
                          encoding="utf-8") as process:
        try:
            yield process
        finally:
            process.kill()


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)
