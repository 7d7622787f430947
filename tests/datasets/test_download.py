"""Downloads, from a server on this machine."""

import hashlib
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import unquote

import pooch
import pytest

from bsnlp import InputError
from bsnlp.datasets import MissingDataError, download, load_lexicon, load_ratings, load_treebank
from bsnlp.datasets.catalog import catalog
from tests.datasets.files import CONLLU, review, tarred

LEXICON = "lexicon/sl_job", "Slovene_sentiment_lexicon_JOB.txt"
WORDS = b"Word\tAFINN\ndober\t2\n"
REVIEWS = {"Test/b.xml": review("Hladno.", 1), "Train/a.xml": review("Fino.", 6)}


def sha256(content):
    return hashlib.sha256(content).hexdigest()


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        content = self.server.files.get(unquote(self.path))
        self.send_response(404 if content is None else 200)
        self.send_header("Content-Length", str(len(content or b"") + self.server.withheld_bytes))
        self.end_headers()
        self.wfile.write(content or b"")

    def log_message(self, *arguments):
        pass


@pytest.fixture
def server(home, monkeypatch):
    with HTTPServer(("127.0.0.1", 0), Handler) as server:
        server.files, server.requests, server.withheld_bytes = {}, [], 0
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        monkeypatch.setenv("BSNLP_MIRROR", f"http://127.0.0.1:{server.server_port}")
        monkeypatch.setenv("no_proxy", "127.0.0.1")
        monkeypatch.delenv("BSNLP_OFFLINE")
        yield server
        server.shutdown()


@pytest.fixture
def publish(server, monkeypatch):
    """Serve content at a file's pinned address, and pin its checksum."""

    def publish(folder, file, content, checksum=None):
        files = catalog()[folder].files
        pin = replace(files[file], sha256=checksum or sha256(content))
        monkeypatch.setitem(files, file, pin)
        tail = f"archive/{pin.commit}.tar.gz" if pin.kind == "folder" else f"{pin.commit}/{pin.path}"
        server.files[f"/{pin.repository}/{tail}"] = content

    return publish


def publish_reviews(publish, reviews, others=()):
    listing = "".join(f"{sha256(text.encode())}  {name}\n" for name, text in REVIEWS.items())
    members = {f"repo/CropinionDataset/reviews_original/{name}": text for name, text in reviews.items()}
    publish(
        "sentiment/hr_cropinion", "reviews_original", tarred(members | dict(others)), sha256(listing.encode())
    )


def files_in(folder):
    return sorted(path.name for path in folder.rglob("*") if path.is_file())


def test_a_file_is_downloaded_once_with_progress(server, publish, capsys):
    publish(*LEXICON, WORDS)
    assert load_lexicon("sl_job").scores == load_lexicon("sl_job").scores == {"dober": 2}
    assert len(server.requests) == 1
    printed = capsys.readouterr()
    assert printed.out == ""
    assert "Downloading Slovene_sentiment" in printed.err
    assert f"{len(WORDS)}/{len(WORDS)} bytes" in printed.err


def test_data_home_comes_before_the_variable_and_that_before_the_cache(home, publish, tmp_path, monkeypatch):
    publish(*LEXICON, WORDS)
    monkeypatch.setattr(pooch, "os_cache", lambda name: tmp_path / "cache")
    folders = [load_lexicon("sl_job", data_home=tmp_path / "own"), load_lexicon("sl_job")]
    monkeypatch.delenv("BSNLP_DATA")
    folders.append(load_lexicon("sl_job"))
    assert [found.paths[LEXICON[1]].parents[2].name for found in folders] == ["own", "home", "cache"]


def test_a_treebank_is_checked_as_text_and_kept_gzipped(publish):
    publish("ud/hr_set", "dev.conllu.gz", CONLLU.encode())
    treebank = load_treebank("hr_set", "dev")
    assert treebank.sentences[0][1].lemma == "lajati"
    assert treebank.path.read_bytes().startswith(b"\x1f\x8b")


def test_only_the_pinned_folder_leaves_an_archive(publish, tmp_path):
    strays = {"repo/other/c.xml": "<a/>", "repo/CropinionDataset/reviews_original/../../../../d.xml": "<a/>"}
    publish_reviews(publish, REVIEWS, strays)
    assert load_ratings("hr_cropinion").data == ["Fino.", "Hladno."]
    assert files_in(tmp_path) == ["a.xml", "b.xml"]


def test_a_changed_folder_is_discarded(home, publish):
    publish_reviews(publish, REVIEWS | {"Test/b.xml": review("Hladno.", 2)})
    with pytest.raises(InputError, match="has the checksum"):
        load_ratings("hr_cropinion")
    assert files_in(home.path) == []


def test_an_oversized_folder_is_refused(publish, monkeypatch):
    monkeypatch.setattr(download, "MAX_FOLDER_BYTES", 100)
    publish_reviews(publish, REVIEWS)
    with pytest.raises(InputError, match="unpacks to more than"):
        load_ratings("hr_cropinion")


def test_a_changed_file_is_discarded_and_is_no_mere_absence(home, publish):
    publish(*LEXICON, WORDS, checksum=sha256(b"other"))
    with pytest.raises(InputError, match="has the checksum") as error:
        load_lexicon("sl_job")
    assert not isinstance(error.value, MissingDataError)
    assert files_in(home.path) == []


def test_a_broken_transfer_leaves_nothing(home, server, publish):
    publish(*LEXICON, WORDS)
    server.withheld_bytes = 10
    with pytest.raises(MissingDataError, match="Could not download"):
        load_lexicon("sl_job")
    assert files_in(home.path) == []


def test_a_vanished_source_is_named(server):
    with pytest.raises(MissingDataError, match=r"Could not download http://127\.0\.0\.1.*404"):
        load_lexicon("sl_job")


def test_an_unwritable_home_is_named(home, server):
    with pytest.raises(InputError, match="Cannot write to"):
        load_lexicon("sl_job", data_home=home.put("a-file", ""))


def test_nothing_is_requested_offline_or_for_a_compilation(server, monkeypatch):
    with pytest.raises(MissingDataError, match="cannot be downloaded"):
        load_treebank("hr_set", "train")
    monkeypatch.setenv("BSNLP_OFFLINE", "1")
    with pytest.raises(MissingDataError, match="BSNLP_OFFLINE"):
        load_treebank("hr_set", "dev")
    assert server.requests == []
