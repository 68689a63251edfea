"""Graphic statics: from a line drawing to its forces, as a figure.

The public interface is `compas_gs.api`, `compas_gs.diagrams`, `compas_gs.scene`, `compas_gs.proxy`,
`compas_gs.rhino` and the errors named here.
"""

from compas_gs.errors import CompasGSError, EquilibriumError, InputError, ServerError

__version__ = "0.1.0"
__all__ = ["CompasGSError", "EquilibriumError", "InputError", "ServerError", "__version__"]
__all_plugins__ = ["compas_gs.scene"]
"""Where COMPAS finds the scene objects of the diagrams."""
