"""How a Grasshopper component is declared, and how one is run. Values here are plain Python ones."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from compas_gs.errors import CompasGSError
from compas_gs.proxy import Proxy
from compas_gs.rhino._messages import for_grasshopper


class Port(NamedTuple):
    """A parameter. `kind` is Grasshopper's type hint, such as float, point, curve or none.

    Curves and meshes are an `Item`, points and vectors are triples, a line is a pair of points and a colour is #rrggbb.
    """

    name: str
    kind: str
    description: str
    many: bool = False
    required: bool = False
    default: object = None
    listed: bool = True
    """False for the name that a parameter had in an earlier release."""


class Run:
    """What a component's function is given beside its inputs."""

    def __init__(self, proxy: Proxy, tolerance: float | None = None, unit: str | None = None) -> None:
        self.proxy, self.tolerance, self.unit = proxy, tolerance, unit
        self.messages: list[tuple[str, str]] = []
        """Each is "remark", "warning" or "error", and its text."""

    def pass_on(self, notes: list[dict[str, str]]) -> None:
        """Show an answer's notes on the component."""
        for note in notes:
            level = "warning" if note["kind"] == "warning" else "remark"
            self.messages.append((level, for_grasshopper(note["message"])))


@dataclass
class Component:
    """`function` takes a `Run` and the inputs by name, and returns the outputs by name."""

    name: str
    panel: str
    summary: str
    function: Callable[..., dict[str, object]]
    inputs: list[Port] = field(default_factory=list)
    outputs: list[Port] = field(default_factory=list)

    def takes(self, *ports: Port) -> None:
        self.inputs += ports

    def gives(self, *ports: Port) -> None:
        self.outputs += ports

    def evaluate(self, run: Run, given: Mapping[str, object]) -> dict[str, object]:
        """The outputs. A missing input gives a warning and a failure an error, and then there are none."""
        inputs = {}
        for port in self.inputs:
            value = given.get(port.name)
            if port.many:
                value = list(value) if isinstance(value, Iterable) else []
                # Dropping a null would pair the other entries with the wrong partners.
                if any(entry is None for entry in value):
                    run.messages.append(("warning", f"The input '{port.name}' has a null entry."))
            if value in (None, [], "") and port.required:
                run.messages.append(("warning", f"The input '{port.name}' has no data."))
            inputs[port.name] = port.default if value is None else value
        if run.messages:
            return {}
        try:
            return self.function(run, **inputs)
        except CompasGSError as error:
            run.messages.append(("error", for_grasshopper(error)))
            return {}
