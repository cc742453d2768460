"""Every setting, with its default. Each is also an environment variable, `PAIRWISE_*`."""

import os
from dataclasses import fields
from pathlib import Path
from typing import Annotated, Literal
from urllib.parse import urlsplit

from pydantic import (
    BeforeValidator,
    Field,
    NonNegativeInt,
    PositiveFloat,
    PositiveInt,
    field_validator,
)
from pydantic_settings import BaseSettings, NoDecode, SettingsConfigDict

from pairwise_core.base import DEFAULT_LIMITS, Limits


def _split(value: object) -> object:
    if not isinstance(value, str):
        return value
    items = [item.strip() for item in value.split(",") if item.strip()]
    if not items:  # A stray comma must not switch the keys off.
        raise ValueError("it has no item; unset it, or list some")
    return items


_CommaSeparated = Annotated[list[str], NoDecode, BeforeValidator(_split)]


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _data_home() -> Path:
    return Path(os.environ.get("XDG_DATA_HOME") or "~/.local/share") / "pairwise-indices"


class Settings(BaseSettings):
    model_config = SettingsConfigDict(env_prefix="PAIRWISE_", env_ignore_empty=True, frozen=True)

    host: str = "127.0.0.1"
    port: Annotated[int, Field(ge=0, le=65535)] = 8000
    workers: NonNegativeInt | None = None
    data_dir: Path = Field(default_factory=_data_home)
    redis_url: str | None = None
    api_processes: PositiveInt = 1
    heavy_processes: PositiveInt = Field(default_factory=lambda: min(cores(), 4))
    heavy_backlog: NonNegativeInt = 8
    api_keys: _CommaSeparated = Field(default_factory=list)
    cors_origins: _CommaSeparated = Field(default_factory=list)
    log_level: Literal["debug", "info", "warning", "error"] = "info"
    drain_seconds: PositiveInt = 30

    max_body_bytes: PositiveInt = 32 * 2**20
    max_alternatives: PositiveInt = DEFAULT_LIMITS.max_alternatives
    max_items: PositiveInt = DEFAULT_LIMITS.max_items
    max_depth: PositiveInt = DEFAULT_LIMITS.max_depth
    max_request_work: PositiveFloat = DEFAULT_LIMITS.max_request_work
    max_job_work: PositiveFloat = DEFAULT_LIMITS.max_job_work
    max_unpacked_bytes: PositiveInt = DEFAULT_LIMITS.max_unpacked_bytes
    max_jobs: PositiveInt = 100
    max_jobs_per_key: PositiveInt | None = None
    result_ttl_seconds: PositiveInt = 7 * 24 * 3600

    @field_validator("redis_url")
    @classmethod
    def _known_scheme(cls, url: str | None) -> str | None:
        if url and urlsplit(url).scheme not in ("redis", "rediss", "unix"):
            raise ValueError("it must start with redis://, rediss:// or unix://")
        return url

    @property
    def limits(self) -> Limits:
        return Limits(**{field.name: getattr(self, field.name) for field in fields(Limits)})

    @property
    def job_share(self) -> int:
        """The unfinished jobs that one key may have: by default an equal part of the queue."""
        return self.max_jobs_per_key or max(self.max_jobs // max(len(set(self.api_keys)), 1), 1)
