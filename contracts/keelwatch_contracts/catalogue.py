"""Every contract there is, found by walking this package."""

import pkgutil
from importlib import import_module
from typing import Any

import keelwatch_contracts
from keelwatch_contracts.base import Document, Request, Topic

Contract = Topic[Any] | Request[Any, Any] | Document[Any]


def catalogue() -> list[Contract]:
    """The topics, requests and stored documents, each once, by name."""
    found: set[Contract] = set()
    for module in pkgutil.walk_packages(keelwatch_contracts.__path__, "keelwatch_contracts."):
        members = vars(import_module(module.name)).values()
        found.update(each for each in members if isinstance(each, Topic | Request | Document))
    return sorted(found, key=lambda each: (each.name, type(each).__name__))
