"""HDF5's shuffle and deflate filters, done by ISA-L outside HDF5, which is slower and uses one core."""

import numpy as np
from isal import isal_zlib


def deflated(values: np.ndarray) -> bytes:
    """Every value's first byte, then every second, and so on, compressed."""
    words = values.view(f"u{values.itemsize}")
    planes = np.empty((values.itemsize, *values.shape), np.uint8)
    for byte, plane in enumerate(planes):
        plane[...] = words >> 8 * byte if byte else words
    return isal_zlib.compress(planes.reshape(-1).data, 1)


def inflated(data: bytes, dtype: np.dtype, shape: tuple[int, ...]) -> np.ndarray:
    size = dtype.itemsize * shape[0] * shape[1]
    planes = np.frombuffer(isal_zlib.decompress(data, bufsize=size + 1), np.uint8).reshape(-1, *shape)
    words = planes[-1].astype(f"<u{dtype.itemsize}")
    for plane in planes[-2::-1]:
        words <<= 8
        words |= plane
    return words.view(dtype)
