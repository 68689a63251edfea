"""Every call into RhinoCommon and Grasshopper. It imports only inside Rhino, and holds no logic of its own.

Commands, and components saved in users' definitions, call the names below. pyright checks this package against the
Rhino 8 stubs.
"""

from compas_gs.rhino.adapter.commands import command, register
from compas_gs.rhino.adapter.grasshopper import Preview, component

__all__ = ["Preview", "command", "component", "register"]
