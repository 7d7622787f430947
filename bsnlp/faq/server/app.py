"""The routes."""

import json
import secrets
import time
from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import UTC, datetime
from typing import Any

from fastapi import FastAPI, HTTPException, Request
from fastapi.exceptions import RequestValidationError
from fastapi.middleware.cors import CORSMiddleware
from fastapi.responses import PlainTextResponse, Response

from bsnlp import __version__
from bsnlp.faq.entries import Hit
from bsnlp.faq.server import page, schema
from bsnlp.faq.server.guard import Guard
from bsnlp.faq.server.live import LiveRanker
from bsnlp.faq.server.metrics import Metrics


@dataclass(frozen=True)
class Settings:
    title: str | None = None
    cors: Sequence[str] = ()
    api_key: str | None = field(default=None, repr=False)


def create_app(live: LiveRanker, settings: Settings, metrics: Metrics) -> FastAPI:
    # FastAPI's own documentation pages load scripts from a CDN, so only /openapi.json is served.
    app = FastAPI(title="bsnlp FAQ search", version=__version__, docs_url=None, redoc_url=None)
    app.add_middleware(Guard, metrics=metrics)
    if settings.cors:
        headers = ["Authorization", "X-API-Key"]
        app.add_middleware(
            CORSMiddleware, allow_origins=settings.cors, allow_methods=["GET", "POST"], allow_headers=headers
        )
    app.add_exception_handler(RequestValidationError, _invalid)
    _add_search(app, live, settings, metrics)
    _add_monitoring(app, live, settings, metrics)
    _add_page(app, live, settings)
    if settings.api_key:
        app.openapi()["components"]["securitySchemes"] = {
            "key": {"type": "apiKey", "in": "header", "name": "X-API-Key"}
        }
    return app


def _add_search(app: FastAPI, live: LiveRanker, settings: Settings, metrics: Metrics) -> None:
    # The routes are async, so they run on the event loop: a search is shorter than a hand-over to a thread.
    def answer(request: Request, query: str, k: int, explain: bool) -> Response:
        _require_key(request, settings)
        start = time.perf_counter()
        hits = live.ranker.search(query, k, explain=explain)
        metrics.search(bool(hits), time.perf_counter() - start)
        return _json(
            {"query": query, "answered": bool(hits), "results": [_result(hit, explain) for hit in hits]}
        )

    described = {"response_model": schema.SearchResponse, **_refusals(settings, 400, 408, 413, 422)}

    @app.get("/search", **described)
    async def search(
        request: Request, q: schema.QueryText, k: schema.Count = 5, explain: schema.Explain = False
    ) -> Response:
        """Find the entries that answer a query."""
        return answer(request, q, k, explain)

    @app.post("/search", **described)
    async def search_by_post(request: Request, body: schema.SearchRequest) -> Response:
        """The same, with the query in a JSON body."""
        return answer(request, body.query, body.k, body.explain)


def _add_monitoring(app: FastAPI, live: LiveRanker, settings: Settings, metrics: Metrics) -> None:
    @app.head("/healthz", include_in_schema=False)
    @app.get("/healthz", response_model=schema.Health)
    async def health(request: Request) -> Response:
        """Always 200 while searches are being answered; see status for a failed reload."""
        ranker, error = live.ranker, live.error
        if error and not _has_key(request, settings):
            error = "The last reload failed. The log has the reason."  # the reason may quote the file
        return _json(
            {
                "status": "stale" if error else "ok",
                "error": error,
                "entries": len(ranker._entries),
                "lang": ranker.lang,
                "loaded_at": datetime.fromtimestamp(live.loaded_at, UTC).isoformat(timespec="milliseconds"),
            }
        )

    @app.get("/metrics", response_class=PlainTextResponse, **_refusals(settings))
    async def prometheus(request: Request) -> Response:
        """Metrics in Prometheus's text format."""
        _require_key(request, settings)
        text = metrics.render(len(live.ranker._entries), live.error is not None)
        return Response(text, media_type="text/plain; version=0.0.4")


def _add_page(app: FastAPI, live: LiveRanker, settings: Settings) -> None:
    @app.api_route("/", methods=["GET", "HEAD"], include_in_schema=False)
    async def search_page() -> Response:
        html = page.render(live.ranker, settings.title, with_examples=not settings.api_key)
        return Response(html.encode(errors="replace"), media_type="text/html")

    @app.get("/page.js", include_in_schema=False)
    async def script() -> Response:
        return Response(page.static("page.js"), media_type="text/javascript")

    @app.get("/page.css", include_in_schema=False)
    async def style() -> Response:
        return Response(page.static("page.css"), media_type="text/css")


def _result(hit: Hit, explain: bool) -> dict[str, Any]:
    result = {name: getattr(hit, name) for name in ("id", "question", "answer", "category", "score")}
    if explain:
        # Labelled queries are other customers' words, so they stay on the server.
        result["matches"] = [vars(match) for match in hit.matches if match.field != "phrasing"]
    return result


def _json(content: dict[str, Any], status: int = 200) -> Response:
    body = json.dumps(content, ensure_ascii=False).encode(errors="replace")  # a lone surrogate has no UTF-8
    return Response(body, status, media_type="application/json")


async def _invalid(request: Request, error: Exception) -> Response:
    assert isinstance(error, RequestValidationError)
    faults = error.errors()
    if any(fault["type"] == "json_invalid" or fault["loc"] == ("body",) for fault in faults):
        reason = 'Send a JSON object such as {"query": "..."}, with Content-Type: application/json.'
    else:
        reason = " ".join(f"{fault['loc'][-1]}: {fault['msg']}." for fault in faults)
    return _json({"detail": reason}, 422)


def _has_key(request: Request, settings: Settings) -> bool:
    if not settings.api_key:
        return True
    scheme, _, token = request.headers.get("authorization", "").partition(" ")
    given = request.headers.get("x-api-key") or (token if scheme.lower() == "bearer" else "")
    return secrets.compare_digest(given.encode(), settings.api_key.encode())


def _require_key(request: Request, settings: Settings) -> None:
    if not _has_key(request, settings):
        raise HTTPException(401, "Send the API key in the X-API-Key header.", {"WWW-Authenticate": "Bearer"})


def _refusals(settings: Settings, *statuses: int) -> dict[str, Any]:
    """How OpenAPI describes a route that may need the key."""
    listed = (*statuses, 401) if settings.api_key else statuses
    return {
        "responses": {status: {"model": schema.Problem} for status in listed},
        "openapi_extra": {"security": [{"key": []}]} if settings.api_key else None,
    }
