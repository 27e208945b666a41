"""The settings as a command gets them, and what the operator should hear about them."""

import ipaddress
import logging
from collections.abc import Mapping

from app.cli.terminal import CommandError
from app.settings import Settings, SettingsError, read_settings, unknown_variables

log = logging.getLogger(__name__)


def command_settings() -> Settings:
    try:
        return read_settings()
    except SettingsError as error:
        raise CommandError(str(error)) from None


def warn_of_risks(settings: Settings, host: str | None, environment: Mapping[str, str]) -> None:
    for name in unknown_variables(environment):
        log.warning("%s is not a setting of flowshop and has no effect", name)
    if host is not None and not settings.api_keys and not _is_loopback(host):
        log.warning("Listening beyond localhost without keys: anyone can call. Set FLOWSHOP_API_KEYS")


def _is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"
