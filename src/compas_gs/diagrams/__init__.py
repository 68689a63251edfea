"""The form and force diagrams, as COMPAS datastructures. They need only compas.

Importing compas takes longer than most answers do, so each class is imported when it is first asked for.
"""

import importlib
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from compas.datastructures import Mesh as Mesh
    from compas.datastructures import VolMesh as VolMesh

    from compas_gs.diagrams.force import ForceDiagram
    from compas_gs.diagrams.form import FormDiagram

__all__ = ["ForceDiagram", "FormDiagram"]
_HOMES = {
    "ForceDiagram": "compas_gs.diagrams.force",
    "FormDiagram": "compas_gs.diagrams.form",
    "Mesh": "compas.datastructures",
    "VolMesh": "compas.datastructures",
}


def __getattr__(name: str) -> type:
    if name not in _HOMES:
        raise AttributeError(f"module 'compas_gs.diagrams' has no attribute {name!r}")
    return getattr(importlib.import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return __all__
