"""From an IRI to a local file: `file:` IRIs, and XML catalogs as Protégé writes them."""

import os
from collections.abc import Iterator
from pathlib import Path
from urllib.parse import unquote, urljoin

from dlcompile.model.errors import InputError
from dlcompile.read.markup import check_well_formed, without_doctype
from dlcompile.read.source import Source

CATALOG = "catalog-v001.xml"
_XML_BASE = "{http://www.w3.org/XML/1998/namespace}base"


def canonical(iri: str) -> str:
    """One spelling for the ways in which people write an ontology's IRI."""
    return iri.rstrip("#/")


def resolve(base: str, reference: str) -> str:
    """A reference too broken to resolve is left as it is, and then names nothing that can be found."""
    try:
        return urljoin(base, reference)
    except ValueError:
        return reference


def local_path(iri: str) -> Path | None:
    """The existing file that a `file:` IRI names."""
    if not iri.startswith("file:"):
        return None
    path = Path(unquote(iri.removeprefix("file:").removeprefix("//localhost").partition("#")[0]).replace("///", "/", 1))
    return path if os.path.isfile(path) else None


class Catalog:
    """The `uri` and `rewriteURI` entries of the nearest catalog in or above a folder, and of its `nextCatalog`s."""

    def __init__(self, folder: Path) -> None:
        self._exact: dict[str, str] = {}
        self._rewrites: dict[str, str] = {}
        folder = folder.resolve()
        files = [above / CATALOG for above in (folder, *folder.parents) if os.path.isfile(above / CATALOG)][:1]
        for file in files:
            for tag, entry, base in _entries(file):
                if tag == "uri":
                    self._exact.setdefault(canonical(entry.get("name", "")), resolve(base, entry.get("uri", "")))
                elif tag == "rewriteURI" and "uriStartString" in entry:
                    self._rewrites.setdefault(entry["uriStartString"], resolve(base, entry.get("rewritePrefix", "")))
                elif tag == "nextCatalog":
                    following = local_path(resolve(base, entry.get("catalog", "")))
                    if following and following.resolve() not in files:
                        files.append(following.resolve())

    def location(self, iri: str) -> str | None:
        """The IRI at which the catalog says that this one is kept."""
        start = max((start for start in self._rewrites if iri.startswith(start)), key=len, default=None)
        rewritten = None if start is None else self._rewrites[start] + iri.removeprefix(start)
        return self._exact.get(canonical(iri), rewritten)


def _entries(file: Path) -> Iterator[tuple[str, dict[str, str], str]]:
    """The name, attributes and base IRI of each element."""
    from xml.etree import ElementTree

    text = without_doctype(Source.of_path(file).text([]), str(file))
    check_well_formed(text, str(file))
    try:
        waiting = [(ElementTree.fromstring(text), file.as_uri())]
    except ElementTree.ParseError as error:
        raise InputError(f"{file}: bad XML: {error}") from None
    while waiting:
        element, base = waiting.pop()
        base = resolve(base, element.get(_XML_BASE, ""))
        yield element.tag.rpartition("}")[2], element.attrib, base
        waiting.extend((child, base) for child in reversed(element))
