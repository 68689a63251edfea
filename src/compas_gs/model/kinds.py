"""The kinds of file, and the commands that read each."""

from __future__ import annotations

from typing import Any

from compas_gs.model.funicular_schema import ArchFile, FunicularFile, VaultFile
from compas_gs.model.schema import ModelFile
from compas_gs.model.shell_schema import ShellFile, TowerFile
from compas_gs.model.slab_schema import SlabFile

READERS: dict[Any, str] = {
    ModelFile: "solve",
    ShellFile: "shell",
    TowerFile: "rankine",
    FunicularFile: "funicular",
    ArchFile: "arch",
    VaultFile: "vault",
    SlabFile: "yield-lines",
}
