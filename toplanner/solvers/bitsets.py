"""Sets as machine words, for kernels."""

from __future__ import annotations

import math

import numpy as np
from numpy.typing import NDArray

WORD = 64


def as_words(bits: NDArray[np.bool_]) -> NDArray[np.uint64]:
    """Packs each row. Its first column becomes the lowest bit of its first word."""
    padded = np.zeros((len(bits), WORD * math.ceil(bits.shape[1] / WORD)), bool)
    padded[:, : bits.shape[1]] = bits
    packed = np.packbits(padded, axis=1, bitorder="little")
    return np.ascontiguousarray(packed.view("<u8"), np.uint64)
