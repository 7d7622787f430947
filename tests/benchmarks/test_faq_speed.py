"""FAQ search: speed"""

import asyncio
import multiprocessing
import re
import resource
import shutil
import time
from concurrent.futures import ProcessPoolExecutor
from itertools import cycle
from pathlib import Path
from urllib.parse import quote, urlsplit

import httpx
import numpy as np
import openpyxl
import pytest
import wordfreq
from threadpoolctl import threadpool_limits

from bsnlp.datasets import load_faq
from bsnlp.faq import FAQRanker
from tests.benchmarks.faq_peer import BM25
from tests.benchmarks.peers import import_peer
from tests.benchmarks.table import above, at_most
from tests.faq.serving import serving

CONNECTIONS, SECONDS = 32, 8


def grown(entries, size):
    """More entries of the same shape, with half their words drawn from the language by frequency."""
    table = wordfreq.get_frequency_dict("ru", "large")
    words, cumulative = list(table), np.cumsum(list(table.values()))
    random = np.random.default_rng(0)

    def vary(text):
        kept = text.split()
        drawn = np.searchsorted(cumulative, random.random(len(kept)) * cumulative[-1] * 2)
        return " ".join(words[at] if at < len(words) else word for word, at in zip(kept, drawn, strict=True))

    varied = [
        {"question": vary(entry["question"]), "answer": vary(entry["answer"]), "category": entry["category"]}
        for entry, _ in zip(cycle(entries), range(size - len(entries)))
    ]
    return [*entries, *varied]


def p95_milliseconds(search, queries):
    times = []
    for query in queries:
        start = time.process_time()
        search(query)
        times.append(time.process_time() - start)
    return 1000 * np.percentile(times, 95)


def peak_gigabytes():
    status = Path("/proc/self/status")
    if status.exists():  # on Linux, ru_maxrss starts from the parent's peak
        return int(re.search(r"VmHWM:\s*(\d+)", status.read_text())[1]) * 1024 / 1e9
    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / 1e9


def measure(is_peer, entries, queries):
    with threadpool_limits(1):
        start = time.process_time()
        ranker = BM25("ru", entries) if is_peer else FAQRanker("ru", faqs=entries).fit()
        seconds = time.process_time() - start
        return p95_milliseconds(ranker.search, queries), seconds, peak_gigabytes()


def in_fresh_process(*args):
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
        return pool.submit(measure, *args).result()


@pytest.mark.parametrize(("size", "milliseconds"), [(1222, 10), (100_000, 50)])
def test_faq_speed_of_search(report, size, milliseconds):
    import_peer("bm25s")
    table = report(
        f"Search in {size:,} entries",
        data="rutube-ru, grown with copies of its entries in which half the words are random Russian ones",
        method="CPU time of one search for each of the 801 queries, lemmatization included. "
        "Each side indexes and searches in a fresh process, and memory is the peak of that process.",
        peer="bm25s with simplemma",
    )
    faq = load_faq("rutube-ru")
    entries = grown(faq.entries, size)
    p95, seconds, gigabytes = in_fresh_process(False, entries, faq.data)
    peer_p95, peer_seconds, peer_gigabytes = in_fresh_process(True, entries, faq.data)
    paper = "up to 1,000" if size == 1222 else None
    table.row("p95, ms", p95, paper=paper, peer=peer_p95, target=at_most(milliseconds), digits=2)
    table.row("p95, times the peer's", p95 / peer_p95)
    table.row("indexing, s", seconds, peer=peer_seconds)
    table.row("peak memory, GB", gigabytes, peer=peer_gigabytes, target=at_most(2), digits=2)


async def load(port, queries, halfway):
    """The status of every request that CONNECTIONS clients get through in SECONDS."""
    statuses, deadline = [], time.monotonic() + SECONDS

    async def client():
        reader, writer = await asyncio.open_connection("127.0.0.1", port)
        while time.monotonic() < deadline:
            writer.write(f"GET /search?q={quote(next(queries))} HTTP/1.1\r\nHost: localhost\r\n\r\n".encode())
            head = await asyncio.wait_for(reader.readuntil(b"\r\n\r\n"), 30)
            await reader.readexactly(int(re.search(rb"content-length: (\d+)", head)[1]))
            statuses.append(int(head.split()[1]))
        writer.close()

    asyncio.get_running_loop().call_later(SECONDS / 4, halfway)
    await asyncio.gather(*(client() for _ in range(CONNECTIONS)))
    return statuses


def test_faq_speed_of_server(report, data_home, tmp_path):
    table = report(
        "The server",
        data="the spreadsheet of rutube-ru and its queries",
        method=f"Wall time, so it needs an idle machine. One worker with no options answers {CONNECTIONS} "
        f"loopback connections for {SECONDS} s, while the spreadsheet is overwritten with an edited one.",
    )
    queries = load_faq("rutube-ru").data
    path = shutil.copyfile(next((data_home / "faq" / "rutube-ru").glob("01_*.xlsx")), tmp_path / "faq.xlsx")
    workbook = openpyxl.load_workbook(path)
    workbook.active.append(["", "Есть ли новый вопрос?", "Да."])
    workbook.save(tmp_path / "edited.xlsx")
    start = time.monotonic()
    with serving(path) as (_, address), httpx.Client(base_url=address, trust_env=False) as client:
        assert client.get("search", params={"q": queries[0]}).status_code == 200
        table.row("command to first answer, s", time.monotonic() - start, target=at_most(5))
        before, start = client.get("healthz").json()["entries"], time.monotonic()
        statuses = asyncio.run(
            load(
                urlsplit(address).port,
                cycle(queries),
                lambda: shutil.copyfile(tmp_path / "edited.xlsx", path),
            )
        )
        table.row("requests a second", len(statuses) / (time.monotonic() - start), target=200, digits=0)
        table.row("failed requests", sum(status != 200 for status in statuses), target=at_most(0))
        table.row(
            "entries gained by the reload", client.get("healthz").json()["entries"] - before, target=above(0)
        )
