"""Child processes that are restarted when they die, and that never outlive their parent."""

import logging
import os
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass

from pairwise_service.forking import Forked

_Process = subprocess.Popen[bytes] | Forked
_POLL_SECONDS = 0.2
_RESTART_GAP_SECONDS = 1.0
_log = logging.getLogger("pairwise.supervisor")


def run_program(command: Sequence[str], inherited_files: Sequence[int]) -> subprocess.Popen[bytes]:
    launcher = [sys.executable, "-m", "pairwise_worker.lifeline", str(os.getpid())]
    # In a session of its own, a child does not get the terminal's Ctrl-C out of turn.
    return subprocess.Popen(
        [*launcher, *command],
        stdin=subprocess.DEVNULL,
        pass_fds=inherited_files,
        start_new_session=True,
    )


@dataclass
class Child:
    name: str
    start: Callable[[], _Process]
    recover: Callable[[int], float] = lambda _code: 0
    """Gets the exit code before each restart, and returns the seconds to put that off by."""
    process: _Process | None = None
    next_start: float = 0

    def keep_running(self) -> None:
        if self.process:
            if (code := self.process.poll()) is None:
                return
            _log.warning("The %s ended with %d; restarting it", self.name, code)
            self.process = None
            self.next_start += self.recover(code)
        if time.monotonic() >= self.next_start:
            self.next_start = time.monotonic() + _RESTART_GAP_SECONDS
            self.process = self.start()


@contextmanager
def supervised(children: Sequence[Child], drain_seconds: float) -> Iterator[None]:
    stopping = threading.Event()

    def watch() -> None:
        # The children die with the thread that started them, so it stops them too.
        while not stopping.is_set():
            for child in children:
                try:
                    child.keep_running()
                except (OSError, EOFError):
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


def _stop(processes: list[_Process], drain_seconds: float) -> None:
    deadline = time.monotonic() + drain_seconds
    for process in processes:
        process.terminate()
    for process in processes:
        with suppress(subprocess.TimeoutExpired):
            process.wait(max(deadline - time.monotonic(), 0))
        process.kill()
        process.wait()
