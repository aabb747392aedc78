"""Runs one solver process at a time on each of the caller's threads."""

import contextlib
import os
import resource
import shlex
import signal
import subprocess
import tempfile
import threading
import time
from dataclasses import dataclass
from pathlib import Path
from urllib.parse import quote

from batch.instances import Instance
from batch.runs import Run
from batch.solvers import Limits, Solver

GRACE_SECONDS = 3
EXIT_BAD_INPUT = 2


@dataclass
class Job:
    instance: Instance
    setting: str
    solver: Solver
    limits: Limits

    def blank_run(self) -> Run:
        """A run is known by its command, so a batch with other flags or limits does not resume from it."""
        command = self.solver.command(self.instance, self.limits) or []
        capped = self.limits.megabytes and not self.solver.limits_memory
        return Run(self.instance.name, self.setting,
                   command=shlex.join(command) + (f"  # {self.limits.megabytes} MB" if capped else ""))


def kill_group(leader: int) -> None:
    with contextlib.suppress(ProcessLookupError):
        os.killpg(leader, signal.SIGKILL)


class Runner:
    def __init__(self, logs: Path) -> None:
        self.logs = logs
        self.lock = threading.Lock()
        self.running: set[int] = set()
        self.cancelled = False

    def cancel(self) -> None:
        with self.lock:
            self.cancelled = True
            for leader in self.running:
                kill_group(leader)

    def log_of(self, job: Job) -> Path:
        name = quote(f"{job.instance.name}.{job.setting}"[-200:], safe="", errors="replace")[-240:]
        return self.logs / f"{name}.log"

    def is_outdated(self, job: Job) -> bool:
        """Whether the solver, or another file that the command names, has changed since the job last ran."""
        log = self.log_of(job)
        files = [word for word in job.solver.command(job.instance, job.limits) or [] if os.path.isfile(word)]
        return log.exists() and any(os.stat(file).st_ctime_ns > log.stat().st_mtime_ns for file in files)

    def run(self, job: Job) -> Run:
        run = job.blank_run()
        command = job.solver.command(job.instance, job.limits)
        if command is None:
            run.status = "skipped"
            return run
        with tempfile.TemporaryFile() as output, open(self.log_of(job), "wb") as log:
            exit_code = self.execute(job, command, output.fileno(), log.fileno(), run)
            output.seek(0)
            answer = output.read()
            log.write(answer)
        job.solver.read(answer.decode(errors="replace"), run)
        if run.seconds > job.limits.seconds and (run.solved or not run.status):
            run.status = "time_limit"
        run.status = run.status or ("refused" if exit_code == EXIT_BAD_INPUT else "crashed")
        return run

    def execute(self, job: Job, command: list[str], output: int, log: int, run: Run) -> int:
        """Records the times in `run`, and returns the exit code."""
        with self.lock:
            if self.cancelled:
                raise InterruptedError
            start = time.perf_counter()
            process = subprocess.Popen(command, stdin=subprocess.DEVNULL, stdout=output, stderr=log,
                                       start_new_session=True)
            self.running.add(process.pid)
        if job.limits.megabytes and not job.solver.limits_memory:
            resource.prlimit(process.pid, resource.RLIMIT_AS, (job.limits.megabytes << 20,) * 2)
        patience = min(job.limits.seconds + GRACE_SECONDS, threading.TIMEOUT_MAX)
        timer = threading.Timer(patience, kill_group, [process.pid])
        timer.start()
        _, wait_status, usage = os.wait4(process.pid, 0)
        run.seconds = round(time.perf_counter() - start, 4)
        run.cpu_seconds = round(usage.ru_utime + usage.ru_stime, 4)
        timer.cancel()
        with self.lock:
            self.running.remove(process.pid)
        process.returncode = os.waitstatus_to_exitcode(wait_status)
        return process.returncode
