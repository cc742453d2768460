"""Logs as JSON lines on standard error."""

import json
import logging
import re
import traceback
from datetime import UTC, datetime

# Whoever knows a job's whole id can read the job, if the service has no keys.
_JOB_ID = re.compile(r"\b([0-9a-f]{8})[0-9a-f]{24}-")


class _JsonLines(logging.Formatter):
    def format(self, record: logging.LogRecord) -> str:
        entry = {
            "time": datetime.fromtimestamp(record.created, UTC).isoformat(timespec="milliseconds"),
            "level": record.levelname.lower(),
            "message": _JOB_ID.sub(r"\1-", record.getMessage()),
            **getattr(record, "fields", {}),
        }
        if record.exc_info and record.exc_info[1]:
            # An exception's own text may quote the judgments, so only its type and place are kept.
            entry["exception"] = type(record.exc_info[1]).__name__
            frames = traceback.extract_tb(record.exc_info[2])
            entry["trace"] = [f"{frame.filename}:{frame.lineno} {frame.name}" for frame in frames]
        return json.dumps(entry)


def configure(level: str) -> None:
    handler = logging.StreamHandler()
    handler.setFormatter(_JsonLines())
    logging.basicConfig(level=logging.WARNING, handlers=[handler], force=True)
    logging.getLogger("pairwise").setLevel(level.upper())
