"""Flood and drought frequency analysis. docs/python.md describes these names."""

from evtcore.analysis.fitting import fit
from evtcore.cautions import Caution
from evtcore.errors import AmbiguousError, EvtError, NoEstimateError
from evtcore.estimation.result import Fit
from evtcore.inference.levels import return_levels, return_periods
from evtcore.records.edits import edit
from evtcore.records.reader import read
from evtcore.records.record import Record
from evtcore.records.suspects import suspect_values
from evtcore.samples.blocks import block_extremes
from evtcore.samples.clusters import extremal_index
from evtcore.samples.peaks import peaks_over_threshold
from evtcore.samples.sample import Blocks, Peaks

__version__ = "0.1.0"

__all__ = [
    "AmbiguousError",
    "Blocks",
    "Caution",
    "EvtError",
    "Fit",
    "NoEstimateError",
    "Peaks",
    "Record",
    "block_extremes",
    "edit",
    "extremal_index",
    "fit",
    "peaks_over_threshold",
    "read",
    "return_levels",
    "return_periods",
    "suspect_values",
]
