"""What a program that was written for one surface would stumble over in another."""

_POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")
_ONLY_WORDS = ("title", "description")


def in_names(old, new):
    for path, was in old.items():
        if (now := new[path]) is None:
            yield f"{path} has gone"
            continue
        if was.get("value") != now.get("value"):
            yield f"{path} was {was.get('value')}, and is {now.get('value')}"
        yield from in_call(path, was.get("parameters"), now.get("parameters"))
        for name, parameters in was.get("members", {}).items():
            if name not in now.get("members", {}):
                yield f"{path}.{name} has gone"
            else:
                yield from in_call(f"{path}.{name}", parameters, now["members"][name])


def in_call(path, old, new):
    """Each parameter is its name, its kind, and whether it is required."""
    if old is None:
        return
    if new is None:
        yield f"{path} cannot be called"
        return
    before, after = ([name for name, kind, _ in each if kind in _POSITIONAL] for each in (old, new))
    if after[: len(before)] != before:
        yield f"{path} took {before}, and takes {after}"
    for name in {name for name, *_ in old} - {name for name, *_ in new}:
        yield f"{path} no longer takes {name}"
    for name in _required(new) - _required(old):
        yield f"{path} now needs {name}"


def in_commands(old, new):
    for words, was in old.items():
        if (now := new.get(words)) is None:
            yield f"{words} has gone"
            continue
        yield from (f"{words} has lost {flag}" for flag in set(was["flags"]) - set(now["flags"]))
        for flag in set(now["required"]) - set(was["required"]):
            yield f"{words} now needs {flag}"
        taken, needed = len(now["arguments"]), sum(now["arguments"])
        if taken < len(was["arguments"]) or needed > sum(was["arguments"]):
            yield f"{words} takes other arguments"


def in_schema(place, old, new):
    """A schema may gain optional fields and further choices, and nothing else may change."""
    if isinstance(old, dict) and isinstance(new, dict):
        for name in set(new.get("required", ())) - set(old.get("required", ())):
            yield f"{place} now needs {name}"
        for key, was in old.items():
            if key == "required" or (key in _ONLY_WORDS and isinstance(was, str)):
                continue
            if key not in new:
                yield f"{place} has lost {key}"
            elif key == "enum":
                yield from (f"{place} has lost {each}" for each in was if each not in new[key])
            else:
                yield from in_schema(f"{place}/{key}", was, new[key])
    elif old != new:
        yield f"{place} was {old}, and is {new}"


def _required(parameters):
    return {name for name, kind, needed in parameters if needed and not kind.startswith("VAR_")}
