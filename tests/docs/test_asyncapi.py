import json
from datetime import UTC, datetime
from typing import Literal

import pytest
from jsonschema import Draft7Validator
from pydantic import Field, create_model

from keelwatch_contracts.alarms import ALARM_COMMAND, STORED_ALARMS, AlarmEvent
from keelwatch_contracts.base import Message, Part, Topic
from keelwatch_contracts.catalogue import catalogue
from keelwatch_contracts.fleet import ALARM_BATCHES, AlarmBatch
from keelwatch_contracts.health import HEARTBEATS
from tests.docs.asyncapi import PAGE, breaks, document
from tests.support.fleet import an_alarm


def test_no_contract_breaks_what_is_published():
    assert breaks(json.loads(PAGE.read_text()), document(catalogue())) == []


def test_the_catalogue_finds_each_kind_and_no_two_share_an_address():
    found = catalogue()
    assert {ALARM_COMMAND, STORED_ALARMS, HEARTBEATS, ALARM_BATCHES} <= set(found)
    assert len(document(found)["operations"]) == len(found)


def test_a_real_message_meets_its_published_schema_and_a_wrong_one_does_not():
    page, now = json.loads(PAGE.read_text()), datetime.now(UTC)
    for schema in page["components"]["schemas"].values():
        Draft7Validator.check_schema(schema)
    payload = page["channels"]["fleet.alarms"]["messages"]["AlarmBatch"]["payload"]
    validator = Draft7Validator(payload | {"components": page["components"]})
    event = AlarmEvent(time=now, id="a", sequence=1, change="raised", alarm=an_alarm("1P"))
    batch = AlarmBatch(time=now, items=[event], position=1, gaps=0, missing=0, last_gap=None)
    message = batch.model_dump(mode="json")
    validator.validate(message)
    message["items"][0]["alarm"]["priority"] = "mild"
    assert not validator.is_valid(message)


def page_with(topic="tanks", **changes):
    fields = {"level_m": (float, ...), "kind": (Literal["oil", "water"], "oil")} | changes
    tank = create_model("Tank", __base__=Part, **{k: v for k, v in fields.items() if v})
    message = create_model("Tanks", __base__=Message, tanks=(tuple[tank, ...] | None, ...))
    return document([Topic(topic, message)])


@pytest.mark.parametrize(
    ("change", "said"),
    [
        ({"topic": "levels"}, "tanks: removed"),
        ({"level_m": None}, "tanks.tanks.level_m: removed"),
        ({"mass_t": (float, ...)}, "tanks.tanks.mass_t: newly required"),
        ({"level_m": (str, ...)}, "level_m: type was number, and is string"),
        ({"level_m": (float | None, ...)}, "level_m: anyOf was None"),
        ({"level_m": (float, Field(ge=0))}, "level_m: minimum was None"),
        ({"kind": (Literal["oil", "gas"], "oil")}, "kind: enum was"),
        ({"kind": (Literal["oil", "water"], "water")}, "kind: default was oil"),
        ({"kind": (Literal["oil", "water"], ...)}, "kind: newly required"),
    ],
)
def test_a_breaking_change_is_named(change, said):
    assert said in "\n".join(breaks(page_with(), page_with(**change)))


def test_a_new_field_with_a_default_or_new_wording_breaks_nothing():
    reworded = float, Field(description="From the gauge's zero")
    assert breaks(page_with(), page_with(mass_t=(float | None, None), level_m=reworded)) == []
