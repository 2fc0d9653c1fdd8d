"""YAML and JSON, parsed so that every value stays the text that was typed."""

import json
from typing import Any

import yaml

from helpers.files.values import InputError

DEEPEST = 10  # levels of nesting
MOST_VALUES = 500_000  # in a YAML file, once its aliases are written out


def mapping(pairs: list[tuple[Any, Any]]) -> dict[str, Any]:
    """A mapping with YAML's merge key honoured, in which no key silently hides another."""
    own: dict[str, Any] = {}
    for key, value in pairs:
        if not isinstance(key, str) or key in own:
            raise InputError(
                f"has the key {key!r} twice"
                if isinstance(key, str)
                else "has a key that is not a name"
            )
        own[key] = value
    parents = own.pop("<<", [])
    for parent in parents if isinstance(parents, list) else [parents]:
        if not isinstance(parent, dict):
            raise InputError("merges (<<) something that is not a mapping")
        own = parent | own
    return own


def read_json(text: str) -> Any:
    try:
        return json.loads(
            text, parse_int=str, parse_float=str, parse_constant=str, object_pairs_hook=mapping
        )
    except RecursionError:
        raise InputError(f"is nested more than {DEEPEST} levels deep") from None
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error}") from None


def read_yaml(text: str) -> Any:
    """Built from the parser's events, so that scalars stay text and limits apply as it is read."""
    stack: list[tuple[Any, list[Any], int]] = [(None, [], 0)]  # opening event, items, count so far
    anchors: dict[str, tuple[Any, int]] = {}
    count = 0
    try:
        for event in yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader)):
            value: Any
            if isinstance(event, yaml.CollectionStartEvent):
                stack.append((event, [], count))
                if len(stack) > DEEPEST + 1:
                    raise InputError(f"is nested more than {DEEPEST} levels deep")
                continue
            if isinstance(event, yaml.CollectionEndEvent):
                event, value, before = stack.pop()
                if isinstance(event, yaml.MappingStartEvent):
                    value = mapping(list(zip(value[::2], value[1::2])))
                count += 1
            elif isinstance(event, yaml.ScalarEvent):
                blank = not event.style and event.value in ("~", "null", "Null", "NULL")
                value, before, count = None if blank else event.value, count, count + 1
            elif isinstance(event, yaml.AliasEvent):
                if event.anchor not in anchors:
                    raise InputError(f"uses the alias *{event.anchor} before it is complete")
                value, size = anchors[event.anchor]
                before, count = count, count + size
            else:
                continue
            if count > MOST_VALUES:
                raise InputError(
                    f"is over the limit of {MOST_VALUES} values, counting aliases in full"
                )
            if event.anchor:
                anchors[event.anchor] = value, count - before
            stack[-1][1].append(value)
    except yaml.YAMLError as error:
        raise InputError("is not valid YAML: " + " ".join(str(error).split())) from None
    if len(documents := [document for document in stack[0][1] if document]) > 1:
        raise InputError("holds several YAML documents; put all the sets in one list")
    return documents[0] if documents else []
