"""The steps of `solve` and `form`."""

from __future__ import annotations

from collections.abc import Mapping

from compas_gs import progress
from compas_gs.io.sources import Loaded, load
from compas_gs.methods.truss.certify import checked_refusal, reading_checks
from compas_gs.methods.truss.operation import SHOWING, SolveOptions
from compas_gs.methods.truss.result import Form, Settings, Solution
from compas_gs.operation.common import ReadingOptions
from compas_gs.statics.analysis import Analysis


def run_solve(source: object, options: SolveOptions) -> Solution:
    loaded = load(source, options)
    with loaded.explaining():
        return solved(loaded, settings_of(loaded, options))


def run_form(source: object, options: ReadingOptions) -> Form:
    loaded = load(source, options)
    return Form(loaded, settings_of(loaded, {}))._certified(reading_checks(loaded))


def settings_of(loaded: Loaded, options: Mapping[str, object]) -> Settings:
    """What is to be shown: as the options say, or else as the source remembers."""
    stored = {
        option.name: option.check(loaded.options[option.name]) for option in SHOWING if loaded.options.get(option.name)
    }
    return Settings(**{**stored, **{name: options[name] for name in options.keys() & Settings._fields}})


def solved(loaded: Loaded, settings: Settings) -> Solution:
    """The certified solution of a model."""
    is_long = len(loaded.model.bars) > 5000
    if is_long:
        progress.tell(0.1, "Finding the forces")
    with checked_refusal(loaded.model):
        analysis = Analysis.of(loaded.model, settings.case)
    if is_long:
        progress.tell(0.6, "Drawing and checking the answer")
    return Solution._of(loaded, settings, analysis)
