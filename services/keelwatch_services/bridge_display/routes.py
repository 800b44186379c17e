"""The page's routes."""

import asyncio
import zlib
from collections.abc import AsyncIterator
from contextlib import aclosing
from pathlib import Path
from typing import Any

from pydantic import TypeAdapter, ValidationError
from pydantic_core import to_json
from starlette.applications import Starlette
from starlette.exceptions import HTTPException
from starlette.requests import ClientDisconnect, Request
from starlette.responses import (
    FileResponse,
    JSONResponse,
    PlainTextResponse,
    Response,
    StreamingResponse,
)
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles
from starlette.types import Scope

from keelwatch.errors import InputError
from keelwatch.paperwork import MEDIA_TYPES, render
from keelwatch.ship import Ship
from keelwatch_contracts.alarms import LONGEST_SHELF_S, SHORTEST_SHELF_S, AlarmCommand, ShelfCommand
from keelwatch_contracts.base import first_fault
from keelwatch_runtime.bus import Bus, BusError
from keelwatch_runtime.clock import Clock
from keelwatch_runtime.entry_journal import as_confirmed
from keelwatch_runtime.form import FieldError, Fields
from keelwatch_runtime.plugins import is_desk
from keelwatch_runtime.report import USUAL_DAYS
from keelwatch_services.bridge_display.actions import OperatorActions
from keelwatch_services.bridge_display.authenticator import Authenticator
from keelwatch_services.bridge_display.contents import PageContents
from keelwatch_services.bridge_display.feed import Feed
from keelwatch_services.bridge_display.fonts import font_files
from keelwatch_services.bridge_display.guard import REPORT_POLICY
from keelwatch_services.bridge_display.questions import Question
from keelwatch_services.bridge_display.report_palette import in_palette

_PAGE = Path(__file__).with_name("page")
_SERVED = {".js", ".css", ".html", ".svg", ".png", ".woff2"}
_MOST_BYTES = 256 * 1024


class _ViewFiles(StaticFiles):
    """A view's folder may also hold its Python, which is no business of a browser."""

    async def get_response(self, path: str, scope: Scope) -> Response:
        if Path(path).suffix not in _SERVED:
            raise HTTPException(404)
        return await super().get_response(path, scope)


class Routes:
    """Anyone who can reach the page may look. Only an operator may act."""

    def __init__(
        self,
        ship: Ship,
        clock: Clock,
        bus: Bus,
        contents: PageContents,
        feed: Feed,
        authenticator: Authenticator,
    ) -> None:
        self._ship, self._clock, self._bus = ship, clock, bus
        self._contents, self._feed, self._authenticator = contents, feed, authenticator
        self._actions = OperatorActions(bus, clock)
        self._texts = TypeAdapter(dict[str, str])
        self._object = TypeAdapter(dict[str, Any])
        self._questions = {name: Question(bus, each) for name, each in contents.questions.items()}
        self._fonts = font_files()
        folders = _PAGE, *(view.folder for view in contents.views.values())
        files = sorted(p for folder in folders for p in folder.rglob("*") if p.suffix in _SERVED)
        self._description = contents.description() | {
            "demo": authenticator.demo,
            "guest": authenticator.guest and authenticator.guest.name,
            "desk": is_desk(),
            # An open page reloads itself when this, or anything else here, has changed.
            "edition": zlib.crc32(b"".join(map(Path.read_bytes, files))),
        }

    def app(self) -> Starlette:
        routes = [
            Route("/api/live", self._live),
            Route("/api/history", self._history),
            Route("/api/operator", self._whoami),
            Route("/api/sign-in", self._sign_in, methods=["POST"]),
            Route("/api/sign-out", self._sign_out, methods=["POST"]),
            Route("/api/alarms", self._command, methods=["POST"]),
            Route("/api/shelf", self._shelve, methods=["POST"]),
            Route("/api/forms/{name}", self._enter, methods=["POST"]),
            Route("/api/questions/{name}", self._ask, methods=["POST"]),
            Route("/reports/{name}.{format}", self._report),
            Route("/fonts/{name}.ttf", self._font),
            *(
                Mount(f"/views/{name}", _ViewFiles(directory=view.folder))
                for name, view in self._contents.views.items()
            ),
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
        return JSONResponse({"lines": await self._actions.history()})

    async def _whoami(self, request: Request) -> Response:
        return JSONResponse(
            {
                "operator": self._authenticator.sign_ins.operator(_token(request)),
                "anyone": bool(self._authenticator.operators()),
                "problem": self._authenticator.problem,
            }
        )

    async def _sign_in(self, request: Request) -> Response:
        typed = await self._typed(request)
        token, warnings = await self._authenticator.sign_in(
            typed.get("name", ""), typed.get("password", "")
        )
        operator = self._authenticator.sign_ins.operator(token)
        return JSONResponse({"token": token, "operator": operator, "warnings": warnings})

    async def _sign_out(self, request: Request) -> Response:
        if self._authenticator.sign_ins.operator(token := _token(request)):
            await self._authenticator.sign_out(token)
        return JSONResponse({})

    async def _command(self, request: Request) -> Response:
        stamp: dict[str, Any] = {"operator": self._operator(request), "time": self._clock.now()}
        command = AlarmCommand.model_validate(await self._typed(request) | stamp)
        return JSONResponse({"warnings": await self._actions.command(command)})

    async def _shelve(self, request: Request) -> Response:
        operator = self._operator(request)
        form = Fields(await self._typed(request), self._ship, operator, self._clock.now())
        order: dict[str, Any] = {**form.typed, "operator": operator, "time": form.time}
        if form.raw("action") == "shelve":
            order |= {"reason": form.text("reason"), "for_s": 3600 * form.number("hours")}
            if not SHORTEST_SHELF_S <= order["for_s"] <= LONGEST_SHELF_S:
                raise form.error("hours", f"give 1 minute to {LONGEST_SHELF_S / 3600:g} hours.")
        warnings = await self._actions.command(ShelfCommand.model_validate(order))
        return JSONResponse({"warnings": warnings})

    async def _enter(self, request: Request) -> Response:
        operator = self._operator(request)
        if (form := self._contents.forms.get(request.path_params["name"])) is None:
            raise HTTPException(404, "there is no such form. Reload the page.")
        typed = await self._typed(request)
        entries = form(Fields(typed, self._ship, operator, self._clock.now()))
        preview = await self._actions.preview(entries)
        if preview.questions and typed.get("confirmed") != "yes":
            asked = {"questions": preview.questions, "changes": preview.changes}
            refusal = f"Nothing is entered yet. {' '.join(preview.questions)}"
            return JSONResponse({"refusal": refusal, **asked}, 409)
        journalled = [as_confirmed(entry) for entry in entries] if preview.questions else entries
        warnings = await self._actions.enter(journalled, operator)
        done = [entry.text for entry in entries]
        return JSONResponse({"done": done, "changes": preview.changes, "warnings": warnings})

    async def _ask(self, request: Request) -> Response:
        if (question := self._questions.get(request.path_params["name"])) is None:
            raise HTTPException(404, "there is no such question. Reload the page.")
        async with question.place_in_line():
            asked = self._object.validate_json(await _body(request)) | {"time": self._clock.now()}
            reply = await question.ask(question.request.message.model_validate(asked))
        return Response(reply, media_type="application/json")

    async def _report(self, request: Request) -> Response:
        name, format = request.path_params["name"], request.path_params["format"]
        if (report := self._contents.reports.get(name)) is None or format not in MEDIA_TYPES:
            return PlainTextResponse("There is no such report.", 404)
        try:
            if report.gather_one and (key := request.query_params.get("of")):
                document = await report.gather_one(self._bus, self._ship, self._clock, key)
            else:
                document = await report.gather(self._bus, self._ship, self._clock, USUAL_DAYS)
            content = await asyncio.to_thread(render, document, format)
        except (InputError, BusError) as error:
            return PlainTextResponse(f"{report.title}: {error}", 503)
        headers = {"Content-Security-Policy": REPORT_POLICY}
        if format == "html":
            content = in_palette(content, request.query_params.get("palette"))
        else:
            file_name = f"{self._ship.id}-{name}-{self._clock.now():%Y%m%d-%H%M}.{format}"
            headers["Content-Disposition"] = f'attachment; filename="{file_name}"'
        return Response(content, media_type=MEDIA_TYPES[format], headers=headers)

    async def _font(self, request: Request) -> Response:
        if (path := self._fonts.get(request.path_params["name"])) is None:
            raise HTTPException(404, "there is no such font.")
        return FileResponse(path, media_type="font/ttf", headers={"Cache-Control": "max-age=86400"})

    def _operator(self, request: Request) -> str:
        if (operator := self._authenticator.sign_ins.operator(_token(request))) is None:
            raise HTTPException(401, "sign in first.")
        return operator

    async def _typed(self, request: Request) -> dict[str, str]:
        return self._texts.validate_json(await _body(request))


async def _body(request: Request) -> bytes:
    body = b""
    async for piece in request.stream():
        if len(body := body + piece) > _MOST_BYTES:
            raise HTTPException(413, "that is too much to send at once.")
    return body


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
