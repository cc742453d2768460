"""Every setting, with its default. Each is an environment variable, `PAIRWISE_*`.

Commands that only want the limits load this too, so it imports little.
"""

import os
import re
from collections.abc import Mapping
from dataclasses import fields
from functools import cached_property
from pathlib import Path
from typing import Annotated, Literal, Self
from urllib.parse import urlsplit

from pydantic import (
    AfterValidator,
    BaseModel,
    BeforeValidator,
    ConfigDict,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
)

from pairwise_core.base import DEFAULT_LIMITS, Limits, cores

PREFIX = "PAIRWISE_"
# Kubernetes sets these in every pod, for each Service whose name begins with `pairwise`.
_SERVICE_LINK = re.compile(
    r"(\w+_)?(SERVICE_HOST=|SERVICE_PORT(_\w+)?=|PORT_\d+_(TCP|UDP|SCTP)|PORT=(tcp|udp|sctp)://)"
)


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    items = [item.strip() for item in value.split(",") if item.strip()]
    if not items:  # A stray comma must not switch the keys off.
        raise ValueError("it has no item; unset it, or list some")
    return items


def _checked_url(url: str) -> str:
    """The message never repeats the URL, which may hold a password."""
    try:
        parts = urlsplit(url)
        _ = parts.port
    except ValueError:
        message = "its host or port is malformed; in a password, write / ? # as %2F %3F %23"
        raise ValueError(message) from None
    if not url.startswith(("redis://", "rediss://", "unix://")):
        raise ValueError("it must start with redis://, rediss:// or unix://")
    return url


def _checked_root(path: str) -> str:
    if not re.fullmatch(r"/?([\w.~-]+(/[\w.~-]+)*/?)?", path, re.ASCII):
        raise ValueError("it must be a path such as /ahp")
    return f"/{path.strip('/')}".rstrip("/")


def _keys_in(path: Path) -> list[str]:
    lines = (line.strip() for line in path.expanduser().read_text("utf-8-sig").splitlines())
    listed = ",".join(line for line in lines if not line.startswith("#"))
    return [key.strip() for key in listed.split(",") if key.strip()]


def _checked_key_file(path: Path) -> Path:
    try:
        keys = _keys_in(path)
    except OSError as error:
        raise ValueError(f"{path} cannot be read: {error.strerror}") from None
    except UnicodeError:
        raise ValueError(f"{path} is not UTF-8 text") from None
    if not keys:  # An empty secret must not switch the keys off.
        raise ValueError(f"{path} holds no key")
    return path


def _data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "pairwise-indices"


_CommaSeparated = Annotated[list[str], BeforeValidator(_split)]


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    workers: NonNegativeInt | None = None
    data_dir: Path = Field(default_factory=_data_home)
    redis_url: Annotated[str, AfterValidator(_checked_url)] | None = None
    root_path: Annotated[str, AfterValidator(_checked_root)] = ""
    api_processes: PositiveInt = 1
    heavy_processes: PositiveInt = Field(default_factory=lambda: min(cores(), 4))
    heavy_backlog: NonNegativeInt = 8
    api_keys: _CommaSeparated = Field(default_factory=list)
    api_keys_file: Annotated[Path, AfterValidator(_checked_key_file)] | None = None
    cors_origins: _CommaSeparated = Field(default_factory=list)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    drain_seconds: PositiveInt = 30
    stall_seconds: PositiveFloat = 20

    max_body_bytes: PositiveInt = 32 * 2**20
    max_bytes_in_flight: PositiveInt = 192 * 2**20
    max_alternatives: PositiveInt = DEFAULT_LIMITS.max_alternatives
    max_items: PositiveInt = DEFAULT_LIMITS.max_items
    max_depth: PositiveInt = DEFAULT_LIMITS.max_depth
    max_contestants: PositiveInt = DEFAULT_LIMITS.max_contestants
    max_results: PositiveInt = DEFAULT_LIMITS.max_results
    max_request_work: PositiveFloat = DEFAULT_LIMITS.max_request_work
    max_job_work: PositiveFloat = DEFAULT_LIMITS.max_job_work
    max_job_bytes: PositiveInt = DEFAULT_LIMITS.max_job_bytes
    max_unpacked_bytes: PositiveInt = DEFAULT_LIMITS.max_unpacked_bytes
    max_jobs: PositiveInt = 100
    max_jobs_per_key: PositiveInt | None = None
    max_store_bytes: PositiveInt = 2**30
    max_store_bytes_per_key: PositiveInt | None = None
    result_ttl_seconds: PositiveInt = 7 * 24 * 3600

    @classmethod
    def from_environment(cls) -> Self:
        return cls.model_validate(_given(os.environ))

    @property
    def limits(self) -> Limits:
        return Limits(**{field.name: getattr(self, field.name) for field in fields(Limits)})

    @cached_property
    def keys(self) -> frozenset[str]:
        """The API keys, from the variable and the file."""
        return frozenset(self.api_keys).union(
            _keys_in(self.api_keys_file) if self.api_keys_file else ()
        )

    @property
    def job_share(self) -> int:
        """The unfinished jobs that one key may have."""
        return self.max_jobs_per_key or self._equal_part(self.max_jobs)

    @property
    def byte_share(self) -> int:
        """The bytes that one key's jobs may take."""
        return self.max_store_bytes_per_key or self._equal_part(self.max_store_bytes)

    def _equal_part(self, whole: int) -> int:
        return max(whole // max(len(self.keys), 1), 1)


def _given(environment: Mapping[str, str]) -> dict[str, str]:
    """The values by setting. Names may be in any case, and an empty value is none."""
    return {
        name[len(PREFIX) :].lower(): value
        for name, value in environment.items()
        if name.upper().startswith(PREFIX)
        and value
        and not _SERVICE_LINK.match(f"{name[len(PREFIX) :].upper()}={value}")
    }


def slips(environment: Mapping[str, str]) -> list[str]:
    """A warning for each variable that looks like a setting, and is none."""
    warnings = []
    for name in sorted(_given(environment).keys() - Settings.model_fields.keys()):
        from difflib import get_close_matches

        guesses = get_close_matches(name, Settings.model_fields, 1)
        advice = f" Did you mean {PREFIX}{guesses[0].upper()}?" if guesses else ""
        warnings.append(f"{PREFIX}{name.upper()} is not a setting, and is ignored.{advice}")
    return warnings
