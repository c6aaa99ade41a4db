"""Fetching the benchmarks' public data, from a server on loopback."""

import hashlib
import threading
from functools import partial
from http.server import HTTPServer, SimpleHTTPRequestHandler

import pytest

from benchmarks.instances import read_sdvrp
from benchmarks.public_data import DataSet, fetch

INSTANCE = b"2 10\n4 5\n0 0\n3 4\n6 8\n"
DIGEST = hashlib.sha256(INSTANCE).hexdigest()[:12]
TINY = DataSet("Invented.", "owner/name", "abc", {"data/tiny.sd": DIGEST}, {"tiny": 20})


@pytest.fixture
def served(tmp_path, monkeypatch):
    """The server's address, and the file that it has."""
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    file = tmp_path / "host/owner/name/abc/data/tiny.sd"
    file.parent.mkdir(parents=True)
    file.write_bytes(INSTANCE)
    handler = partial(SimpleHTTPRequestHandler, directory=tmp_path / "host")
    with HTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}", file
        server.shutdown()


def test_a_fetched_folder_is_one_that_the_benchmark_reads_and_is_not_fetched_twice(served, tmp_path):
    host, file = served
    fetch(TINY, tmp_path / "data", host)
    file.unlink()
    fetch(TINY, tmp_path / "data", host)
    (instance,) = read_sdvrp(tmp_path / "data")
    assert (instance.name, len(instance.problem.stations), instance.best_known) == ("tiny", 2, 20)


@pytest.mark.parametrize(("content", "cause"), [(None, "404"), (b"<html>Log in", "not the file")])
def test_a_missing_or_changed_file_is_named_and_nothing_is_kept(served, tmp_path, content, cause):
    host, file = served
    file.unlink()
    if content:
        file.write_bytes(content)
    with pytest.raises(SystemExit, match=f"tiny.sd.*{cause}"):
        fetch(TINY, tmp_path / "data", host)
    assert list((tmp_path / "data").iterdir()) == []
