"""The authors' features, and real videos through ResNet-18."""

import io
import shutil
import weakref
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial.distance import pdist, squareform

from barrier.datasets import DataError, Store, choose_source, fetch, video
from barrier.datasets.video import extra, features
from barrier.datasets.video.decode import decode_at, sample_frames
from barrier.datasets.video.weights import Preprocessing, Weights

needs_extra = pytest.mark.skipif(bool(extra.missing_extra()), reason="needs the video extra: make video")
CODECS = {"mp4": "libx264", "avi": "mpeg4", "matroska": "libx264", "flv": "flv", "mpeg": "mpeg1video"}
CODECS |= {"asf": "wmv2", "vob": "mpeg2video", "mpegts": "mpeg2video"}


def film(seconds, container="mp4", sound_seconds=0):
    """A grainy video of 25 frames a second that gets brighter by 20 each second."""
    import av

    grain = np.random.default_rng(0).integers(-8, 9, size=(48, 64, 1))
    buffer = io.BytesIO()
    with av.open(buffer, "w", format=container) as output:
        stream = output.add_stream(CODECS[container], rate=25, width=64, height=48)
        sound = output.add_stream("aac", rate=8000, layout="mono") if sound_seconds else None
        for number in range(25 * seconds):
            picture = (20 + 20 * (number // 25) + np.roll(grain, number, axis=1)).repeat(3, axis=2)
            output.mux(stream.encode(av.VideoFrame.from_ndarray(picture.astype(np.uint8), format="rgb24")))
        output.mux(stream.encode())
        if sound:
            silence = av.AudioFrame.from_ndarray(np.zeros((1, 8000 * sound_seconds), np.float32), "fltp", "mono")
            silence.sample_rate, silence.pts = 8000, 0
            output.mux(sound.encode(silence) + sound.encode())
    return buffer.getvalue()


def second_shown(picture):
    return round(picture.mean() / 20) - 1


@pytest.fixture(scope="module")
def untrained(tmp_path_factory):
    """A file of weights that needs no download."""
    import torch
    import torchvision

    torch.manual_seed(0)
    path = tmp_path_factory.mktemp("weights") / "untrained.pth"
    torch.save(torchvision.models.resnet18().state_dict(), path)
    return str(path)


@pytest.fixture
def described(monkeypatch):
    """The names of the files that go through the network."""
    names, describe = [], features.describe_video

    def noting(path, *arguments, **options):
        names.append(path.name)
        return describe(path, *arguments, **options)

    monkeypatch.setattr(features, "describe_video", noting)
    return names


def test_the_authors_features(mirrored, load):
    arrays = load("video", mirrored)
    assert arrays["video_names"].tolist() == ["v11", "v12", "v13", "v14", "v15", "v16"]
    assert arrays["features"].shape == (743, 512)
    assert (arrays["entropy"] == 0).sum() == 11
    assert np.median(arrays["entropy"]) == pytest.approx(2.95, abs=0.01)


def test_synthetic_videos_have_scenes(store, load):
    arrays = load("video", store, "synthetic")
    distances = pdist(arrays["features"])
    assert np.median(np.diag(squareform(distances), 1)) < np.median(distances) / 3
    assert 1 < np.median(distances) < 1.4 and (arrays["entropy"] == 0).any()


def test_without_the_extra_the_message_says_how_to_install_it(store, load, put, monkeypatch):
    monkeypatch.setattr(extra, "find_spec", lambda module: None)
    with pytest.raises(DataError, match=r'pip install "\.\[video\]"'):
        load("video", store, path=str(put(store.data_dir / "mine/a.mp4", b"").parent))


@pytest.mark.parametrize(("greys", "bits"), [([0], 0), ([0, 15], 0), ([15, 16], 1), (range(256), 4)])
def test_entropy(greys, bits):
    assert features.entropy(np.array([[[grey] * 3 for grey in greys]], dtype=np.uint8)) == bits


@needs_extra
@pytest.mark.parametrize("container", CODECS)
@pytest.mark.parametrize(("rate", "shown"), [(1, [0, 1, 2, 3]), (0.5, [0, 2]), (2, [0, 0, 1, 1, 2, 2, 3, 3])])
def test_frames_come_at_the_configured_rate(container, rate, shown, tmp_path, put):
    frames = list(sample_frames(put(tmp_path / "film", film(4, container)), rate))
    assert [second_shown(picture) for _, picture in frames] == shown
    assert [time for time, _ in frames] == pytest.approx(np.arange(len(shown)) / rate, abs=0.041)


@needs_extra
def test_chosen_frames_are_found_again(tmp_path, put):
    path = put(tmp_path / "film.mp4", film(4))
    assert list(map(second_shown, video.frames_at({"videos/film": path}, "film", [3, 0, 3, 1]))) == [3, 0, 3, 1]
    with pytest.raises(DataError, match="ends before 9 s"):
        decode_at(path, [9])


@needs_extra
@pytest.mark.parametrize("container", CODECS)
def test_part_of_a_file_is_an_error(container, tmp_path, put):
    whole = film(10, container)
    for size in len(whole) // 3 + 1, len(whole) // 2 + 1, 7 * len(whole) // 10 + 1:
        with pytest.raises(DataError, match=r"film (is cut short|cannot be decoded)"):
            list(sample_frames(put(tmp_path / "film", whole[:size]), 1))


@needs_extra
@pytest.mark.parametrize("container", ["mpeg", "vob"])
def test_a_cut_between_two_packets_is_noticed_and_can_be_allowed(container, tmp_path, put, caplog):
    path = put(tmp_path / "film", film(10, container)[: 2 * 2048])
    with pytest.raises(DataError, match=r"last picture is incomplete.*allow_cut=true"):
        list(sample_frames(path, 1))
    assert 2 < len(list(sample_frames(path, 1, allow_cut=True))) < 10 and "cut short" in caplog.text


@needs_extra
def test_sound_may_outlast_the_picture(tmp_path, put):
    assert len(list(sample_frames(put(tmp_path / "film", film(2, "matroska", sound_seconds=8)), 1))) == 2


@needs_extra
def test_at_most_two_batches_of_frames_are_in_memory(tmp_path, put):
    class Encoder:
        def __init__(self):
            self.frames, self.alive = [], []

        def prepare(self, picture):
            self.frames.append(weakref.ref(picture))
            self.alive.append(sum(frame() is not None for frame in self.frames))
            return picture

        def encode(self, batch):
            return np.zeros((len(batch), 512))

    encoder = Encoder()
    arrays = features.describe_video(put(tmp_path / "film", film(4)), encoder, rate=25, batch_size=8, label="")
    assert len(arrays["features"]) == 100 and max(encoder.alive) <= 16


@needs_extra
def test_a_folder_is_cached_a_video_at_a_time(tmp_path, store, load, put, untrained, described, capsys):
    folder = tmp_path / "my vidéos"
    for name, content in {"a.MP4": film(2), "trip/b.avi": b"no video", "._a.mp4": b"", "notes.txt": b""}.items():
        put(folder / name, content)
    settings = {"path": str(folder), "weights": untrained}
    with pytest.raises(DataError, match=r"b\.avi cannot be decoded"):
        load("video", store, **settings)
    assert "a (1/2): 100%" in capsys.readouterr().err

    put(folder / "trip/b.avi", film(3, "avi"))
    arrays = load("video", store, **settings)
    assert arrays["video_names"][arrays["video"]].tolist() == ["a"] * 2 + ["trip/b"] * 3
    assert described == ["a.MP4", "b.avi", "b.avi"]

    put(next((store.cache / "frames").iterdir()), b"damaged")
    assert np.array_equal(load("video", store, **settings)["features"], arrays["features"])
    assert len(described) == 4
    assert len(load("video", store, **settings, frames_per_second=0.5)["features"]) == 3


@needs_extra
def test_a_frames_features_depend_on_neither_its_batch_nor_the_threads(tmp_path, store, load, put, untrained):
    import torch

    settings = {"path": str(put(tmp_path / "mine/a.mp4", film(3)).parent), "weights": untrained, "device": "cpu"}
    threads, found = torch.get_num_threads(), []
    for count, batch_size in (1, 3), (2, 3), (2, 1):
        shutil.rmtree(store.cache, ignore_errors=True)
        torch.set_num_threads(count)
        found.append(load("video", store, **settings, batch_size=batch_size)["features"])
    torch.set_num_threads(threads)
    assert np.array_equal(found[0], found[1])
    assert found[2] == pytest.approx(found[0], abs=1e-5)


@needs_extra
def test_the_network_sees_red_as_imagenet_does(tmp_path, untrained):
    from PIL import Image

    from barrier.datasets.video.network import Encoder

    Image.new("RGB", (64, 48), "red").save(tmp_path / "red.png")
    [(_, picture)] = sample_frames(tmp_path / "red.png", 1)
    prepared = Encoder(Path(untrained), "cpu", Preprocessing()).prepare(picture).numpy()
    assert prepared.shape == (3, 224, 224)
    assert prepared[:, 0, 0] == pytest.approx([(1 - 0.485) / 0.229, -0.456 / 0.224, -0.406 / 0.225])


@needs_extra
def test_frames_are_prepared_as_the_weights_expect(untrained, configured, caplog):
    from PIL import Image

    from barrier.datasets.video.network import Encoder

    config, picture = configured("video"), np.random.default_rng(0).integers(256, size=(90, 90, 3), dtype=np.uint8)
    timm = Preprocessing.configured(config, Weights.configured(config).file.checksum.expected)
    expected = np.array(Image.fromarray(picture).resize((235, 235), Image.BICUBIC))[6:230, 6:230, 0] / 255
    assert Encoder(Path(untrained), "cpu", timm).prepare(picture)[0].numpy() * 0.229 + 0.485 == pytest.approx(
        expected, abs=1e-5
    )
    assert Preprocessing.configured(config, "f37072fd00") == Preprocessing("bilinear", 224 / 256) and not caplog.text
    assert Preprocessing.configured(config | {"crop": 1}, "unknown") == Preprocessing("bilinear", 1)
    assert Preprocessing.configured(config, "unknown") == Preprocessing() and "set interpolation" in caplog.text


@needs_extra
def test_the_default_weights_are_held_to_their_checksum(tmp_path, store, load, put, untrained):
    put(store.data_dir / "weights/timm/resnet18.a1_in1k/model.safetensors", Path(untrained).read_bytes())
    with pytest.raises(DataError, match=r"model\.safetensors is corrupt: .* instead of 80c49dee"):
        load("video", store, path=str(put(tmp_path / "mine/a.mp4", film(1)).parent))


@needs_extra
def test_vsumm_is_downloaded_and_unpacked(provider, online, load, packed, untrained, monkeypatch):
    members = {"v11.flv": film(2, "flv"), "v12.avi": film(1, "avi"), "v110.avi": b"another video"}
    url = provider.serve("vsumm.zip", packed(".zip", {f"new_database/{name}": data for name, data in members.items()}))
    monkeypatch.setattr(video, "VSUMM", replace(video.VSUMM, url=url))
    arrays = load("video", online, "original", weights=untrained, vsumm_videos=["v11", "v12"])
    assert arrays["video_names"][arrays["video"]].tolist() == ["v11", "v11", "v12"]
    with pytest.raises(DataError, match=r"has no member v13\.\*\. It has: new_database/v11\.flv"):
        load("video", online, "original", weights=untrained, vsumm_videos=["v13"])
    assert provider.downloads == ["vsumm.zip"]


@needs_extra
def test_unusable_weights_and_devices_are_named(tmp_path, store, load, put, untrained):
    folder = str(put(tmp_path / "mine/a.mp4", film(1)).parent)
    with pytest.raises(DataError, match=r"page\.pth does not hold the weights"):
        load("video", store, path=folder, weights=str(put(tmp_path / "page.pth", "<html>")))
    with pytest.raises(DataError, match="the device 'abacus' cannot be used"):
        load("video", store, path=folder, weights=untrained, device="abacus")
    with pytest.raises(DataError, match=r"put https://download\.pytorch\.org/models/resnet18-f37072fd\.pth at"):
        load("video", store, path=folder, weights="torchvision")


@needs_extra
def test_torchvisions_weights_are_pinned_as_torchvision_pins_them():
    import torchvision

    file = Weights.configured({"weights": "torchvision"}).file
    assert file.url == torchvision.models.ResNet18_Weights.IMAGENET1K_V1.url
    assert file.url.endswith(f"-{file.checksum.expected}.pth")


@needs_extra
def test_the_real_network_on_real_clips(mirrored, configured, load):
    import safetensors.torch
    import torch
    import torchvision

    config, asking = configured("video"), replace(mirrored, offline=Store.from_environment(".").offline)
    if obstacle := Weights.configured(config).obstacle(asking, insisted=False):
        pytest.skip(f"needs the weights: {obstacle}")
    files = fetch(config, "original", asking)
    assert "clips/" in choose_source(config, mirrored, "original").description
    arrays = load("video", mirrored, "original")
    assert np.bincount(arrays["video"]).tolist() == [6, 10, 40, 31, 4]
    assert np.median(pdist(arrays["features"])) == pytest.approx(1.02, abs=0.05)
    assert 0 < arrays["entropy"].min() < arrays["entropy"].max() < 4
    nearest = (squareform(pdist(arrays["features"])) + 9 * np.eye(91)).argmin(axis=1)
    assert (arrays["video"][nearest] == arrays["video"]).mean() > 0.9

    # With its classifier put back, the network must recognise the bottles in bottle-detection.mp4.
    classifier = safetensors.torch.load_file(files["weights"])["fc.weight"].double()
    labels = torchvision.models.ResNet18_Weights.IMAGENET1K_V1.meta["categories"]
    scores = classifier @ torch.from_numpy(arrays["features"][arrays["video"] == 2].mean(axis=0))
    assert any("bottle" in labels[index] for index in scores.topk(3).indices)
    assert np.linalg.norm(arrays["features"], axis=1) == pytest.approx(1)


@needs_extra
def test_a_failure_of_the_hub_is_one_message(online, monkeypatch):
    import huggingface_hub

    def fail(repository, name, revision):
        raise TimeoutError

    monkeypatch.setattr(huggingface_hub, "hf_hub_download", fail)
    with pytest.raises(
        DataError, match=r"/some/model/.* not answer in time. Put a copy at .*weights/some/model/model\.safe"
    ):
        Weights.configured({"weights": "some/model"}).obtain(online)
