"""Recovering the embedded store from a damaged append-only file, its log of every write."""

import logging
import shutil
import subprocess
from datetime import UTC, datetime
from pathlib import Path

_log = logging.getLogger("pairwise.store")


def _is_whole(server: str, log: Path, *options: str) -> bool:
    """The server's program is also its checker, when it is run under that name.

    It gets the log alone: given the manifest, it takes a sound snapshot for a damaged one.
    """
    command = ["valkey-check-aof", *options, str(log)]
    outcome = subprocess.run(command, executable=server, input=b"y\n", capture_output=True)
    return outcome.returncode == 0


def repair(server: str, data_folder: Path) -> bool:
    """Cut the newest log off at its damage, after copying all files. Return whether it did."""
    files = data_folder / "appendonlydir"
    logs = files.glob("appendonly.aof.[0-9]*.incr.aof")
    log = max(logs, key=lambda path: (len(path.name), path.name), default=None)
    if log is None or _is_whole(server, log):
        return False
    copy = data_folder / f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}"
    try:
        shutil.copytree(files, copy)
    except OSError as error:
        shutil.rmtree(copy, ignore_errors=True)
        _log.error("The job store's log is damaged, and cannot be copied: %s", error)
        return False
    _is_whole(server, log, "--fix")
    lost = (copy / log.name).stat().st_size - log.stat().st_size
    if not lost:
        shutil.rmtree(copy)  # Every further attempt would leave another.
        return False
    message = "The job store's log was damaged. Its last %s bytes were cut off; %s is a copy."
    _log.error(message, f"{lost:,}", copy)
    return True
