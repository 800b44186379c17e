"""TOML files read into strict models, with errors that name the place and the cure."""

import unicodedata
from collections.abc import Iterator, Mapping
from pathlib import Path
from typing import Annotated, Any, TypeVar, get_args

from pydantic import AfterValidator, BaseModel, ConfigDict, Field, ValidationError
from pydantic_core import ErrorDetails

from keelwatch.errors import InputError, suggest
from keelwatch.toml_text import read_toml

_MOST_PROBLEMS = 100


class SettingsError(InputError):
    """Its message is the first problem. `ship check` shows them all."""

    def __init__(self, *problems: str) -> None:
        super().__init__(problems[0])
        self.problems = problems


class Settings(BaseModel):
    """A table of a TOML file. An unknown key is an error."""

    model_config = ConfigDict(frozen=True, extra="forbid", allow_inf_nan=False, defer_build=True)


def _known_format(number: int) -> int:
    if number != 1:
        raise ValueError(f"this Keelwatch reads format 1, not {number}. Upgrade Keelwatch")
    return number


def _printable(text: str) -> str:
    text = text.replace("\N{NO-BREAK SPACE}", " ")
    if not text.strip() or any(unicodedata.category(each) in ("Cc", "Zl", "Zp") for each in text):
        raise ValueError("must be one line of text, not empty")
    return text.strip()


Format = Annotated[int, AfterValidator(_known_format)]
Name = Annotated[str, Field(max_length=80, coerce_numbers_to_str=True), AfterValidator(_printable)]
Positive = Annotated[float, Field(gt=0)]

S = TypeVar("S", bound=BaseModel)


def read_settings(path: Path, model: type[S]) -> S:
    return validate(read_toml(path), model, str(path))


def read_optional_settings(path: Path, model: type[S]) -> S:
    """As `read_settings`, with the model's defaults if there is no such file."""
    return read_settings(path, model) if path.exists() else model()


def validate(data: Mapping[str, Any], model: type[S], where: str) -> S:
    try:
        return model.model_validate(data)
    except ValidationError as error:
        # A misspelt key also leaves a key missing; the misspelling is the better lead.
        details = sorted(error.errors(), key=lambda detail: detail["type"] != "extra_forbidden")
        problems = [
            f"{where}{_place(data, detail)}: {_cure(model, detail)}"
            for detail in details[:_MOST_PROBLEMS]
        ]
        raise SettingsError(*problems) from error


def repeated(names: list[str]) -> str | None:
    """The first name that comes twice."""
    seen: set[str] = set()
    for name in names:
        if name in seen:
            return name
        seen.add(name)
    return None


def _place(data: Any, detail: ErrorDetails) -> str:
    """The path to the fault, naming list items by their ids as people would."""
    place = ""
    for step in detail["loc"]:
        if isinstance(data, list) and isinstance(step, int) and step < len(data):
            data = data[step]
            keys = ("id", "signal", "tank", "name") if isinstance(data, dict) else ()
            label = next((data[key] for key in keys if key in data), None)
            place += f" number {step + 1}" if label is None else f" '{label}'"
        elif isinstance(data, dict) and step in data:
            data = data[step]
            place += f", {step}"
    return place


def _cure(model: type[BaseModel], detail: ErrorDetails) -> str:
    key = str(detail["loc"][-1]) if detail["loc"] else ""
    match detail["type"]:
        case "extra_forbidden":
            return f"unknown key. {suggest(key, _keys_at(model, detail['loc'][:-1]))}"
        case "missing":
            return f"'{key}' is missing. Add it."
        case "value_error":
            return detail["msg"].removeprefix("Value error, ").rstrip(".") + "."
        case _:
            found = "" if isinstance(detail["input"], dict) else f", not {detail['input']!r}"
            return f"{detail['msg'].replace('Input should', 'should')}{found}."


def _keys_at(model: type[BaseModel], path: tuple[int | str, ...]) -> list[str]:
    models = [model]
    for step in path:
        fields = [each.model_fields[step] for each in models if step in each.model_fields]
        models = [inner for field in fields for inner in _models_in(field.annotation)] or models
    return [field.alias or key for each in models for key, field in each.model_fields.items()]


def _models_in(annotation: Any) -> Iterator[type[BaseModel]]:
    if arguments := get_args(annotation):
        for argument in arguments:
            yield from _models_in(argument)
    elif isinstance(annotation, type) and issubclass(annotation, BaseModel):
        yield annotation
