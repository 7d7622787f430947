import socket
from concurrent.futures import ThreadPoolExecutor
from urllib.parse import urlsplit

import httpx

from bsnlp import save
from bsnlp.faq import FAQRanker
from tests.faq.serving import serving, wait_until


def test_workers_serve_a_model_reload_it_and_stop_gracefully(tmp_path, faqs, cold):
    model = tmp_path / "faq.bsnlp"
    save(cold, model)
    with (
        serving(model, "--workers", 2) as (process, address),
        httpx.Client(
            base_url=address, headers={"connection": "close"}, timeout=60, trust_env=False
        ) as client,
    ):
        save(FAQRanker("hr", faqs=faqs[:10]).fit(), model)
        with ThreadPoolExecutor(4) as pool:
            assert all(pool.map(lambda _: client.get("search?q=lozinka").json()["answered"], range(40)))
        wait_until(lambda: 'reloads_total{result="ok"} 2' in client.get("metrics").text)
        assert 'searches_total{answered="true"} 40' in client.get("metrics").text
        assert client.get("healthz").json()["entries"] == 10

        body = b'{"query": "lozinka"}'
        with socket.create_connection(("127.0.0.1", urlsplit(address).port), timeout=60) as connection:
            connection.sendall(
                b"POST /search HTTP/1.1\r\nHost: localhost\r\nContent-Type: application/json\r\n"
                b"Expect: 100-continue\r\nContent-Length: %d\r\n\r\n" % len(body)
            )
            assert b"100 Continue" in connection.recv(1000)
            process.terminate()
            connection.sendall(body)
            assert b"200 OK" in connection.recv(1000)
        assert process.wait(60) == 0
        assert "Traceback" not in process.stderr.read()
