"""The `evtcore` command and its subcommands."""

import io
import sys
from typing import Any

import click

from evtcore import __version__
from evtcore.cli.app import app
from evtcore.cli.batch import batch
from evtcore.cli.fit import fit
from evtcore.cli.report import report
from evtcore.errors import AmbiguousError, EvtError


class _Commands(click.Group):
    def invoke(self, ctx: click.Context) -> Any:
        if isinstance(sys.stdout, io.TextIOWrapper):  # a Windows pipe may have no ³
            sys.stdout.reconfigure(errors="replace")
        try:
            return super().invoke(ctx)
        except AmbiguousError as error:
            flag = "--" + error.option.replace("_", "-")
            raise click.ClickException(
                str(AmbiguousError(error.question, flag, error.choices))
            ) from None
        except EvtError as error:
            raise click.ClickException(str(error)) from None


@click.group(cls=_Commands, commands=[app, fit, batch, report])
@click.version_option(__version__)
def main() -> None:
    """Flood and drought frequency analysis."""
