"""The page's routes."""

import asyncio
import zlib
from collections.abc import AsyncIterator, Collection
from contextlib import aclosing
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import JSONResponse, PlainTextResponse, Response, StreamingResponse
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from keelwatch.errors import InputError
from keelwatch.paperwork import MEDIA_TYPES, render
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import AlarmCommand
from keelwatch_contracts.base import first_fault
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.reports import REPORTS, gather
from keelwatch_services.bridge_display.desk import Desk
from keelwatch_services.bridge_display.door import Door
from keelwatch_services.bridge_display.feed import Feed
from keelwatch_services.bridge_display.forms import FORMS
from keelwatch_services.bridge_display.forms.fields import FieldError, Fields
from keelwatch_services.bridge_display.guard import REPORT_POLICY
from keelwatch_services.bridge_display.layout import describe

_PAGE = Path(__file__).with_name("page")
_MOST_BYTES = 256 * 1024


class Web:
    """Anyone who can reach the page may look. Only an operator may act."""

    def __init__(
        self, ship: Ship, clock: Clock, bus: Bus, services: Collection[str], feed: Feed, door: Door
    ) -> None:
        self._ship, self._clock, self._bus, self._feed, self._door = ship, clock, bus, feed, door
        self._desk = Desk(bus, clock)
        self._texts = TypeAdapter(dict[str, str])
        self._reports = {
            name: report for name, report in REPORTS.items() if report.service in services
        }
        self._description = describe(ship, services) | {
            "demo": door.demo,
            "reports": [
                {"name": name, "title": report.title, "formats": sorted(MEDIA_TYPES)}
                for name, report in self._reports.items()
            ],
            # An open page reloads itself when this, or anything else here, has changed.
            "edition": zlib.crc32(b"".join(map(Path.read_bytes, sorted(_PAGE.rglob("*.*"))))),
        }

    def app(self) -> Starlette:
        routes = [
            Route("/api/live", self._live),
            Route("/api/history", self._history),
            Route("/api/operator", self._whoami),
            Route("/api/sign-in", self._sign_in, methods=["POST"]),
            Route("/api/sign-out", self._sign_out, methods=["POST"]),
            Route("/api/alarms", self._command, methods=["POST"]),
            Route("/api/forms/{name}", self._enter, methods=["POST"]),
            Route("/reports/{name}.{format}", self._report),
            Mount("/", StaticFiles(directory=_PAGE, html=True)),
        ]
        errors = (InputError, BusError, ValidationError, HTTPException, ClientDisconnect)
        return Starlette(routes=routes, exception_handlers=dict.fromkeys(errors, _refuse))

    async def _live(self, _: Request) -> Response:
        async def events() -> AsyncIterator[bytes]:
            yield b"event: ship\ndata: " + to_json(self._description) + b"\n\n"
            async with aclosing(self._feed.frames()) as frames:
                async for frame in frames:
                    yield b"data: " + frame + b"\n\n"

        headers = {"Cache-Control": "no-store", "X-Accel-Buffering": "no"}
        return StreamingResponse(events(), media_type="text/event-stream", headers=headers)

    async def _history(self, _: Request) -> Response:
        return JSONResponse({"lines": await self._desk.history()})

    async def _whoami(self, request: Request) -> Response:
        return JSONResponse(
            {
                "operator": self._door.sign_ins.operator(_token(request)),
                "anyone": bool(self._door.operators()),
                "problem": self._door.problem,
            }
        )

    async def _sign_in(self, request: Request) -> Response:
        typed = await self._typed(request)
        token, warnings = await self._door.sign_in(typed.get("name", ""), typed.get("password", ""))
        operator = self._door.sign_ins.operator(token)
        return JSONResponse({"token": token, "operator": operator, "warnings": warnings})

    async def _sign_out(self, request: Request) -> Response:
        if self._door.sign_ins.operator(token := _token(request)):
            await self._door.sign_out(token)
        return JSONResponse({})

    async def _command(self, request: Request) -> Response:
        stamp: dict[str, Any] = {"operator": self._operator(request), "time": self._clock.now()}
        command = AlarmCommand.model_validate(await self._typed(request) | stamp)
        return JSONResponse({"warnings": await self._desk.command(command)})

    async def _enter(self, request: Request) -> Response:
        operator = self._operator(request)
        if (form := FORMS.get(request.path_params["name"])) is None:
            raise HTTPException(404, "there is no such form. Reload the page.")
        entries = form(Fields(await self._typed(request), self._ship, operator, self._clock.now()))
        warnings = await self._desk.enter(entries, operator)
        return JSONResponse({"done": [entry.text for entry in entries], "warnings": warnings})

    async def _report(self, request: Request) -> Response:
        name, format = request.path_params["name"], request.path_params["format"]
        if (report := self._reports.get(name)) is None or format not in MEDIA_TYPES:
            return PlainTextResponse("There is no such report.", 404)
        try:
            document = await gather(name, self._bus, self._ship, self._clock)
            content = await asyncio.to_thread(render, document, format)
        except (InputError, BusError) as error:
            return PlainTextResponse(f"{report.title}: {error}", 503)
        headers = {"Content-Security-Policy": REPORT_POLICY}
        if format != "html":
            file_name = f"{self._ship.id}-{name}-{self._clock.now():%Y%m%d-%H%M}.{format}"
            headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
        return Response(content, media_type=MEDIA_TYPES[format], headers=headers)

    def _operator(self, request: Request) -> str:
        if (operator := self._door.sign_ins.operator(_token(request))) is None:
            raise HTTPException(401, "sign in first.")
        return operator

    async def _typed(self, request: Request) -> dict[str, str]:
        body = b""
        async for piece in request.stream():
            if len(body := body + piece) > _MOST_BYTES:
                raise HTTPException(413, "that is too much for one form.")
        return self._texts.validate_json(body)


def _token(request: Request) -> str:
    return request.headers.get("authorization", "").removeprefix("Bearer ")


async def _refuse(_: Request, error: Exception) -> Response:
    match error:
        case HTTPException():
            return JSONResponse({"refusal": error.detail}, error.status_code)
        case FieldError():
            return JSONResponse({"refusal": str(error), "field": error.field}, 400)
        case ValidationError():
            return JSONResponse({"refusal": first_fault(error)}, 400)
    return JSONResponse({"refusal": str(error)}, 503 if isinstance(error, BusError) else 400)
