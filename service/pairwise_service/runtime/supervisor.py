"""Child processes that are restarted when they die, and that never outlive their parent."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass

_POLL_SECONDS = 0.2
_RESTART_GAP_SECONDS = 1.0
_log = logging.getLogger("pairwise.supervisor")


@dataclass
class Child:
    name: str
    command: Sequence[str]
    inherited_files: Sequence[int] = ()
    process: subprocess.Popen[bytes] | None = None
    started: float = -_RESTART_GAP_SECONDS

    def keep_running(self) -> None:
        if self.process and self.process.poll() is None:
            return
        if time.monotonic() < self.started + _RESTART_GAP_SECONDS:
            return
        if self.process:
            _log.warning("The %s ended with %d; restarting it", self.name, self.process.returncode)
        launcher = [sys.executable, "-m", "pairwise_worker.lifeline", str(os.getpid())]
        self.started = time.monotonic()
        # In a session of its own, a child does not get the terminal's Ctrl-C out of turn.
        self.process = subprocess.Popen(
            [*launcher, *self.command],
            stdin=subprocess.DEVNULL,
            pass_fds=self.inherited_files,
            start_new_session=True,
        )


@contextmanager
def supervised(children: Sequence[Child], drain_seconds: float) -> Iterator[None]:
    stopping = threading.Event()

    def watch() -> None:
        # The children die with the thread that started them, so it stops them too.
        while not stopping.is_set():
            for child in children:
                try:
                    child.keep_running()
                except OSError:
                    _log.exception("The %s could not be started", child.name)
            stopping.wait(_POLL_SECONDS)
        _stop([child.process for child in children if child.process], drain_seconds)

    watcher = threading.Thread(target=watch, daemon=True)
    watcher.start()
    try:
        yield
    finally:
        stopping.set()
        watcher.join()


def _stop(processes: list[subprocess.Popen[bytes]], drain_seconds: float) -> None:
    deadline = time.monotonic() + drain_seconds
    for process in processes:
        process.terminate()
    for process in processes:
        try:
            process.wait(max(deadline - time.monotonic(), 0))
        except subprocess.TimeoutExpired:
            process.kill()
            process.wait()
