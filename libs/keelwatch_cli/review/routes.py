"""What the page can ask for. Each change is answered with the whole new state."""

import asyncio
import json
import re
from collections.abc import Callable
from pathlib import Path
from typing import Any, Literal

from pydantic import Field
from starlette.applications import Starlette
from starlette.requests import Request
from starlette.responses import JSONResponse, PlainTextResponse, Response
from starlette.routing import Mount, Route
from starlette.staticfiles import StaticFiles

from keelwatch.commissioning.review.overview import VOCABULARY, overview
from keelwatch.commissioning.review.pasted import tank_of, typed
from keelwatch.commissioning.review.session import BOOK_FOLDER, Review, Scope
from keelwatch.commissioning.review.settings_file import PARTICULARS
from keelwatch.commissioning.review.table_view import table_view
from keelwatch.errors import InputError, check_choice
from keelwatch.settings import Settings, validate
from keelwatch.tables.limits import MAX_BYTES
from keelwatch_cli.review import commands

_FILE_NAME = re.compile(r'[^\x00-\x1f/\\:*?"<>|.~][^\x00-\x1f/\\:*?"<>|]{0,119}')


class Asked(Settings):
    do: Literal[
        "look", "choose", "correct", "undo", "particulars", "tank", "paste", "open", "write"
    ]
    part: str | None = None  # the one on the screen
    row: int | None = None  # to be shown
    scope: Scope = "table"
    search: str = ""
    said: dict[str, Any] = Field(default_factory=dict)  # keys of a `TableChoice`
    fields: dict[str, str] = Field(default_factory=dict)  # of a form
    line: int = 0
    column: int | None = None
    text: str = ""


def application(review: Review, scratch: Path) -> Starlette:
    one_at_a_time = asyncio.Lock()
    folders = {
        "book": review.ship.folder / BOOK_FOLDER,
        "condition": review.ship.folder / "conditions",
        "map": scratch / "maps",
    }

    async def in_turn(work: Callable[..., Any], *given: Any) -> Response:
        async with one_at_a_time:
            return JSONResponse(await asyncio.to_thread(work, *given))

    async def act(request: Request) -> Response:
        return await in_turn(_act, review, validate(await _json(request), Asked, "the request"))

    async def upload(request: Request) -> Response:
        check_choice("the kind of file", kind := request.path_params["kind"], folders)
        path = folders[kind] / _file_name(request.query_params.get("name", ""))
        return await in_turn(_keep, path, await _body(request), kind)

    async def run(request: Request) -> Response:
        asked = validate(await _json(request), commands.Command, "the request")
        map_path = folders["map"] / _file_name(asked.file) if asked.file else None
        return await in_turn(commands.run, asked, review.ship.folder, map_path)

    def refuse(_: Request, error: Exception) -> Response:
        return PlainTextResponse(str(error), 422)

    routes = [
        Route("/api/act", act, methods=["POST"]),
        Route("/api/files/{kind}", upload, methods=["POST"]),
        Route("/api/run", run, methods=["POST"]),
        Mount("/", StaticFiles(packages=[(__package__, "page")], html=True)),
    ]
    return Starlette(routes=routes, exception_handlers={InputError: refuse})


def _act(review: Review, asked: Asked) -> dict[str, Any]:
    done = _change(review, asked)
    parts = review.book.parts
    shown = next((part for part in parts if part.id == asked.part), None)
    shown = shown or next(iter(review.book.with_outcome("refused") or parts), None)
    table = table_view(shown, review.ship.particulars, asked.row) if shown else None
    return {**overview(review), "table": table, "done": done, "vocabulary": VOCABULARY}


def _change(review: Review, asked: Asked) -> str | None:
    """Returns what was done, where the page would not show it."""
    match asked.do:
        case "choose":
            review.choose(asked.part or "", asked.scope, asked.search, asked.said)
        case "correct":
            review.correct(asked.part or "", asked.line, asked.column, asked.text)
        case "undo":
            review.undo()
        case "particulars":
            given = ((each, asked.fields.get(each.key, "").strip()) for each in PARTICULARS)
            review.set_particulars(
                {p.key: typed(p.label, p.key, text) for p, text in given if text}
            )
            return "Saved the particulars."
        case "tank":
            review.describe([tank_of(asked.fields, review.ship.particulars)])
        case "paste":
            return review.paste(asked.text)
        case "open":
            review.open_added_files()
        case "write":
            return review.write()
    return None


def _file_name(name: str) -> str:
    if not _FILE_NAME.fullmatch(name):
        raise InputError(f"'{name[:80]}' cannot be a file's name here. Rename the file.")
    return name


def _keep(path: Path, data: bytes, kind: str) -> dict[str, str]:
    """A file of the ship's is never replaced by another."""
    if kind == "condition" and path.suffix != ".toml":
        raise InputError(f"{path.name} is no condition. Give a file that ends in .toml.")
    try:
        if kind != "map" and path.exists() and path.read_bytes() != data:
            raise InputError(f"The ship already has another {path.name}. Rename the new file.")
        path.parent.mkdir(exist_ok=True)
        draft = path.with_name(f".{path.name}.new")
        draft.write_bytes(data)
        draft.replace(path)
    except OSError as error:
        raise InputError(f"{path}: {error.strerror}. Check the disk and the folder.") from error
    return {"name": path.name}


async def _body(request: Request) -> bytes:
    data = bytearray()
    async for chunk in request.stream():
        data += chunk
        if len(data) > MAX_BYTES:
            raise InputError(f"It is larger than {MAX_BYTES // 2**20} MB. Split it into parts.")
    return bytes(data)


async def _json(request: Request) -> dict[str, Any]:
    try:
        given = json.loads(await _body(request))
    except (ValueError, RecursionError):
        given = None
    if not isinstance(given, dict):
        raise InputError("The request is no JSON object. Load the page again.")
    return given
