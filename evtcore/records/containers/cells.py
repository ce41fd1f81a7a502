"""A column of text cells, and what each cell looks like."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from enum import IntEnum
from functools import cached_property, lru_cache

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from evtcore.arrays import Bools, Floats, Ints
from evtcore.records.vocabulary import MONTH_BEGINNINGS, SUMMARY

GROUP_MARKS = "'’ \u00a0\u202f\u2009"
NUMBER = (
    rf"[-+–]?(?:\d{{1,3}}(?:[.,{GROUP_MARKS}]\d{{3}})+(?:[.,]\d+)?|\d{{1,2}}(?:,\d\d)+,\d{{3}}(?:\.\d+)?"
    r"|\d+[.,]?\d*|[.,]\d+)(?:[eE][-+]?\d{1,3})?"
)
PLAIN_NUMBER = r"^-?(\d+\.?\d*|\.\d+)([eE][-+]?\d{1,3})?$"
CLOCK = (
    r"\d{1,2}:\d\d(?::\d\d(?:[.,]\d+)?)?\s*(?:[ap]\.?m\.?)?\s*(?:z|utc|gmt|[a-z]{3,4})"
    r"?\s*(?:[-+]\d\d?:?(?:\d\d)?)?"
)
_MONTH = (
    r"(?:j[aä]n|f[eé][bv]|m[aä]e?r|mrz|a[pvb]r|ma[iy]|mei|ju[nli]|a[uog][gûuost]|se[pt]|o[cuk]t|"
    r"no[vp]|d[eéi][czs]|ene|paź|şub|ağu|май|"
    rf"{'|'.join(MONTH_BEGINNINGS)})\pL*\.?"
)
_DAY = r"\d{1,2}(?:st|nd|rd|th|er)?"
_GAP = r"(?:[-/.,_ ]{0,2}| de )"
_DATE = (
    r"(?:[a-zà-ÿ]+\.?,? )?(?:\d{1,4}[-/._] ?\d{1,2}[-/._] ?\d{1,4}\.?|\d{4} \d\d? \d\d?|\d\d? "
    r"\d\d? \d{4}"
    rf"|(?:{_DAY}|\d{{4}}){_GAP}{_MONTH}{_GAP}\d{{1,4}}|{_MONTH}{_GAP}{_DAY}{_GAP}\d{{2,4}})"
    rf"|{_MONTH}{_GAP}\d{{2,4}}|\d{{4}}{_GAP}{_MONTH}|\d{{4}} ?[-/_–] ?\d{{1,4}}|"
    r"\d{1,2}[-/]\d{4}|\d\d[-/–]\d\d|\d{4}m\d\d|\d{4}[年년] ?\d\d?[月월](?: ?\d\d?[日일])?"
)
DATE = (
    rf"^(?:(?:{_DATE})(?:,?[ T_:]+{CLOCK}|z)?|\d{{8}}[ T]{CLOCK}|\d{{8}}[/_T-]\d{{4}}(?:\d\d)?z?)$"
)
MISSING = (
    r"^(?:n/?a|n\.a\.?|nan|null|none|nil|nd|n/d|nodata|no data|missing|m|ice|eqp|bkw|dis|ssn|rat|"
    r"mnt|dry|l[uü]cke|fehlt|lacune|manquant|s/d|gap|no record|not recorded|not available|x+|"
    r"[-–—.*?_ ]+|#[a-z/0]+[!?]?)$"
)
TRACE = r"^(?:t|tr|trace|traces|spur|traza|ip)\.?$"
# A number with a footnote mark, a sign such as "<", or a unit: what is before it, it, what follows.
DECORATED = (
    rf"^([<>≤≥~≈]=?|[*†‡(\[]+|e|est\.?|ca?\.?|approx\.?|about)? ?({NUMBER}) ?"
    r"([)\]]|[*†‡#%°?!+¹²³⁴⁵⁶⁷⁸⁹]+|[(\[][\pL\d.]{1,11}[)\]]|\pL[\pL*†/³.]*|(?:m|ft)3/s)?$"
)


@lru_cache(maxsize=256)
def _with_letters(pattern: str, letters: str) -> str:
    def spelt_out(part: re.Match[str]) -> str:
        return part[0].replace(r"\pL", letters if part[0][0] == "[" else f"[{letters}]")

    return re.sub(r"\\pL|\\.|\[(?:\\.|[^\]\\])+\]", spelt_out, pattern)


class Look(IntEnum):
    EMPTY = 0
    NUMBER = 1
    DATE = 2
    MISSING = 3
    TEXT = 4


@dataclass(frozen=True, eq=False)
class Cells:
    """Trimmed strings in an Arrow array, so that a million of them are matched at C speed."""

    text: pa.Array
    known_looks: Ints | None = None
    known_numbers: Floats | None = None

    @classmethod
    def of(cls, strings: Iterable[str]) -> "Cells":
        return cls(pa.array(strings, pa.string()))

    @classmethod
    def joined(cls, parts: Iterable["Cells"]) -> "Cells":
        return cls(pa.concat_arrays([part.text for part in parts]))

    def __len__(self) -> int:
        return len(self.text)

    def __getitem__(self, row: int) -> str:
        return str(self.text[int(row)].as_py())

    def take(self, rows: Ints) -> "Cells":
        looks = self.__dict__.get("looks", self.known_looks)
        numbers = self.__dict__.get("plain_numbers", self.known_numbers)
        known = (None if each is None else each[rows] for each in (looks, numbers))
        return Cells(self.text.take(rows) if len(rows) else self.text[:0], *known)

    def split(self, parts: int) -> list["Cells"]:
        """Equal parts, examined together: each match must first compile its pattern."""
        size = len(self) // parts
        cuts = (slice(i * size, (i + 1) * size) for i in range(parts))
        return [Cells(self.text[cut], self.looks[cut], self.plain_numbers[cut]) for cut in cuts]

    def matches(self, pattern: str) -> Bools:
        if not len(self):  # Arrow would still compile the pattern
            return np.zeros(0, dtype=bool)
        found = pc.match_substring_regex(self.text, self._quick(pattern), ignore_case=True)
        return np.asarray(found.to_numpy(zero_copy_only=False))

    def replace(self, pattern: str, by: str) -> "Cells":
        return Cells(pc.replace_substring_regex(self.text, self._quick(pattern), by))

    def _quick(self, pattern: str) -> str:
        """Arrow compiles a pattern at each call, and every letter of Unicode takes milliseconds."""
        return _with_letters(pattern, self._letters) if r"\pL" in pattern else pattern

    @cached_property
    def _letters(self) -> str:
        """A class that holds every letter of these cells."""
        foreign = self.text.filter(pc.invert(pc.string_is_ascii(self.text)))
        if foreign.nbytes > 100_000:
            return r"\pL"
        marks = sorted(set("".join(foreign.to_pylist())))
        return "A-Za-z" + "".join(mark for mark in marks if mark.isalpha() and not mark.isascii())

    @cached_property
    def looks(self) -> Ints:
        if self.known_looks is not None:
            return self.known_looks
        looks = np.where(pc.binary_length(self.text).to_numpy() > 0, Look.TEXT, Look.EMPTY)
        patterns = {Look.NUMBER: f"^(?:{NUMBER})$", Look.DATE: DATE, Look.MISSING: MISSING}
        for look, pattern in patterns.items():
            rows = np.flatnonzero(looks == Look.TEXT)
            if len(rows):
                rest = self if len(rows) == len(self) else Cells(self.text.take(rows))
                # A date has two digits or more, and its pattern takes milliseconds to compile.
                if look != Look.DATE or len(rows) > 1000 or rest.matches(r"\d\D*\d").any():
                    looks[rows[rest.matches(pattern)]] = look
        dates = np.flatnonzero(looks == Look.DATE)
        # "Total Dec 1999" is no weekday and date.
        if len(dates) and (summed := self.matches(rf"^{SUMMARY}\b")[dates]).any():
            looks[dates[summed]] = Look.TEXT
        return looks.astype(np.int8)

    @cached_property
    def filled(self) -> Bools:
        return (self.looks != Look.EMPTY) & (self.looks != Look.MISSING)

    @cached_property
    def _counts(self) -> list[int]:
        return [int(np.count_nonzero(self.looks == int(look))) for look in Look]

    def share(self, *looks: Look) -> float:
        """The share of filled cells that look so."""
        return sum(self._counts[look] for look in looks) / max(int(self.filled.sum()), 1)

    @cached_property
    def plain_numbers(self) -> Floats:
        """Cells written like -12.5, and NaN for any other."""
        if self.known_numbers is not None:
            return self.known_numbers
        kept = pc.if_else(pc.match_substring_regex(self.text, PLAIN_NUMBER), self.text, None)
        numbers = pc.cast(kept, pa.float64()).to_numpy(zero_copy_only=False)
        return np.where(np.abs(numbers) < 1e100, numbers, np.nan)

    @cached_property
    def distinct(self) -> tuple[list[str], Ints]:
        """The different strings, and each cell's position among them."""
        encoded = self.text.dictionary_encode()
        return encoded.dictionary.to_pylist(), encoded.indices.to_numpy()
