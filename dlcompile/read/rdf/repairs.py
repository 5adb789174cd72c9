"""Rewritings of common faults whose meaning is not in doubt. They run only after a parser has refused the text."""

import re

from dlcompile.model.terms import RDF
from dlcompile.read.markup import VERBATIM

_TAG = re.compile(rf"""{VERBATIM}|(<[^\s<>/!?]+)((?:\s+[^\s=<>]+\s*=\s*(?:"[^"]*"|'[^']*'))+)""", re.DOTALL)
_ATTRIBUTE = re.compile(r"""([^\s=]+)(\s*=\s*)(["'])(.*?)\3""", re.DOTALL)
_RDF_PREFIX = re.compile(rf"""xmlns:([\w.-]+)\s*=\s*["']{re.escape(RDF)}["']""")
_UNQUALIFIED = ("about", "ID", "resource", "parseType", "type", "nodeID", "datatype")
_NAME = re.compile(r"[A-Za-z_][A-Za-z0-9_.-]*")
_TURTLE_TOKEN = re.compile(
    r"<[^<>\n]*>|#[^\n]*|\\."
    r'''|("""(?:[^"\\]|\\.|"(?!""))*+"""|"(?:[^"\\\n]|\\.)*+"'''
    r"""|'''(?:[^'\\]|\\.|'(?!''))*+'''|'(?:[^'\\\n]|\\.)*+')(@[\w-]+)?""",
    re.DOTALL,
)


def repair_rdf_xml(text: str) -> str:
    """Allow any text in `rdf:ID` and `rdf:nodeID`, and the attributes without a prefix of early RDF.

    Ontology matchers number the cells of an alignment in an attribute `cid`, which says nothing.
    """
    prefixes = _RDF_PREFIX.findall(text)
    if not prefixes:
        text, prefixes = text.replace(" xmlns=", f' xmlns:rdf="{RDF}" xmlns=', 1), ["rdf"]

    def attribute(found: re.Match[str]) -> str:
        name, equals, quote, value = found.groups()
        if name == "cid":
            return ""
        prefix, _, local = (f"{prefixes[0]}:{name}" if name in _UNQUALIFIED else name).partition(":")
        if prefix not in prefixes:
            return found[0]
        if local == "ID" and not _NAME.fullmatch(value):
            local, value = "about", f"#{value}"
        elif local == "nodeID":
            value = f"n{value.encode().hex()}"
        return f"{prefix}:{local}{equals}{quote}{value}{quote}"

    return _TAG.sub(lambda tag: tag[1] + _ATTRIBUTE.sub(attribute, tag[2]) if tag[1] else tag[0], text)


def repair_turtle(text: str) -> str:
    """Allow a locale in place of a language tag.

    >>> repair_turtle('<a> <b> "colour"@en_GB .')
    '<a> <b> "colour"@en-GB .'
    """
    return _TURTLE_TOKEN.sub(lambda token: token[1] + token[2].replace("_", "-") if token[2] else token[0], text)
