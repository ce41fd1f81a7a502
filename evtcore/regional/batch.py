"""One recipe for many stations. A station that fails gets its reason, and stops nothing."""

import contextlib
import multiprocessing
import os
from collections.abc import Callable, Iterator, Mapping, Sequence
from concurrent.futures import Executor, ProcessPoolExecutor
from functools import partial
from pathlib import PurePath
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from evtcore.analysis.fitting import fit
from evtcore.errors import EvtError, require_choice
from evtcore.estimation.result import Fit
from evtcore.estimation.solution import solve_maxima
from evtcore.inference.levels import return_levels
from evtcore.inference.limits import level_limits
from evtcore.inference.periods import yearly_rate
from evtcore.models.catalog import FAMILIES
from evtcore.records.document import open_document
from evtcore.records.options import Options
from evtcore.records.record import Record
from evtcore.records.stations import stations_in
from evtcore.samples.blocks import block_extremes

T = TypeVar("T")
Progress = Callable[[float], object]
CHUNK = 100
# Starting processes takes a second or two, which less work than this does not repay.
STATIONS_FOR_PROCESSES, FILES_FOR_PROCESSES = 300, 20
COLUMNS = ["years", "level", "lower", "upper", "unit", "shape", "interval", "cautions", "error"]


def _map(
    work: Callable[[Any], T],
    items: Sequence[Any],
    executor: Executor | None,
    many: bool,
    progress: Progress | None,
) -> Iterator[T]:
    with contextlib.ExitStack() as stack:
        if executor is None and many and (os.cpu_count() or 1) > 1:
            # Forking a server that has threads can deadlock.
            executor = stack.enter_context(
                ProcessPoolExecutor(
                    min(os.cpu_count() or 1, 8), multiprocessing.get_context("spawn")
                )
            )
        for done, result in enumerate(
            executor.map(work, items) if executor else map(work, items), 1
        ):
            yield result
            if progress:
                progress(done / len(items))


def _read(options: Options, file: tuple[bytes | EvtError, str]) -> dict[str, Record | EvtError]:
    data, name = file
    try:
        if isinstance(data, EvtError):
            raise data
        return stations_in(open_document(data, name, options), options)
    except EvtError as error:
        return {PurePath(name).stem: error}


def read_files(
    files: Sequence[tuple[bytes | EvtError, str]],
    options: Options,
    executor: Executor | None = None,
    progress: Progress | None = None,
) -> dict[str, Record | EvtError]:
    """The stations of all files, given as bytes and name. A name that repeats gets a number."""
    stations: dict[str, Record | EvtError] = {}
    for found in _map(
        partial(_read, options), files, executor, len(files) >= FILES_FOR_PROCESSES, progress
    ):
        for name, record in found.items():
            stations[f"{name} ({len(stations) + 1})" if name in stations else name] = record
    return stations


def batch(
    stations: Mapping[str, Any],
    model: str = "gev",
    method: str | None = None,
    period: float = 100,
    *,
    executor: Executor | None = None,
    progress: Progress | None = None,
    **blocks: Any,
) -> pd.DataFrame:
    """A row for each station: the period's level, its default interval, cautions, or the error.

    `stations` maps names to records or values, and `blocks` goes to `block_extremes`. Large
    batches run in local processes unless an executor is given, so a script needs the usual
    `if __name__ == "__main__":` guard.
    """
    require_choice(
        "model", model, [name for name, family in FAMILIES.items() if family.sample == "blocks"]
    )
    yearly_rate(period)
    items = list(stations.values())
    chunks = [items[start : start + CHUNK] for start in range(0, len(items), CHUNK)]
    work = partial(_analyse, model, method, period, blocks)
    done = _map(work, chunks, executor, len(items) >= STATIONS_FOR_PROCESSES, progress)
    return pd.DataFrame(
        [row for rows in done for row in rows], pd.Index(list(stations), name="station"), COLUMNS
    )


def _analyse(
    model: str, method: str | None, period: float, blocks: dict[str, Any], records: list[Any]
) -> list[dict[str, Any]]:
    rows, plain = [], []
    for record in records:
        row: dict[str, Any] = {"unit": "", "interval": "", "cautions": "", "error": ""}
        rows.append(row)
        try:
            if isinstance(record, EvtError):
                raise record
            each = fit(block_extremes(record, **blocks), model, method)
            row |= {
                "years": each.sample.years,
                "unit": each.sample.record.unit,
                "shape": each.params.get("shape"),
            }
            stackable = _stackable(each)
            found = return_levels(each, [period], None if stackable else "auto").iloc[0]
            row |= found.drop("caution").to_dict() | {
                "cautions": " ".join([*map(str, each.cautions), found["caution"]]).strip()
            }
            plain += [(row, each)] * stackable
        except EvtError as error:
            row["error"] = str(error)
    if plain:
        _add_limits(plain, period)
    return rows


def _stackable(each: Fit) -> bool:
    sample = each.sample
    usual = each.method == "mle" and each.model in ("gev", "gumbel")
    regular = each.solution is not None and bool(each.solution.regular[0]) and each.n >= 20
    return (
        usual
        and regular
        and not each.estimator.zeros_apart
        and sample.r == 1
        and sample.tail == "high"
        and not sample.history
    )


def _add_limits(fits: list[tuple[dict[str, Any], Fit]], period: float) -> None:
    """r* for all ordinary fits as one stack, which is many times quicker than one by one."""
    maxima = np.full((len(fits), max(each.n for _, each in fits)), np.nan)
    for values, (_, each) in zip(maxima, fits, strict=True):
        values[: each.n] = each.sample.array
    h = np.log([[each.sample.per_year] for _, each in fits] / yearly_rate(period))
    limits = level_limits(solve_maxima(maxima, fits[0][1].model == "gev"), h, "rstar", 0.95)
    for (row, _), lower, upper, used in zip(fits, *limits, strict=True):
        row |= {"lower": lower[0], "upper": upper[0], "interval": str(used[0])}
