"""Where ResNet-18's weights come from, and the pictures that they expect."""

import logging
import re
from dataclasses import dataclass, replace
from pathlib import Path

from barrier.datasets.core import network, settings
from barrier.datasets.core.checksums import Checksum, sha256
from barrier.datasets.core.download import could_not_download
from barrier.datasets.core.errors import DataError
from barrier.datasets.core.inputs import File, Input
from barrier.datasets.core.settings import Config
from barrier.datasets.core.store import Store
from barrier.datasets.video.extra import missing_extra, require_extra

# PyTorch publishes the first eight digits of the SHA-256, as part of the file's name.
_TORCHVISION_SHA256 = "f37072fd"
_TIMM_SHA256 = "80c49dee3da4822c009c5a7fe591e9223c5a2cfcf95a4067ca4dfb5a7b89c612"
_HUB_FILE = "model.safetensors"
_WEIGHT_SUFFIXES = (".safetensors", ".pth", ".pt", ".bin")

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Preprocessing:
    """How a picture is scaled, and the share of its shorter side that is kept. The defaults are torchvision's."""

    interpolation: str = "bilinear"
    crop: float = 0.875

    @classmethod
    def configured(cls, config: Config, weights_sha256: str) -> "Preprocessing":
        """What these weights were published with, unless the settings say otherwise."""
        chosen = cls("bicubic", 0.95) if weights_sha256 == _TIMM_SHA256 else cls()
        if interpolation := settings.one_of(config, "interpolation", (None, "bilinear", "bicubic")):
            chosen = replace(chosen, interpolation=interpolation)
        if config.get("crop") is not None:
            chosen = replace(chosen, crop=settings.positive_number(config, "crop"))
            if not 0.1 <= chosen.crop <= 1:
                raise settings.invalid(config, "crop", "between 0.1 and 1")
        elif not (interpolation or weights_sha256.startswith((_TIMM_SHA256, _TORCHVISION_SHA256))):
            log.warning("video: set interpolation and crop if these weights expect other than bilinear and 0.875")
        return chosen


@dataclass(frozen=True)
class HubFile:
    """A model's weights on Hugging Face, kept in its client's cache unless a copy lies under ``weights/``."""

    repository: str
    revision: str | None = None
    checksum: Checksum | None = None

    @property
    def name(self) -> str:
        return f"weights/{self.repository}/{_HUB_FILE}"

    def obstacle(self, store: Store, insisted: bool) -> str:
        reason = self._fetch(store)
        return reason and f"put {self._url()} at {store.data_dir / self.name} ({reason})"

    def identity(self, store: Store) -> str:
        if self.checksum:
            return self.checksum.expected
        copy = store.find(self.name)
        return store.digest(copy) if copy else self.repository

    def obtain(self, store: Store) -> Path:
        reason = self._fetch(store)
        if path := self._local(store):
            return path
        raise DataError(could_not_download(self._url(), store.data_dir / self.name, reason))

    def _fetch(self, store: Store) -> str:
        """Download the file unless it is there, and check it. Returns why it cannot be had, or an empty string."""
        from huggingface_hub import hf_hub_download

        if (path := self._local(store)) is None:
            if store.offline:
                return store.why_offline
            try:
                path = Path(hf_hub_download(self.repository, _HUB_FILE, revision=self.revision))
            except Exception as error:  # the client's errors change with its HTTP library
                return network.explain(error, self._url()).cause
        File(path.resolve(), self._url(), self.checksum).obtain(store)
        return ""

    def _url(self) -> str:
        from huggingface_hub import hf_hub_url

        return hf_hub_url(self.repository, _HUB_FILE, revision=self.revision)

    def _local(self, store: Store) -> Path | None:
        from huggingface_hub import try_to_load_from_cache

        found = store.find(self.name) or try_to_load_from_cache(self.repository, _HUB_FILE, revision=self.revision)
        return Path(found) if isinstance(found, str | Path) else None


PINNED: dict[str, Input] = {
    "timm/resnet18.a1_in1k": HubFile(
        "timm/resnet18.a1_in1k", "491b427b45c94c7fb0e78b5474cc919aff584bbf", Checksum(_TIMM_SHA256)
    ),
    "torchvision": File(
        "weights/resnet18-f37072fd.pth",
        "https://download.pytorch.org/models/resnet18-f37072fd.pth",
        Checksum(_TORCHVISION_SHA256, lambda path: sha256(path)[:8]),
    ),
}


@dataclass(frozen=True)
class Weights:
    """A weights file, which is of use only if the packages that run the network are installed."""

    file: Input

    @classmethod
    def configured(cls, config: Config) -> "Weights":
        name = str(config.get("weights"))
        path = Path(name).expanduser().absolute()
        if name in PINNED:
            return cls(PINNED[name])
        if path.is_file():
            return cls(File(path))
        if re.fullmatch(r"\w[\w.-]*/\w[\w.-]*", name) and not name.endswith(_WEIGHT_SUFFIXES):
            return cls(HubFile(name))
        raise settings.invalid(config, "weights", "a Hugging Face model, torchvision, or a file that exists")

    def obstacle(self, store: Store, insisted: bool) -> str:
        return missing_extra() or self.file.obstacle(store, insisted)

    def identity(self, store: Store) -> str:
        return self.file.identity(store)

    def obtain(self, store: Store) -> Path:
        require_extra()
        return self.file.obtain(store)
