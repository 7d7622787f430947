"""Prometheus metrics, in memory shared by the workers so that any of them reports the whole server."""

import multiprocessing
from bisect import bisect_left

_ROUTES = ("/search", "/healthz", "/metrics", "/", "other")
_STATUSES = ("2xx", "3xx", "4xx", "5xx")
_BUCKETS = (0.001, 0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 1.0)

_REQUESTS = 'requests_total{{route="{}",status="{}"}}'
_SEARCHES = {True: 'searches_total{answered="true"}', False: 'searches_total{answered="false"}'}
_RELOADS = {True: 'reloads_total{result="ok"}', False: 'reloads_total{result="failed"}'}
_SECONDS = [f'search_seconds_bucket{{le="{bound}"}}' for bound in (*_BUCKETS, "+Inf")]
_FAMILIES = {
    ("requests_total", "counter", "HTTP requests."): [
        _REQUESTS.format(route, status) for route in _ROUTES for status in _STATUSES
    ],
    ("searches_total", "counter", "Searches, by whether they were answered."): [*_SEARCHES.values()],
    ("search_seconds", "histogram", "Time spent ranking."): [
        *_SECONDS,
        "search_seconds_sum",
        "search_seconds_count",
    ],
    ("reloads_total", "counter", "Reloads, counted once by each worker."): [*_RELOADS.values()],
}
_SLOTS = {
    series: slot for slot, series in enumerate(series for group in _FAMILIES.values() for series in group)
}


class Metrics:
    """Each worker writes only its own row, so no lock is needed."""

    def __init__(self, workers: int = 1) -> None:
        self._values = multiprocessing.get_context("spawn").RawArray("d", workers * len(_SLOTS))
        self.worker = 0

    def request(self, path: str, status: int) -> None:
        self._add(_REQUESTS.format(path if path in _ROUTES else "other", f"{status // 100}xx"))

    def search(self, answered: bool, seconds: float) -> None:
        self._add(_SEARCHES[answered])
        for series in _SECONDS[bisect_left(_BUCKETS, seconds) :]:
            self._add(series)
        self._add("search_seconds_sum", seconds)
        self._add("search_seconds_count")

    def reload(self, succeeded: bool) -> None:
        self._add(_RELOADS[succeeded])

    def render(self, entries: int, is_stale: bool) -> str:
        lines = []
        for family, group in _FAMILIES.items():
            lines += _heading(*family)
            lines += [
                f"bsnlp_faq_{name} {sum(self._values[_SLOTS[name] :: len(_SLOTS)]):.15g}" for name in group
            ]
        lines += [*_heading("entries", "gauge", "Entries in the index."), f"bsnlp_faq_entries {entries}"]
        lines += [
            *_heading("stale", "gauge", "1 if the last reload failed."),
            f"bsnlp_faq_stale {is_stale:d}",
        ]
        return "\n".join(lines) + "\n"

    def _add(self, series: str, amount: float = 1) -> None:
        self._values[self.worker * len(_SLOTS) + _SLOTS[series]] += amount


def _heading(name: str, kind: str, meaning: str) -> list[str]:
    return [f"# HELP bsnlp_faq_{name} {meaning}", f"# TYPE bsnlp_faq_{name} {kind}"]
