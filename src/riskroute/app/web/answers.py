"""Turns a plain function into an endpoint: JSON in and out, and failures as messages."""

import json
import logging
import math
from collections.abc import AsyncIterator, Awaitable, Callable
from typing import Any

from starlette.concurrency import run_in_threadpool
from starlette.requests import ClientDisconnect, Request
from starlette.responses import Response

from riskroute.app.session import Session
from riskroute.app.web.guard import MARK
from riskroute.app.work.draft import Table
from riskroute.app.work.reading import explained
from riskroute.app.work.refusal import RefusalError
from riskroute.files.inputs import confined_to
from riskroute.runtime.errors import InputError, collected_warnings

MAX_REQUEST_BYTES = 10_000_000
DEEPEST = 12

Endpoint = Callable[[Request], Awaitable[Response]]
Handler = Callable[[Request, Table], Any]


def endpoint(session: Session, handler: Handler) -> Endpoint:
    """The handler runs in a thread, and gives a response or something for JSON."""

    def work(request: Request, content: bytes) -> Response:
        with confined_to(session.folder.root), collected_warnings():
            answer = handler(request, _parsed(content))
        return answer if isinstance(answer, Response) else as_json(answer)

    async def answer(request: Request) -> Response:
        refusal = RefusalError(f"a request has at most {MAX_REQUEST_BYTES // 10**6} MB", 413)
        chunks = [own async for own in body_of(request, MAX_REQUEST_BYTES, refusal)]
        return await run_in_threadpool(work, request, b"".join(chunks))

    return explaining(session, answer)


def explaining(session: Session, answer: Endpoint) -> Endpoint:
    async def explain(request: Request) -> Response:
        try:
            return await answer(request)
        except ClientDisconnect:
            return Response(status_code=400)
        except Exception as error:
            fault, status = session.fault(explained(error)), 400
            if isinstance(error, RefusalError):
                fault, status = fault | error.facts, error.status
            elif not isinstance(error, InputError | OSError | MemoryError):
                logging.getLogger("riskroute").error(f"{request.url.path!r}: {fault['message']}")
                status = 500
            # A browser logs every status of 400 or more as a fault of the page.
            is_quiet = request.headers.get(MARK) == "quiet" and status < 500
            return as_json({"error": fault, "refused": status}, 200 if is_quiet else status)

    return explain


def as_json(content: Any, status: int = 200) -> Response:
    text = json.dumps(content, allow_nan=False, separators=(",", ":"))
    return Response(text, status, media_type="application/json")


async def body_of(request: Request, most: int, refusal: RefusalError) -> AsyncIterator[bytes]:
    """Refused before any is read, if it states its length."""
    if int(request.headers.get("content-length", 0)) > most:
        raise refusal
    async for chunk in request.stream():
        if (most := most - len(chunk)) < 0:
            raise refusal
        yield chunk


def _parsed(content: bytes) -> Table:
    try:
        request = json.loads(content or "{}")
        _check(request, 0)
    except (ValueError, RecursionError, OverflowError):
        request = None
    if not isinstance(request, dict):
        raise RefusalError("a request must be a JSON object, with plain numbers and text")
    return request


def _check(value: Any, depth: int) -> None:
    """Python takes NaN, and half a character, which no file could then hold."""
    if depth > DEEPEST or (isinstance(value, int | float) and not math.isfinite(value)):
        raise ValueError
    if isinstance(value, str):
        value.encode()
    elif isinstance(value, list | dict):
        for own in [*value, *value.values()] if isinstance(value, dict) else value:
            _check(own, depth + 1)
