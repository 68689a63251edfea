"""The kinds of file, and the commands that read each."""

from __future__ import annotations

from typing import Any

from compas_gs.methods.arch.schema import ArchFile
from compas_gs.methods.funicular.schema import FunicularFile
from compas_gs.methods.rankine.schema import TowerFile
from compas_gs.methods.shell.schema import ShellFile
from compas_gs.methods.vault.schema import VaultFile
from compas_gs.methods.yield_lines.schema import SlabFile
from compas_gs.model.schema import ModelFile

READERS: dict[Any, str] = {
    ModelFile: "solve",
    ShellFile: "shell",
    TowerFile: "rankine",
    FunicularFile: "funicular",
    ArchFile: "arch",
    VaultFile: "vault",
    SlabFile: "yield-lines",
}
