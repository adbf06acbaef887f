"""ResNet-18 as a feature extractor. Importing this module needs the video extra."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

import numpy as np
import safetensors.torch
import torch
import torchvision
from PIL import Image

from barrier.datasets.core.errors import DataError
from barrier.datasets.video.weights import Preprocessing

_SIDE = 224


class Encoder:
    """Maps pictures to the 512 pooled activations below the classifier, scaled to unit length.

    Unscaled, frames lie so far apart that exp(−distance) is the identity matrix and nothing measures diversity.
    """

    def __init__(self, weights: Path, device: str | None, preprocessing: Preprocessing) -> None:
        self.device = _device(device)
        self._network = _load(weights).eval().to(self.device)
        self._preprocess = torchvision.models.ResNet18_Weights.IMAGENET1K_V1.transforms(
            resize_size=int(_SIDE / preprocessing.crop),
            interpolation=torchvision.transforms.InterpolationMode(preprocessing.interpolation),
        )

    def prepare(self, picture: np.ndarray) -> torch.Tensor:
        """Resize, crop to 224 × 224 and normalise an RGB picture."""
        return self._preprocess(Image.fromarray(picture))

    def encode(self, batch: list[torch.Tensor]) -> np.ndarray:
        with torch.inference_mode(), _one_thread():
            pooled = self._network(torch.stack(batch).to(self.device))
            return torch.nn.functional.normalize(pooled.cpu().double()).numpy()


@contextmanager
def _one_thread() -> Iterator[None]:
    # The number of threads decides the order of sums, and so the last bits of the features.
    threads = torch.get_num_threads()
    torch.set_num_threads(1)
    try:
        yield
    finally:
        torch.set_num_threads(threads)


def _device(name: str | None) -> torch.device:
    if name is None:
        name = "cuda" if torch.cuda.is_available() else "mps" if torch.backends.mps.is_available() else "cpu"
    try:
        return torch.zeros(1, device=name).device
    except (AssertionError, RuntimeError) as error:
        raise DataError(f"video: the device {name!r} cannot be used: {str(error).splitlines()[0]}") from error


def _load(path: Path) -> torch.nn.Module:
    network = torchvision.models.resnet18(weights=None)
    network.fc = torch.nn.Identity()
    with path.open("rb") as stream:
        # Hugging Face's cache names files by their hash, so the content has to tell the format.
        is_safetensors = stream.read(9)[8:] == b"{"
    try:
        if is_safetensors:
            state = safetensors.torch.load_file(path)
        else:
            state = torch.load(path, map_location="cpu", weights_only=True)
        network.load_state_dict({key: value for key, value in state.items() if not key.startswith("fc.")})
    except Exception as error:  # a damaged file can raise nearly anything
        raise DataError(
            f"{path} does not hold the weights of torchvision's ResNet-18 ({type(error).__name__}). "
            "It must be a state dict in a safetensors or PyTorch file."
        ) from error
    return network
