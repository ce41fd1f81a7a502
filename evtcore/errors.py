"""The errors that evtcore raises for input it cannot use."""

from collections.abc import Collection, Sequence


class EvtError(ValueError):
    """Input that cannot be used. The message names the cause and what to try."""


class NoEstimateError(EvtError):
    """The estimator has no solution for this sample."""


class AmbiguousError(EvtError):
    """A file can be read in more than one way; `option` of `read` settles it with a choice."""

    def __init__(self, question: str, option: str, choices: Sequence[str]) -> None:
        super().__init__(question, option, choices)
        self.question = question
        self.option = option
        self.choices = tuple(choices)

    def __str__(self) -> str:
        listed = ", ".join(map(repr, self.choices[:40])) + (", …" if len(self.choices) > 40 else "")
        return f"{self.question} Set {self.option}" + (f" to one of: {listed}." if listed else ".")


def require_choice(name: str, value: object, choices: Collection[object]) -> None:
    if not any(value == choice for choice in choices):
        raise EvtError(f"{name} must be one of {', '.join(map(repr, choices))}, not {value!r}.")


def require_number(
    name: str, value: object, above: float = float("-inf"), below: float = float("inf")
) -> float:
    """The value as a finite float strictly between the limits."""
    try:
        number = float(value)  # type: ignore[arg-type]
    except (TypeError, ValueError):
        raise EvtError(f"{name} must be a number, not {value!r}.") from None
    if not above < number < below:
        limits = [f"above {above:g}"] * (above > float("-inf"))
        limits += [f"below {below:g}"] * (below < float("inf"))
        raise EvtError(f"{name} must be {' and '.join(limits) or 'finite'}, not {number:g}.")
    return number


def require_count(name: str, value: object, least: int, most: int) -> int:
    number = require_number(name, value)
    if number != int(number) or not least <= number <= most:
        raise EvtError(f"{name} must be a whole number from {least:,} to {most:,}, not {value!r}.")
    return int(number)
