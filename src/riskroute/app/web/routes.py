"""Every address that the app answers."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path

from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import FileResponse, Response
from starlette.routing import Route
from starlette.types import ASGIApp

from riskroute.app.results import Results
from riskroute.app.session import Session
from riskroute.app.tiles.sources import picture_type
from riskroute.app.transfer import uploads
from riskroute.app.transfer.browsing import files_in
from riskroute.app.views.schema import schema
from riskroute.app.web.answers import Handler, as_json, body_of, endpoint, explaining
from riskroute.app.web.guard import Guard
from riskroute.app.work.draft import Table
from riskroute.app.work.refusal import RefusalError, given
from riskroute.report.map.tiles import Background
from riskroute.report.page import bundle

STATIC = Path(__file__).parents[1] / "static"
# Windows may list scripts as plain text, which browsers then refuse.
_TYPES = {
    ".html": "text/html",
    ".js": "text/javascript",
    ".css": "text/css",
    ".svg": "image/svg+xml",
}


def application(session: Session, port: int, backgrounds: Sequence[Background]) -> ASGIApp:
    results = Results(session)

    def stop(*_: object) -> Table:
        session.tasks.stop()
        return session.task_view()

    def download(request: Request, _: Table) -> Response:
        path = results.downloads.fetch(request.path_params["token"], results.version())
        return FileResponse(path, filename=path.name, media_type="application/octet-stream")

    def tile(request: Request, _: Table) -> Response:
        content = session.backgrounds.tile(**request.path_params) or b""
        if (kind := picture_type(content)) is None:
            return Response(status_code=204)
        return Response(content, media_type=kind, headers={"cache-control": "private, max-age=60"})

    async def receive(request: Request) -> Response:
        name = uploads.safe_path(request.path_params["name"])
        with session.uploads.receiving(request.path_params["batch"], name) as file:
            async for chunk in body_of(request, uploads.limit_of(name), uploads.too_large(name)):
                file.write(chunk)
        return as_json({})

    reading: dict[str, Handler] = {
        "/": lambda *_: _static("index.html"),
        "/static/{name:path}": lambda request, _: _static(request.path_params["name"]),
        "/map.js": lambda *_: Response(bundle.script(), media_type=_TYPES[".js"]),
        "/map.css": lambda *_: Response(bundle.style(), media_type=_TYPES[".css"]),
        "/api/schema": lambda *_: schema() | {"backgrounds": backgrounds},
        "/api/state": lambda *_: session.state(),
        "/api/features": lambda *_: session.features(),
        "/api/files": lambda *_: files_in(session.folder),
        "/api/job": lambda request, _: session.news(request.query_params.get("seen", "")),
        "/api/map": lambda *_: results.map_view(),
        "/api/plan": lambda *_: results.plan_view(),
        "/api/odds": lambda *_: results.odds_view(),
        "/api/sweep": lambda *_: results.sweeps.view(),
        "/api/sweep.svg": lambda *_: Response(results.sweeps.plot(), media_type=_TYPES[".svg"]),
        "/downloads/{token}/{name}": download,
        "/tiles/{id}/{zoom:int}/{x:int}/{y:int}": tile,
    }
    changing: dict[str, Handler] = {
        "/api/edit": lambda _, body: session.edit(body),
        "/api/undo": lambda *_: session.step(-1),
        "/api/redo": lambda *_: session.step(1),
        "/api/new": lambda *_: session.new(),
        "/api/open": lambda _, body: session.open(session.folder.path(given(body, "path", str))),
        "/api/save": lambda _, body: session.save(body),
        "/api/uploads/{batch}": lambda own, body: session.upload(own.path_params["batch"], body),
        "/api/backgrounds": lambda _, body: session.background(body),
        "/api/plan": lambda _, body: results.plan(body),
        "/api/sweep": lambda _, body: results.sweeps.start(body),
        "/api/stop": stop,
        "/api/export": lambda _, body: results.export(body),
    }
    routes = [
        Route(path, endpoint(session, handler), methods=[method])
        for method, handlers in (("GET", reading), ("POST", changing))
        for path, handler in handlers.items()
    ]
    upload = explaining(session, receive)
    routes.append(Route("/api/uploads/{batch}/{name:path}", upload, methods=["PUT"]))

    def tile_hosts() -> list[str]:
        sources = (*backgrounds, *session.backgrounds.listed)
        return list(dict.fromkeys(own["host"] for own in sources if "host" in own))

    return Guard(Starlette(routes=routes), port, tile_hosts)


@cache
def _static_files() -> dict[str, Path]:
    return {own.relative_to(STATIC).as_posix(): own for own in STATIC.rglob("*.*")}


def _static(name: str) -> Response:
    if name not in (files := _static_files()):
        raise RefusalError("there is no such file", 404)
    return Response(files[name].read_bytes(), media_type=_TYPES.get(files[name].suffix))
