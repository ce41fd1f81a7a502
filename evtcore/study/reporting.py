"""How a study states its levels."""

from dataclasses import dataclass, field
from typing import Any

from evtcore.errors import require_choice, require_number
from evtcore.estimation.result import Fit
from evtcore.inference.bands import INTERVALS, interval_methods
from evtcore.inference.periods import DEFINITIONS


@dataclass(frozen=True)
class Reporting:
    """Arguments of `return_levels`, of which each fit takes those that apply to it."""

    interval: str = "auto"
    confidence: float = 0.95
    definition: str = "aep"
    at: dict[str, float] = field(default_factory=dict)

    def __post_init__(self) -> None:
        require_choice("interval", self.interval, ("auto", *INTERVALS))
        require_number("confidence", self.confidence, above=0, below=1)
        require_choice("definition", self.definition, DEFINITIONS)
        for name, value in self.at.items():
            require_number(name, value)

    def request(self, fit: Fit) -> dict[str, Any]:
        """A fit that does not allow the interval takes its own best."""
        interval = self.interval if self.interval in interval_methods(fit) else "auto"
        return {"interval": interval, "confidence": self.confidence, "definition": self.definition}

    def point(self, fit: Fit) -> dict[str, float]:
        design = fit.estimator.design
        return {name: value for name, value in self.at.items() if design and name in design.axes}
