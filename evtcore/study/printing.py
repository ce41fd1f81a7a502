"""What reports share: a template filled with figures and tables, as one offline HTML file."""

from collections.abc import Iterable
from typing import Any

import pandas as pd
import plotly.graph_objects as go
from jinja2 import Environment, PackageLoader, StrictUndefined
from markupsafe import Markup
from plotly.offline import get_plotlyjs

from evtcore.plots import style

PAGE_WIDTH = 670


def printed(figure: go.Figure, share: float = 1, height: int | None = None) -> Markup:
    axis = {"showline": True, "linecolor": "#888", "ticks": "outside"}
    template = {
        "layout": {
            "paper_bgcolor": "white",
            "plot_bgcolor": "white",
            "font": {"size": 11, "color": "#222"},
            "xaxis": axis,
            "yaxis": axis,
        }
    }
    sized = go.Figure(figure).update_layout(
        template=template,
        width=int(PAGE_WIDTH * share),
        height=height or figure.layout.height,
        title_font_size=12,
        margin={"l": 10, "b": 10},  # paper is short of room, so the labels get only what they need
    )
    return Markup(
        sized.to_html(
            include_plotlyjs=False,
            full_html=False,
            config=style.CONFIG | {"staticPlot": True, "responsive": False},
        )
    )


def _table(words: pd.DataFrame, kind: str = "") -> Markup:
    """Written out, since pandas would turn a cell's line break into two letters."""
    flat = words.reset_index(drop=words.index.names == [None], allow_duplicates=True).fillna("–")

    def row(tag: str, cells: Iterable[object]) -> Markup:
        inside = Markup().join(Markup("<{0}>{1}</{0}>").format(tag, cell) for cell in cells)
        return Markup("<tr>{}</tr>").format(inside)

    body = Markup().join(row("td", cells) for cells in flat.itertuples(index=False))
    return Markup('<table class="{}"><thead>{}</thead><tbody>{}</tbody></table>').format(
        kind, row("th", flat.columns), body
    )


def render(template: str, **values: Any) -> str:
    environment = Environment(
        loader=PackageLoader(__package__, ""),
        autoescape=True,
        undefined=StrictUndefined,
        trim_blocks=True,
    )
    shared = {"figure": printed, "table": _table, "plotly": Markup(get_plotlyjs())}
    return environment.get_template(template).render(shared | values)
