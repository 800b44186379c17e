"""Writes docs/asyncapi.json from the contracts, unless they break what it already promises.

With no arguments it covers every contract. With module names, only theirs.
"""

import inspect
import json
import re
import sys
from importlib.metadata import version
from pathlib import Path

from pydantic.json_schema import models_json_schema

from keelwatch_contracts import base
from keelwatch_contracts.catalogue import catalogue
from keelwatch_contracts.fleet import FLEET_STREAM, SHORE_TOPICS

PAGE = Path(__file__).parents[2] / "docs/asyncapi.json"
_SCHEMAS = "#/components/schemas/"
_PROSE = ("title", "description")
_PARAMETERS = {"ship": "The ship's id.", "publisher": "The service's name."}
_SERVERS = {
    "ship": {"host": "ship:4222", "protocol": "nats", "description": "See 'keelwatch status'."},
    "hub": {
        "host": "hub:4222",
        "protocol": "nats",
        "description": f"Over TLS. Read the JetStream stream {FLEET_STREAM}.",
    },
}


def document(contracts):
    models = {each.message for each in contracts}
    models |= {each.reply for each in contracts if isinstance(each, base.Request)}
    references, definitions = models_json_schema(
        [(model, "validation") for model in sorted(models, key=str)],
        ref_template=_SCHEMAS + "{model}",
    )
    channels, operations = {}, {}

    def channel(key, address, model, server):
        names = re.findall(r"{(\w+)}", address or "")
        channels[key] = {
            "address": address,
            "servers": [{"$ref": f"#/servers/{server}"}],
            "messages": {model.__name__: {"payload": references[model, "validation"]}},
        } | ({"parameters": {n: {"description": _PARAMETERS[n]} for n in names}} if names else {})
        return {"channel": {"$ref": f"#/channels/{key}"}}

    for each in contracts:
        if isinstance(each, base.Document):
            key, address = f"stored.{each.name}", f"$KV.{each.bucket('{ship}')}.current"
        else:
            address = each.subject("{ship}").replace("*", "{publisher}")
            key = address.removeprefix("keelwatch.{ship}.").removesuffix(".{publisher}")
        server = "hub" if each in SHORE_TOPICS else "ship"
        operations[key] = {"action": "send"} | channel(key, address, each.message, server)
        if isinstance(each, base.Request):
            reply = channel(f"reply.{each.name}", None, each.reply, server)
            operations[key] |= {"action": "receive", "reply": reply}
    rule = inspect.getdoc(base).partition("\n\n")[2].replace("\n", " ")
    return {
        "asyncapi": "3.0.0",
        "info": {"title": "Keelwatch", "version": version("keelwatch"), "description": rule},
        "defaultContentType": "application/json",
        "servers": _SERVERS,
        "channels": channels,
        "operations": operations,
        "components": {"schemas": _as_draft_7(definitions["$defs"])},
    }


def _as_draft_7(schema):
    """AsyncAPI's schemas are of draft 7, which spells a tuple differently."""
    return json.loads(json.dumps(schema).replace('"prefixItems":', '"items":'))


def breaks(old, new):
    """Each way in which `new` breaks a program, or stored data, that was made for `old`."""

    def schema(page, node):
        name = node.get("$ref", "").removeprefix(_SCHEMAS)
        found = page["components"]["schemas"].get(name, {}) | node
        return {key: value for key, value in found.items() if key not in (*_PROSE, "$ref")}

    def compare(place, before, after):
        before, after = schema(old, before), schema(new, after)
        for name in sorted(set(after.pop("required", ())) - set(before.pop("required", ()))):
            yield f"{place}.{name}: newly required"
        fields = after.pop("properties", {})
        for name, field in before.pop("properties", {}).items():
            if name in fields:
                yield from compare(f"{place}.{name}", field, fields[name])
            else:
                yield f"{place}.{name}: removed"
        for key in sorted(before.keys() | after.keys()):
            inner = _subschemas(key, before.get(key)), _subschemas(key, after.get(key))
            if inner[0] and len(inner[0]) == len(inner[1]):
                for pair in zip(*inner, strict=True):
                    yield from compare(place, *pair)
            elif before.get(key) != after.get(key):
                yield f"{place}: {key} was {before.get(key)}, and is {after.get(key)}"

    found = []
    for key, before in old["channels"].items():
        after = new["channels"].get(key)
        if after is None or after["address"] != before["address"]:
            found.append(f"{key}: removed")
        else:
            (one,), (other,) = before["messages"].values(), after["messages"].values()
            found += compare(key, one["payload"], other["payload"])
    return found


def _subschemas(key, value):
    if key not in ("anyOf", "oneOf", "items", "additionalProperties", "propertyNames"):
        return []
    return [value] if isinstance(value, dict) else value if isinstance(value, list) else []


if __name__ == "__main__":
    modules = [f"keelwatch_contracts.{name}" for name in sys.argv[1:]]
    page = document([c for c in catalogue() if not modules or c.message.__module__ in modules])
    if PAGE.exists() and (found := breaks(json.loads(PAGE.read_text()), page)):
        sys.exit("\n".join([*found, "Not written. Only add fields, and give each a default."]))
    PAGE.write_text(json.dumps(page, indent=1, ensure_ascii=False) + "\n")
