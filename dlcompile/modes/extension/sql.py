"""A plan as one SQL query over the two extension tables. Every name and number in it is a parameter."""

from __future__ import annotations

from dlcompile.model.concepts import Role
from dlcompile.model.facts import Terms
from dlcompile.modes.extension import algebra as a


def select(plan: a.Operation, terms: Terms) -> tuple[str, list[object]]:
    """The text of a query with the one column `individual`, and its parameters."""
    parameters: list[object] = []

    def given(value: object) -> str:
        parameters.append(value)
        return f"${len(parameters)}"

    def links(role: Role) -> str:
        return f"FROM role_extension WHERE role = {given(terms.number(role.iri))} AND has_values = {given(role.data)}"

    def query(operation: a.Operation) -> str:
        match operation:
            case a.Members(iri, negated):
                chosen = f"class = {given(terms.number(iri))} AND negated = {given(negated)}"
                return f"SELECT individual FROM class_extension WHERE {chosen}"
            case a.Listed(ids):
                return f"SELECT unnest({given(ids.tolist())}::INTEGER[])"
            case a.Combined(meets, parts):
                return (" INTERSECT " if meets else " UNION ").join(f"({query(part)})" for part in parts)
            case a.Outside(part):
                return f"({query(a.EVERYONE)}) EXCEPT ({query(part)})"
            case a.Looped(role):
                return f"SELECT subject AS individual {links(role)} AND subject = object"
            case a.Linked(count, role, filler):
                near, far = ("object", "subject") if role.inverted else ("subject", "object")
                rows = links(role) + ("" if filler is None else f" AND {far} IN ({query(filler)})")
                return f"SELECT {near} AS individual {rows} GROUP BY {near} HAVING count(*) >= {given(count)}"

    return query(plan), parameters
