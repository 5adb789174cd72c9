"""The TOML file that lists a network's ontologies, its mappings and its target."""

from __future__ import annotations

import os
import re
import tomllib
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass
from difflib import get_close_matches
from pathlib import Path
from typing import Any

from dlcompile.model.errors import InputError, ParseError
from dlcompile.read.source import Source, error_at

_PLACE = re.compile(r"(.*) \(at line (\d+), column (\d+)\)", re.DOTALL)


@dataclass(frozen=True)
class Member:
    """One ontology of a network."""

    files: tuple[Path, ...]
    worker: str | int | None = None
    """The name, address or host of the Dask worker that holds it."""


@dataclass(frozen=True)
class Link:
    """A mapping between two ontologies."""

    between: tuple[str, str]
    files: tuple[Path, ...]
    threshold: float = 0.0
    """The least measure at which a cell of an alignment counts."""


@dataclass(frozen=True)
class Network:
    target: str
    ontologies: Mapping[str, Member]
    mappings: tuple[Link, ...] = ()
    warnings: tuple[str, ...] = ()

    @property
    def files(self) -> list[Path]:
        parts: list[Member | Link] = [*self.ontologies.values(), *self.mappings]
        return [file for part in parts for file in part.files]


def read_manifest(path: str | Path) -> Network:
    """Every fault is an `InputError` that names its key."""
    source = Source.of_path(path)
    warnings: list[str] = []
    text = source.text(warnings)
    try:
        return _Reader(source.name, source.folder or Path()).network(tomllib.loads(text), warnings)
    except tomllib.TOMLDecodeError as error:
        if place := _PLACE.fullmatch(str(error)):
            line, column = map(int, place.group(2, 3))
            raise error_at(f"not a TOML manifest: {place[1]}", source.name, text, line, column) from None
        raise ParseError(f"not a TOML manifest: {error}", source.name) from None


class _Reader:
    def __init__(self, file: str, folder: Path) -> None:
        self._file, self._folder = file, folder

    def network(self, manifest: dict[str, Any], warnings: list[str]) -> Network:
        self._check_keys("", manifest, required=("target", "ontologies"), optional=("mappings",))
        listed, mappings = manifest["ontologies"], manifest.get("mappings", [])
        if not isinstance(listed, dict):
            raise self._fault("ontologies", "must be a table of names and files")
        if not isinstance(mappings, list):
            raise self._fault("mappings", "must be a list of tables, each under [[mappings]]")
        target = self._name("target", manifest["target"], listed)
        members = {name: self._member(f"ontologies.{name}", entry) for name, entry in listed.items()}
        links = tuple(self._link(f"mappings[{place}]", entry, listed) for place, entry in enumerate(mappings, 1))
        return Network(target, members, links, tuple(warnings))

    def _member(self, key: str, entry: object) -> Member:
        if not isinstance(entry, dict):
            return Member(self._files(key, entry))
        self._check_keys(f"{key}.", entry, required=("file",), optional=("worker",))
        if type(entry.get("worker", "")) not in (str, int):
            raise self._fault(f"{key}.worker", "must be the name or address of one worker")
        return Member(self._files(f"{key}.file", entry["file"]), entry.get("worker"))

    def _link(self, key: str, entry: object, names: Collection[str]) -> Link:
        if not isinstance(entry, dict):
            raise self._fault(key, "must be a table with the keys between and file")
        self._check_keys(f"{key}.", entry, required=("between", "file"), optional=("threshold",))
        between, threshold = entry["between"], entry.get("threshold", 0.0)
        if not isinstance(between, list) or len(between) != 2 or between[0] == between[1]:
            raise self._fault(f"{key}.between", "must be a list of two different ontologies")
        if type(threshold) not in (int, float) or not 0 <= threshold <= 1:
            raise self._fault(f"{key}.threshold", "must be a number from 0 to 1")
        first, second = (self._name(f"{key}.between", name, names) for name in between)
        return Link((first, second), self._files(f"{key}.file", entry["file"]), threshold)

    def _name(self, key: str, name: object, names: Collection[str]) -> str:
        if isinstance(name, str) and name in names:
            return name
        raise self._fault(key, f"{name!r} is not under [ontologies]{_hint(str(name), names)}")

    def _files(self, key: str, entry: object) -> tuple[Path, ...]:
        names: list[Any] = entry if isinstance(entry, list) else [entry]
        if not names or not all(isinstance(name, str) for name in names):
            raise self._fault(key, "must be a file or a list of files")
        files = tuple(self._folder / name for name in names)
        for file in files:
            if not os.path.isfile(file):
                raise self._fault(key, f"{file} is a folder" if os.path.isdir(file) else f"there is no file {file}")
        return files

    def _check_keys(
        self, prefix: str, table: Collection[str], required: Sequence[str], optional: Sequence[str]
    ) -> None:
        known = [*required, *optional]
        if unknown := [key for key in table if key not in known]:
            hint = _hint(unknown[0], known) or f"; the keys here are {', '.join(known)}"
            raise self._fault(prefix + unknown[0], f"unknown key{hint}")
        if missing := [key for key in required if key not in table]:
            raise self._fault(prefix + missing[0], "this key is missing")

    def _fault(self, key: str, problem: str) -> InputError:
        return InputError(f"{self._file}: {key}: {problem}")


def _hint(word: str, choices: Collection[str]) -> str:
    near = get_close_matches(word[:100].lower(), choices, 1)
    return f"; did you mean {near[0]}?" if near else ""
