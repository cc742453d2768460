"""Starting heavy processes and workers as copies of one that has loaded everything.

They share that *template*'s memory, and one that ends is replaced in milliseconds.
"""

import logging
import multiprocessing.connection
import os
import signal
import sys
import tempfile
import threading
from collections.abc import Callable
from functools import cache
from typing import Any

from pairwise_service import logs
from pairwise_worker.lifeline import die_with_parent, name_process

# The template listens on a socket in the temporary folder, and a socket's path must be short.
_LONGEST_FOLDER = 70
# multiprocessing reaps all its children whenever it starts one, which is not safe among threads.
_reaping = threading.Lock()


def _can_fork() -> bool:
    try:
        return sys.platform == "linux" and len(os.fsencode(tempfile.gettempdir())) < _LONGEST_FOLDER
    except FileNotFoundError:
        return False


@cache
def start_template() -> Any:
    """Begin loading the template, if that has not begun. It ends with the thread that does this.

    Returns the context that makes processes. Without a template, each loads all for itself.
    """
    if not _can_fork():
        return multiprocessing.get_context("spawn")
    from multiprocessing import forkserver

    forkserver.set_forkserver_preload(["pairwise_service.template"])
    forkserver.ensure_running()
    return multiprocessing.get_context("forkserver")


def _run(role: str, log_level: str, function: Callable[..., None], *arguments: Any) -> None:
    die_with_parent(os.getppid())
    name_process(f"pairwise-{role}")
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    if sys.platform != "win32":
        signal.pthread_sigmask(signal.SIG_UNBLOCK, [signal.SIGTERM])
        # The terminal's Ctrl-C is for the parent, which stops each in its turn. Linux shares the
        # processor among sessions first, so in its own a worker is not starved on a busy machine.
        (os.setsid if role == "worker" else os.setpgrp)()
        os.nice(10)  # Small requests come first.
    logs.configure(log_level)
    function(*arguments)


class Forked:
    """A process that runs `function`, with the methods of `subprocess.Popen` that watch one."""

    def __init__(self, role: str, function: Callable[..., None], *arguments: Any) -> None:
        level = logging.getLevelName(logging.getLogger("pairwise").getEffectiveLevel())
        self._process = start_template().Process(
            target=_run, args=(role, level, function, *arguments), daemon=True
        )
        with _reaping:
            self._process.start()
        self.pid: int = self._process.pid

    def poll(self) -> int | None:
        with _reaping:
            code: int | None = self._process.exitcode
        return code

    def wait(self, timeout: float | None = None) -> int | None:
        multiprocessing.connection.wait([self._process.sentinel], timeout)
        return self.poll()

    def terminate(self) -> None:
        self._process.terminate()

    def kill(self) -> None:
        self._process.kill()
