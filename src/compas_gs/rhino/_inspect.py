"""`GSInspect`: a member or a node, with its partner in the other diagram."""

from __future__ import annotations

import math
from contextlib import suppress

from compas_gs import wording
from compas_gs.errors import InputError
from compas_gs.io.record import find_record
from compas_gs.plain import Entry
from compas_gs.rhino._editing import Editor
from compas_gs.rhino._prompts import Prompts
from compas_gs.rhino._session import Session
from compas_gs.sheet import Sheet


def inspect(session: Session, ask: Prompts) -> None:
    """A member's partner is its force edge, and a node's is its force polygon."""
    own = session.own()
    record = find_record(Sheet(list(own.values())))
    if record is not None and record.edited:
        raise InputError("edited", "The lines have been edited, so the diagrams are out of date. Run GSSolve first.")
    answer = session.result().to_dict()
    supports = [{"node": entry["node"], "type": "roller", "direction": entry["force"]} for entry in answer["reactions"]]
    shape = {key: answer[key] for key in ("nodes", "bars", "plane", "loads") if key in answer}
    editor = Editor({**shape, "supports": supports})
    if ask.choice("Inspect", ["Member", "Node"]) == "Node":
        node = editor.node(ask.point("Node to inspect") or ())
        members = [("bar", bar) for bar, ends in enumerate(answer["bars"]) if node in ends]
        for kind in ("load", "reaction"):
            members += [(kind, index) for index, entry in enumerate(answer[kind + "s"]) if entry["node"] == node]
        ask.say(f"Node {node} at {wording.point(answer['nodes'][node])} is in equilibrium under:")
    else:
        ids, objects, members = ask.objects("Select members, in either diagram"), session.document.objects(), []
        for item in (item for key in ids for item in objects.get(key, ())):
            kind, _, number = item.text.get("member", "").partition(" ")
            if item.is_ours and kind in ("bar", "load", "reaction") and number.isdecimal():
                members.append((kind, int(number)))
            elif item.kind == "polyline" and not item.is_ours:
                for start, end in zip(item.points, item.points[1:]):
                    with suppress(InputError):
                        members.append(editor.member(start, end))
        if not members:
            raise InputError("bad_index", "None of those is a member. Select lines of either diagram.")
    for member in dict.fromkeys(members):
        ask.say(_describe(answer, *member))
    names = {f"{kind} {number}" for kind, number in members}
    ask.highlight([key for key, item in own.items() if item.text.get("member") in names])


def _describe(answer: Entry, kind: str, number: int) -> str:
    figure, unit = answer.get("force_diagram", {}), answer.get("units", {}).get("force", "")
    edges = (edge for edge in figure.get("edges", ()) if edge.get(kind) == number)
    pairs = ["-".join(figure["labels"][end] for end in edge["ends"]) for edge in edges]
    if kind == "bar":
        force = answer["forces"][number]
        state = "tension" if force > 0 else "compression" if force < 0 else "a zero member"
    else:
        vector = answer[kind + "s"][number]["force"]
        force, state = math.hypot(*vector), wording.vector(vector)
    size = f"{wording.number(force)} {unit}".strip()
    spaces = f" ({', '.join(pairs)})" if pairs else ""
    return f"{kind.capitalize()} {number}{spaces}: {size}, {state}."
