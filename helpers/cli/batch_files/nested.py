"""YAML and JSON, parsed so that every value stays the text that was typed."""

import json
from itertools import takewhile
from typing import Any

import yaml

from helpers.inputs.values import InputError

DEEPEST = 10  # levels of nesting
TOO_DEEP = f"is nested more than {DEEPEST} levels deep"
NULLS = ["~", "null", "Null", "NULL"]
MOST_VALUES = 500_000  # in a YAML file, once its aliases are written out


def mapping(pairs: list[tuple[Any, Any]]) -> dict[str, Any]:
    """A mapping with YAML's merge key honoured, in which no key silently hides another."""
    own: dict[str, Any] = {}
    for key, value in pairs:
        if not isinstance(key, str):
            raise InputError("has a key that is not a name")
        if key in own:
            raise InputError(f"has the key {key!r} twice")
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
        raise InputError(TOO_DEEP) from None
    except json.JSONDecodeError as error:
        raise InputError(f"is not valid JSON: {error}") from None


class YamlReader:
    """Builds values from the parser's events, so that the limits apply while a file is read."""

    def __init__(self, text: str) -> None:
        self.events = yaml.parse(text, getattr(yaml, "CBaseLoader", yaml.BaseLoader))
        self.anchors: dict[str, tuple[Any, int]] = {}  # each value, and how many it holds
        self.count = 0

    def documents(self) -> list[Any]:
        return [self.value(e, depth=1) for e in self.events if isinstance(e, yaml.NodeEvent)]

    def value(self, event: Any, depth: int) -> Any:
        """The one that starts with this event."""
        before = self.count
        size = 1
        if isinstance(event, yaml.AliasEvent):
            if event.anchor not in self.anchors:
                raise InputError(f"uses the alias *{event.anchor} before it is complete")
            value, size = self.anchors[event.anchor]
        elif isinstance(event, yaml.ScalarEvent):
            value = None if event.value in NULLS and not event.style else event.value
        else:
            value = self.collection(event, depth)
        self.count += size
        if self.count > MOST_VALUES:
            raise InputError(f"is over the limit of {MOST_VALUES} values, counting aliases in full")
        if event.anchor:
            self.anchors[event.anchor] = value, self.count - before
        return value

    def collection(self, start: Any, depth: int) -> Any:
        if depth > DEEPEST:
            raise InputError(TOO_DEEP)
        inside = takewhile(lambda e: not isinstance(e, yaml.CollectionEndEvent), self.events)
        items = [self.value(event, depth + 1) for event in inside]
        is_mapping = isinstance(start, yaml.MappingStartEvent)
        return mapping(list(zip(items[::2], items[1::2]))) if is_mapping else items


def read_yaml(text: str) -> Any:
    try:
        documents = [document for document in YamlReader(text).documents() if document]
    except yaml.YAMLError as error:
        raise InputError("is not valid YAML: " + " ".join(str(error).split())) from None
    if len(documents) > 1:
        raise InputError("holds several YAML documents; put all the sets in one list")
    return documents[0] if documents else []
