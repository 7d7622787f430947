import os
import shutil

import pytest
import schemathesis
from fastapi.testclient import TestClient
from hypothesis import given, settings
from schemathesis.specs.openapi.checks import response_schema_conformance, status_code_conformance

from bsnlp import save
from bsnlp.cli.faq.options import Source
from bsnlp.faq import FAQRanker
from bsnlp.faq.reading import SAMPLE
from bsnlp.faq.server.app import Settings, create_app
from bsnlp.faq.server.live import LiveRanker
from bsnlp.faq.server.metrics import Metrics

WHOLE = SAMPLE.read_bytes()
ADDED = "Ostalo,Čime hranite zmajeve?,Ugljenom.\n".encode()
JSON = {"content-type": "application/json"}


def follow(path):
    source = Source(path, lang="hr")
    return LiveRanker(source.fitted, source.paths)


def client_of(live, **options):
    return TestClient(create_app(live, Settings(**options), Metrics()))


@pytest.fixture(scope="module")
def sample():
    return follow(SAMPLE)


@pytest.fixture(scope="module")
def client(sample):
    return client_of(sample)


@pytest.fixture
def path(tmp_path):
    return shutil.copyfile(SAMPLE, tmp_path / "faq.csv")


def settle(live):
    assert live.poll() is None, "a file that has just changed may be still being written"
    return live.poll()


def test_get_and_post_give_the_same_json(client):
    found = client.get("/search", params={"q": "cijena dostave", "k": 2}).json()
    assert found == client.post("/search", json={"query": "cijena dostave", "k": 2}).json()
    assert (found["query"], found["answered"], len(found["results"])) == ("cijena dostave", True, 2)
    assert list(found["results"][0]) == ["id", "question", "answer", "category", "score"]


@pytest.mark.parametrize("query", ["", "glavni grad Perua"])
def test_no_answer_is_not_an_error(client, query):
    assert client.get("/search", params={"q": query}).json() == {
        "query": query,
        "answered": False,
        "results": [],
    }


@pytest.mark.parametrize(
    ("request_options", "status", "reason"),
    [
        ({"json": {"query": "a" * 1001}}, 422, "1000 characters"),
        ({"json": {"query": "a", "k": 51}}, 422, "50"),
        ({"json": {"k": 1}}, 422, "query"),
        ({"content": b"{", "headers": JSON}, 422, "JSON object"),
        ({"data": {"query": "a"}}, 422, "JSON object"),
        ({"content": b'{"query": "\\ud800"}', "headers": JSON}, 422, "query"),
        ({"content": b'{"query": "a", "k": NaN}', "headers": JSON}, 422, "k"),
        ({"content": b"[" * 16_000, "headers": JSON}, 400, "body"),
        ({"content": b"\xff\x00\x80", "headers": JSON}, 400, "body"),
        ({"content": b" " * 16_385}, 413, "16384 bytes"),
        ({"content": iter([b" " * 10_000] * 2)}, 413, "16384 bytes"),
    ],
)
def test_bad_requests_get_a_reason(client, request_options, status, reason):
    response = client.post("/search", **request_options)
    assert response.status_code == status
    assert reason in response.json()["detail"]


def test_generated_requests_fit_the_schema_and_never_fail(client):
    schema = schemathesis.openapi.from_asgi("/openapi.json", client.app)
    checks = [schemathesis.checks.not_a_server_error, status_code_conformance, response_schema_conformance]

    for mode in schemathesis.GenerationMode:
        for method in ("GET", "POST"):

            @settings(max_examples=settings().max_examples // 3)
            @given(schema["/search"][method].as_strategy(generation_mode=mode))
            def check(case):
                case.call_and_validate(checks=checks)

            check()


def test_api_key_guards_the_content(sample):
    client = client_of(sample, api_key="s3cret")
    for route in "/search?q=paket", "/metrics":
        assert client.get(route).status_code == 401
        assert client.get(route, headers={"X-API-Key": b"wr\xf6ng"}).status_code == 401
        assert client.get(route, headers={"X-API-Key": "s3cret"}).status_code == 200
        assert client.get(route, headers={"Authorization": "Bearer s3cret"}).status_code == 200
    assert client.get("/healthz").status_code == 200
    assert "Zmajopošta" not in client.get("/").text
    assert "key" in client.get("/openapi.json").json()["components"]["securitySchemes"]


def test_cors_is_opt_in(sample, client):
    def allowed(client, origin):
        return client.get("/search?q=a", headers={"Origin": origin}).headers.get(
            "access-control-allow-origin"
        )

    opened = client_of(sample, cors=["https://shop.example"])
    assert allowed(opened, "https://shop.example") == "https://shop.example"
    assert allowed(opened, "https://other.example") is None
    assert allowed(client, "https://shop.example") is None


def test_metrics_count_searches(sample):
    client = client_of(sample)
    for route in "/search?q=lozinka", "/search?q=Hamlet", "/search", "/nowhere":
        client.get(route)
    assert {
        'bsnlp_faq_requests_total{route="/search",status="2xx"} 2',
        'bsnlp_faq_requests_total{route="other",status="4xx"} 1',
        'bsnlp_faq_searches_total{answered="false"} 1',
        'bsnlp_faq_search_seconds_bucket{le="+Inf"} 2',
        "bsnlp_faq_entries 30",
    } <= set(client.get("/metrics").text.splitlines())


def test_labelled_queries_stay_on_the_server(tmp_path, faqs):
    save(FAQRanker("hr", faqs=faqs).fit(["lozinka Ivane Horvat"], [7]), tmp_path / "model")
    response = client_of(follow(tmp_path / "model")).get("/search?q=lozinka+Ivana&explain=true")
    assert response.json()["results"][0]["id"] == 7
    assert "Ivane" not in response.text


@pytest.mark.parametrize(
    "broken",
    [
        b"",
        b"\0\1\2",
        b"a,b\n1,2\n",
        WHOLE[:-9],
        WHOLE.replace(b"Kako", b"kako")[:-9],
        WHOLE[: WHOLE.index(b"\n", 900) + 1],
        None,
    ],
    ids=["empty", "binary", "no columns", "cut in a line", "edited and cut", "cut at a line", "deleted"],
)
def test_a_broken_file_leaves_the_old_index_until_it_is_mended(path, broken, caplog):
    live = follow(path)
    client = client_of(live)
    path.unlink() if broken is None else path.write_bytes(broken)
    assert settle(live) is False
    assert live.poll() is None
    health = client.get("/healthz").json()
    assert (health["status"], health["entries"]) == ("stale", 30)
    assert "faq.csv" in health["error"]
    assert str(path.parent) not in health["error"]
    assert "still serving" in caplog.text
    assert client.get("/search?q=povrat+novca").json()["answered"]
    path.write_bytes(WHOLE + ADDED)
    assert settle(live) is True
    assert client.get("/healthz").json()["status"] == "ok"
    assert client.get("/search?q=hranite+zmajeve").json()["results"][0]["answer"] == "Ugljenom."


def test_deleting_the_last_row_reloads_at_once(path):
    live = follow(path)
    path.write_bytes(WHOLE[: WHOLE.rindex(b"\n", 0, -1)])
    assert settle(live) is True


def test_a_short_file_is_accepted_when_saved_again(path):
    live = follow(path)
    path.write_bytes(WHOLE[: WHOLE.index(b"\n", 900) + 1])
    assert settle(live) is False
    os.utime(path, (0, 0))
    assert settle(live) is True


def test_a_file_that_changes_during_the_rebuild_is_not_swapped_in(path):
    live = follow(path)
    old, build = live.ranker, live._build
    live._build = lambda: (build(), path.write_bytes(WHOLE))[0]
    path.write_bytes(WHOLE + ADDED)
    assert settle(live) is None
    assert live.ranker is old
