"""Making a process end with its parent, even one that is killed, and naming it.

As a program, `python -m pairwise_worker.lifeline PARENT_PID COMMAND...` becomes such a command.
"""

import ctypes
import os
import signal
import sys

_PR_SET_PDEATHSIG = 1
_PR_SET_NAME = 15


def die_with_parent(parent: int) -> None:
    """Linux only. It watches the parent's thread, so start children from one that lasts."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(signal.SIGKILL))
        if os.getppid() != parent:
            os._exit(1)


def name_process(name: str) -> None:
    """What `top` and `ps -e` show, on Linux: up to 15 characters."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_NAME, name.encode())


if __name__ == "__main__":
    die_with_parent(int(sys.argv[1]))
    os.execv(sys.argv[2], sys.argv[2:])
