"""A caution: a reason, in plain words, to trust a number less."""

from collections.abc import Iterable
from dataclasses import dataclass

GRAVE, NOTABLE, MINOR = 3, 2, 1


@dataclass(frozen=True)
class Caution:
    code: str
    message: str
    severity: int = NOTABLE

    def __str__(self) -> str:
        return self.message


def gravest_first(cautions: Iterable[Caution]) -> tuple[Caution, ...]:
    return tuple(sorted(dict.fromkeys(cautions), key=lambda caution: -caution.severity))
