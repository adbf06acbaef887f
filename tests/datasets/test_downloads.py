"""A download ends in the right file, or in one message and no file."""

import hashlib
import random
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor

import pytest

from barrier.datasets import DataError, File
from barrier.datasets.core import download
from barrier.datasets.core.checksums import Checksum, git_blob_id

CONTENT = random.Random(0).randbytes(300_000)
PINNED = Checksum(hashlib.sha256(CONTENT).hexdigest())
PAGE = b"\n<!DOCTYPE html><html><body>Please sign in</body></html>"


@pytest.fixture
def file(provider, monkeypatch):
    monkeypatch.setattr(download, "STALL_SECONDS", 0.3)
    return File("provider/items.bin", provider.serve("items.bin", CONTENT), PINNED)


def left_behind(store):
    return list((store.data_dir / "provider").glob("*"))


@pytest.mark.parametrize(
    "faults", [[], [503], [503, 429, 500], ["stall"], ["silence"], ["cut"], ["hang up"], ["redirect"]], ids=str
)
def test_passing_faults_end_in_the_file(provider, online, file, faults):
    provider.faults = list(faults)
    assert file.obtain(online).read_bytes() == CONTENT
    assert not provider.faults
    assert left_behind(online) == [online.data_dir / file.name]


@pytest.mark.parametrize(
    ("fault", "cause", "requests"),
    [
        (404, "HTTP 404", 1),
        (403, "HTTP 403", 1),
        (503, "HTTP 503", 4),
        ("stall", "does not answer in time", 4),
        ("cut", "was cut", 4),
        ("cut without a length", "checksum", 1),
        ("redirect", "redirects without end", 31),
        pytest.param(CONTENT[::-1], f"instead of {PINNED.expected}", 1, id="wrong bytes"),
        pytest.param(PAGE, "a web page", 1, id="web page"),
    ],
)
def test_lasting_faults_end_in_one_message(provider, online, file, fault, cause, requests):
    provider.faults = [fault] * 50
    with pytest.raises(DataError, match=cause) as caught:
        file.obtain(online)
    assert f"items.bin from {file.url}" in str(caught.value)
    assert f"Put a copy at {online.data_dir / file.name}" in str(caught.value)
    assert len(provider.downloads) == requests
    assert left_behind(online) == []

    provider.faults.clear()
    assert file.obtain(online).read_bytes() == CONTENT


@pytest.mark.parametrize(("fault", "cause"), [("cut without a length", "not a complete zip"), (PAGE, "a web page")])
def test_an_archive_without_a_checksum_is_still_checked(provider, online, packed, fault, cause):
    file = File("provider/all.zip", provider.serve("all.zip", packed(".zip", {"items.bin": CONTENT})))
    provider.faults = [fault]
    with pytest.raises(DataError, match=cause):
        file.obtain(online)
    assert left_behind(online) == []


def test_a_killed_download_does_not_count(provider, online, file):
    provider.faults = ["stall"]
    script = (
        "import sys, pathlib, barrier.datasets as d; d.File(*sys.argv[1:3]).obtain(d.Store(pathlib.Path(sys.argv[3])))"
    )
    with subprocess.Popen([sys.executable, "-c", script, file.name, file.url, online.data_dir]) as process:
        while process.poll() is None and not any(path.stat().st_size for path in left_behind(online)):
            time.sleep(0.02)
        process.kill()
    assert left_behind(online)
    assert online.find(file.name) is None
    assert file.obtain(online).read_bytes() == CONTENT


def test_simultaneous_jobs_share_one_download(provider, online):
    file = File("provider/items.bin", provider.serve("items.bin", CONTENT), PINNED)
    with ThreadPoolExecutor(4) as pool:
        assert {path.read_bytes() for path in pool.map(file.obtain, [online] * 4)} == {CONTENT}
    assert provider.downloads == ["items.bin"]


def test_offline_asks_nobody(provider, store, file):
    assert "BARRIER_OFFLINE" in file.obstacle(store, insisted=True)
    with pytest.raises(DataError, match=f"put {file.url} at "):
        file.obtain(store)
    assert not provider.downloads


def test_a_corrupt_copy_is_reported_and_kept(provider, online, file, put):
    copy = put(online.data_dir / file.name, CONTENT[:-1])
    with pytest.raises(DataError, match="is corrupt"):
        file.obtain(online)
    assert copy.read_bytes() == CONTENT[:-1]
    assert not provider.downloads


@pytest.mark.parametrize("checksum", [PINNED, None])
def test_downloading_does_not_look_like_new_data(provider, online, checksum):
    file = File("provider/items.bin", provider.serve("items.bin", CONTENT), checksum)
    before = file.identity(online)
    file.obtain(online)
    assert file.identity(online) == before


def test_blob_id_is_the_one_that_git_gives(tmp_path, put):
    assert git_blob_id(put(tmp_path / "file", "hello\n")) == "ce013625030ba8dba906f756967f9e9ca394464a"
