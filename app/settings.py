"""The service's settings, each read from the environment variable FLOWSHOP_ plus its name."""

import os
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Literal

from pydantic import BaseModel, ConfigDict, Field, ValidationError, field_validator
from sqlalchemy import make_url
from sqlalchemy.exc import ArgumentError

_PREFIX = "FLOWSHOP_"
_CLIENT_AND_KEY = re.compile(r"([\w.@-]{1,64})\s*:\s*([!-~]+)", re.ASCII)
_HOST_NAME = re.compile(r"[\w.-]+(:[1-9]\d{0,4})?", re.ASCII)
_CORES = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class SettingsError(Exception):
    """Names the variable at fault and never quotes its value, which may be a secret."""


class Settings(BaseModel):
    model_config = ConfigDict(frozen=True, allow_inf_nan=False)

    workers: int = Field(default=min(max(_CORES, 2), 8), ge=1)
    queue_size: int = Field(default=32, ge=0)
    run_workers: int = Field(default=2, ge=0)
    run_queue_size: int = Field(default=1000, ge=1)
    run_retention_days: float = Field(default=30, gt=0, le=36_500)
    worker_timeout: float = Field(default=15, ge=2, le=86_400)
    data_dir: Path = Field(default_factory=lambda: Path.home() / ".flowshop")
    database_url: str | None = Field(default=None, repr=False)
    api_keys: tuple[tuple[str, str], ...] = Field(default=(), repr=False)
    allowed_hosts: tuple[str, ...] = ()
    log_level: Literal["debug", "info", "warning", "error"] = "info"

    @field_validator("api_keys", mode="before")
    @classmethod
    def _clients_and_keys(cls, text: str) -> list[tuple[str, str]]:
        pairs = []
        for number, entry in enumerate(_entries(text), start=1):
            if not (match := _CLIENT_AND_KEY.fullmatch(entry)):
                raise ValueError(f"entry {number} must be client:key, in ASCII without spaces")
            pairs.append((match[1], match[2]))
        if len({key for _, key in pairs}) < len(pairs):
            raise ValueError("a key is given twice; give each entry its own")
        return pairs

    @field_validator("allowed_hosts", mode="before")
    @classmethod
    def _host_names(cls, text: str) -> list[str]:
        names = [entry.lower().removesuffix(".").replace(".:", ":") for entry in _entries(text)]
        for number, name in enumerate(names, start=1):
            if not _HOST_NAME.fullmatch(name):
                raise ValueError(
                    f"entry {number} must be a name like plan.example.com or plan:8080, without scheme"
                )
        return names

    @field_validator("database_url")
    @classmethod
    def _postgresql(cls, url: str) -> str:
        scheme, _, rest = url.partition("://")
        if scheme not in ("postgres", "postgresql", "postgresql+psycopg"):
            raise ValueError("must start with postgresql://; leave it unset for the embedded database")
        try:
            make_url(url)
        except (ArgumentError, ValueError):
            raise ValueError("must look like postgresql://user:password@host:5432/database") from None
        return f"postgresql+psycopg://{rest}"

    @field_validator("log_level", mode="before")
    @classmethod
    def _any_case(cls, level: str) -> str:
        return level.lower()


def read_settings(environment: Mapping[str, str] = os.environ) -> Settings:
    """An empty variable counts as unset, because Compose passes on unset ones that way."""
    values = {name: environment.get(_variable(name), "").strip() for name in Settings.model_fields}
    try:
        return Settings.model_validate({name: value for name, value in values.items() if value})
    except ValidationError as error:
        causes = [
            f"{_variable(str(e['loc'][0]))}: {e['msg'].removeprefix('Value error, ')}."
            for e in error.errors()
        ]
        raise SettingsError(" ".join(causes)) from None


def unknown_variables(environment: Mapping[str, str]) -> list[str]:
    known = {_variable(name) for name in Settings.model_fields}
    return sorted(name for name in environment if name.startswith(_PREFIX) and name not in known)


def _entries(text: str) -> list[str]:
    return [entry.strip() for entry in text.strip().removesuffix(",").split(",")]


def _variable(field: str) -> str:
    return _PREFIX + field.upper()
