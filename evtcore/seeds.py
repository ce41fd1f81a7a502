"""Random numbers that a seed repeats."""

import numpy as np

from evtcore.errors import require_count


def generator(seed: int) -> np.random.Generator:
    require_count("seed", seed, 0, 2**63)
    return np.random.default_rng(int(seed))
