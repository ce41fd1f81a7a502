"""What people do when they type a table, undone so that every row stands by itself."""

from dataclasses import replace

import numpy as np
import pyarrow.compute as pc

from evtcore.arrays import Ints
from evtcore.records.containers.cells import Cells, Look
from evtcore.records.containers.grid import Grid
from evtcore.records.tables.table import Table
from evtcore.records.vocabulary import has_role, month_number

YEAR = r"(?:1\d|2[0-2])\d\d"
_FOOTNOTE = r" ?(?:[*†‡#?¹²³⁴⁵]+|[a-z]|[(\[][\pL\d.]{1,11}[)\]])$"
MOST_LABELS = 2000


def upright(grid: Grid, notes: list[str]) -> Grid:
    """The grid turned, if its years or its values run across the page."""
    if len(grid.columns) < 5 or len(grid.lines) > 400:
        return grid
    numeric = np.array([np.isin(c.looks, (Look.NUMBER, Look.DATE)) for c in grid.columns]).T
    wide = np.flatnonzero(numeric.sum(axis=1) >= 5)
    if not len(wide):
        return grid
    top = Cells.of(grid.row(wide[0])[1:])
    years = top.plain_numbers[top.filled]
    rising = (
        len(years) > 3 and np.all((years > 1500) & (years < 2200)) and np.all(np.diff(years) > 0)
    )
    across = (rising and np.median(np.diff(years)) == 1) or (
        top.share(Look.DATE) == 1 and len(wide) < 10
    )
    if not across and numeric.any(axis=1).sum() > 1:
        return grid
    notes.append("The table runs across the page, so its columns are numbered as lines.")
    return Grid.of_rows([column.text[wide[0] :].to_pylist() for column in grid.columns])


def with_plain_times(grid: Grid, notes: list[str]) -> Grid:
    """Years and dates without a footnote mark, as in 1977*, or a prefix, as in WY1977."""
    columns = list(grid.columns)
    for column, cells in enumerate(columns[:4]):
        rows = np.flatnonzero(cells.looks == Look.TEXT)
        if not len(rows) or len(rows) > 100_000:
            continue
        text = cells.take(rows)
        bare = text.replace(r"(?i)^(?:[wh]y|water year) ?(\d)", r"\1").replace(_FOOTNOTE, "")
        is_time = bare.matches(f"^{YEAR}$") | (bare.looks == Look.DATE)
        if not is_time.any():
            continue
        changed = _with_cells(cells, rows[is_time], bare.take(np.flatnonzero(is_time)))
        if _holds_times(changed):
            columns[column] = changed
            first = int(is_time.argmax())
            notes.append(f"{text[first]!r} on line {rows[first] + 1} was read as {bare[first]}.")
    return replace(grid, columns=columns)


def _holds_times(cells: Cells) -> bool:
    """Dates; or years that count on, unlike values between 1000 and 2300."""
    if cells.share(Look.DATE) > 0.5:
        return True
    years = np.unique(cells.plain_numbers[cells.matches(f"^{YEAR}$")])
    return len(years) > 2 and np.median(np.diff(years)) == 1


def _with_cells(cells: Cells, rows: Ints, new: Cells) -> Cells:
    mask = np.zeros(len(cells), dtype=bool)
    mask[rows] = True
    return Cells(pc.replace_with_mask(cells.text, mask, new.text))


def with_year_lines_as_a_column(grid: Grid, notes: list[str]) -> Grid:
    """A year on a line of its own holds for the rows of months beneath it."""
    first = grid.columns[0]
    if len(grid.columns) < 2 or len(first) > 100_000:
        return grid
    if any(
        len(pc.unique(part)) > MOST_LABELS for part in (first.text[: 2 * MOST_LABELS], first.text)
    ):
        return grid
    spellings, positions = first.distinct
    is_month = np.array([bool(month_number(word)) for word in spellings])[positions]
    alone = first.matches(rf"^(?:\pL+:? ?)?{YEAR}[年년:]?$")
    for cells in grid.columns[1:4]:
        alone &= cells.looks == Look.EMPTY
    is_month &= np.maximum.accumulate(alone)
    if is_month.sum() < max(3, 2 * alone.sum()):
        return grid
    latest = np.maximum.accumulate(np.where(alone, np.arange(len(first)), 0))
    years = first.take(latest).replace(rf"^.*({YEAR}).*$", r"\1")
    months, lone = np.flatnonzero(is_month), np.flatnonzero(alone)
    column = _with_cells(Cells.of([""] * len(first)), months, years.take(months))
    notes.append("A year on a line of its own was taken to hold for the months beneath it.")
    rest = _with_cells(first, lone, Cells.of([""] * len(lone)))
    return replace(grid, columns=[column, rest, *grid.columns[1:]])


def with_labels_on_every_row(table: Table, notes: list[str]) -> Table:
    """A name, a year or a date that is written once holds for the blank cells beneath it."""
    columns = list(table.columns)
    for column, cells in enumerate(columns[:-1][:4]):
        if cells.share(Look.TEXT) > 0.9:
            cells = columns[column] = _one_spelling_each(cells)
        written = cells.looks != Look.EMPTY
        if written.mean() > 0.55 or not written[0] or has_role(table.names[column], "code"):
            continue
        given = cells.take(np.flatnonzero(written))
        is_part = any(
            has_role(table.names[column], role) for role in ("year", "month", "day", "id")
        )
        is_name = column == 0 and given.share(Look.TEXT) == 1
        if (
            is_part
            or is_name
            or given.share(Look.DATE) == 1
            or (column == 0 and given.matches(f"^{YEAR}$").all())
        ):
            columns[column] = cells.take(np.maximum.accumulate(written * np.arange(len(cells))))
            notes.append(f"A blank in {table.label(column)!r} was taken to repeat the cell above.")
    return replace(table, columns=columns)


def _one_spelling_each(cells: Cells) -> Cells:
    """Names that differ only in their spaces or their case are one name."""
    spellings, positions = cells.distinct
    if len(spellings) > MOST_LABELS:
        return cells
    first: dict[str, str] = {}
    tidy = [" ".join(spelling.split()) for spelling in spellings]
    usual = [first.setdefault(spelling.casefold(), spelling) for spelling in tidy]
    return cells if usual == spellings else Cells.of(usual).take(positions)


def with_row_names(table: Table) -> Table:
    """R writes no heading over its row numbers, which shifts every name one place left."""
    if len(table.names) > 1 and all(table.names[:-1]) and not table.names[-1]:
        counter = table.columns[0].plain_numbers
        if np.array_equal(counter, np.arange(len(counter)) + 1):
            return replace(table, names=["", *table.names[:-1]])
    return table
