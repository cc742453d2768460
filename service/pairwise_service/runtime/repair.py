"""Recovering the embedded store from a damaged append-only file, its log of every write."""

import logging
import shutil
import subprocess
from datetime import UTC, datetime
from pathlib import Path

_log = logging.getLogger("pairwise.store")


def _check(server: str, manifest: Path, *options: str) -> subprocess.CompletedProcess[str]:
    # The server's program is also its checker, when it is run under that name.
    command = ["valkey-check-aof", *options, str(manifest)]
    return subprocess.run(
        command, executable=server, input="y\n", capture_output=True, text=True, errors="replace"
    )


def _size(folder: Path) -> int:
    return sum(file.stat().st_size for file in folder.iterdir())


def repair(server: str, data_folder: Path) -> bool:
    """Cut the log off at the damage, after copying it. Return whether anything was mended."""
    files = data_folder / "appendonlydir"
    manifest = files / "appendonly.aof.manifest"
    if not manifest.exists() or _check(server, manifest).returncode == 0:
        return False
    copy = data_folder / f"damaged-{datetime.now(UTC):%Y%m%dT%H%M%S.%fZ}"
    try:
        shutil.copytree(files, copy)
    except OSError as error:
        shutil.rmtree(copy, ignore_errors=True)
        _log.error("The job store's files are damaged, and cannot be copied: %s", error)
        return False
    _check(server, manifest, "--fix")
    if lost := _size(copy) - _size(files):
        message = "The job store's log was damaged. Its last %s bytes were cut off; %s is a copy."
        _log.error(message, f"{lost:,}", copy)
        return True
    shutil.rmtree(copy)  # The files are as they were.
    _log.error(
        "The job store's files are damaged beyond repair. Restore %s from a back-up, or move it "
        "away to start with no jobs.",
        files,
    )
    return False
