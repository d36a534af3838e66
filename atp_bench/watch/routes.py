"""What the page may ask of its server."""

from collections.abc import AsyncIterator
from pathlib import Path
from typing import Final

from starlette.applications import Starlette
from starlette.concurrency import run_in_threadpool
from starlette.exceptions import HTTPException
from starlette.requests import Request
from starlette.responses import FileResponse, JSONResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import ASGIApp

from atp_bench import report
from atp_bench.watch.guard import Guard
from atp_bench.watch.pace import PACES
from atp_bench.watch.watcher import Watcher
from net.topology import MAX_TRAINS, train_name

_TRAINS: Final = {train_name(number): number for number in range(1, MAX_TRAINS + 1)}
_STATIC: Final = Path(__file__).with_name("static")
_REPORT_STYLE: Final = Path(report.__file__).with_name("templates") / "style.css"


def application(watcher: Watcher, token: str) -> ASGIApp:
    """Every path begins with the token, so the page's relative addresses carry it."""

    async def events() -> AsyncIterator[str]:
        async for view in watcher.feed.follow():
            yield f"data: {view}\n\n"

    async def views(request: Request) -> Response:
        return StreamingResponse(events(), media_type="text/event-stream")

    async def act(request: Request) -> Response:
        return JSONResponse(await run_in_threadpool(watcher.act, await _text(request, "action")))

    async def set_pace(request: Request) -> Response:
        if (pace := await _text(request, "pace")) not in PACES:
            raise HTTPException(400, f"the paces are {', '.join(PACES)}")
        watcher.pacer.pace = pace
        return JSONResponse({"pace": pace})

    async def choose_train(request: Request) -> Response:
        if (name := await _text(request, "train")) not in _TRAINS:
            raise HTTPException(400, f"a train is named t1 to {train_name(MAX_TRAINS)}")
        watcher.train = _TRAINS[name]
        return JSONResponse({"train": name})

    routes = [
        Route("/views", views),
        Route("/action", act, methods=["POST"]),
        Route("/pace", set_pace, methods=["POST"]),
        Route("/train", choose_train, methods=["POST"]),
        Route("/report.css", lambda request: FileResponse(_REPORT_STYLE)),
        Mount("/", StaticFiles(directory=_STATIC, html=True)),
    ]
    return Guard(Starlette(routes=[Mount(f"/{token}", routes=routes)]), token)


async def _text(request: Request, field: str) -> str:
    try:
        body = await request.json()
    except (ValueError, RecursionError):
        body = None
    text = body.get(field) if isinstance(body, dict) else None
    if not isinstance(text, str):
        raise HTTPException(400, f"send a JSON object whose {field!r} is a text")
    return text
