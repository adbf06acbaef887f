"""Checked access to a data set's configuration."""

import math
from collections.abc import Mapping, Sequence
from importlib import resources
from pathlib import Path
from typing import Any, cast

from barrier.datasets.core.errors import DataError, SettingError

Config = Mapping[str, Any]


def default_config(name: str) -> dict[str, Any]:
    """A data set's file in ``configs/dataset``, for use without Hydra."""
    from omegaconf import OmegaConf

    text = (resources.files("barrier.configs") / "dataset" / f"{name}.yaml").read_text(encoding="utf-8")
    return cast(dict[str, Any], OmegaConf.to_container(OmegaConf.create(text)))


def invalid(config: Config, key: str, expected: str) -> DataError:
    return SettingError(f"{config['name']}: the setting {key} must be {expected}, not {config.get(key)!r}")


def whole_number(config: Config, key: str, minimum: int = 1) -> int:
    value = config.get(key)
    if isinstance(value, bool) or not isinstance(value, int) or value < minimum:
        raise invalid(config, key, f"a whole number of at least {minimum}")
    return value


def positive_number(config: Config, key: str) -> float:
    value = config.get(key)
    if isinstance(value, bool) or not isinstance(value, int | float) or not 0 < value < math.inf:
        raise invalid(config, key, "a positive number")
    return float(value)


def names(config: Config, key: str) -> list[str]:
    value = config.get(key)
    if isinstance(value, str) or not isinstance(value, Sequence) or not value:
        raise invalid(config, key, "a list of names")
    listed = [str(name).strip() for name in value]
    if len({name.casefold() for name in listed}) < len(listed):
        raise invalid(config, key, "a list of different names")
    return listed


def one_of(config: Config, key: str, options: Sequence[str | None]) -> str | None:
    if config.get(key) not in options:
        raise invalid(config, key, " or ".join(option or "null" for option in options))
    return config.get(key)


def seed(config: Config) -> int:
    return whole_number(config, "seed", minimum=0)


def own_path(config: Config) -> Path | None:
    """The file or folder that the user named in place of the provider's, if any."""
    if not config.get("path"):
        return None
    path = Path(str(config["path"])).expanduser().absolute()
    if not path.exists():
        raise DataError(f"{config['name']}: the setting path names {path}, which does not exist")
    return path
