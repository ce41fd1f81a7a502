"""A caution: a reason, in plain words, to trust a number less."""

from collections.abc import Iterable, Mapping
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


def by_subject(found: Mapping[str, Iterable[Caution]]) -> dict[str, tuple[Caution, ...]]:
    """Each caution once, under the names that it concerns; under "" if that is all of them."""
    names: dict[Caution, list[str]] = {}
    for name, cautions in found.items():
        for caution in cautions:
            names.setdefault(caution, []).append(name)
    groups: dict[str, tuple[Caution, ...]] = {}
    for caution in gravest_first(names):
        subject = "" if len(names[caution]) == len(found) else "; ".join(names[caution])
        groups[subject] = (*groups.get(subject, ()), caution)
    return groups
