"""NumPy and MATLAB files. Nothing is unpickled."""

import math
import re
import struct
import zlib
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import scipy

from ._common import Request, agree, limit, truncated
from ._recording import Recording
from ._table import choose, unit_of
from ._times import timed

RATE = r"(?i)(.*\.)?(fs|sf|sr|sfreq|s?rate|sampl(e|ing)_?(rate|freq|frequency))(_?hz)?"


def read_npy(path: Path, asked: Request) -> Recording:
    with path.open("rb") as file:
        npy = np.lib.format
        try:
            if npy.read_magic(file) == (1, 0):
                shape, _, dtype = npy.read_array_header_1_0(file)
            else:
                shape, _, dtype = npy.read_array_header_2_0(file)
        except ValueError:
            raise truncated("its header is incomplete or damaged") from None
        present = path.stat().st_size - file.tell()
    if dtype.hasobject:
        raise ValueError(
            "It holds pickled Python objects, which can run code and are never loaded. "
            "Save an array of numbers."
        )
    size = math.prod(shape) * dtype.itemsize
    limit(size=size, samples=max(shape, default=0))
    if present < size:
        raise truncated(f"it has {present:,} of the {size:,} bytes that it declares")
    array = np.load(path, mmap_mode="r" if size else None, allow_pickle=False)
    return _from_arrays(dict(_leaves("", array)), asked)


def read_mat(path: Path, asked: Request) -> Recording:
    _check_mat(path)
    with path.open("rb") as file:
        content = scipy.io.loadmat(file, simplify_cells=True)
    return _from_arrays(dict(_leaves("", content)), asked)


def _check_mat(path: Path) -> None:
    """Walk the tags (type, length) of the variables, before any is unpacked."""
    size, unpacked = path.stat().st_size, 0
    with path.open("rb") as file:
        header = file.read(128)
        if header.startswith(b"MATLAB 7.3"):
            raise ValueError("MATLAB's format 7.3 is not read. Save it again with '-v7'.")
        if not header.startswith(b"MATL"):  # format 4: no tags, no compression
            return
        tag, position = struct.Struct(">II" if header.endswith(b"MI") else "<II"), 128
        while len(start := file.read(1024)) >= 8:
            form, length = tag.unpack_from(start)
            position = file.seek(position + 8 + length)
            if form == 15 and position <= size:  # compressed: the true tag is inside
                length = tag.unpack(zlib.decompressobj().decompress(start[8:], 8))[1]
            unpacked += length
            limit(size=unpacked)
        if position != size:
            raise truncated("it ends in the middle of a variable")
        for _, shape, _ in scipy.io.whosmat(file):
            limit(samples=max(shape, default=0))


def _leaves(name: str, item: Any) -> Iterator[tuple[str, np.ndarray]]:
    """The arrays of numbers in nested structures, under names like 'subject.flow'."""
    if isinstance(item, np.ndarray) and item.dtype.names:
        item = {field: item[field] for field in item.dtype.names}
    elif isinstance(item, list) or (isinstance(item, np.ndarray) and item.dtype == object):
        item = {str(i + 1): part for i, part in enumerate(np.atleast_1d(item))}
    if isinstance(item, dict):
        for key, part in item.items():
            if not key.startswith("__"):
                yield from _leaves(f"{name}.{key}".lstrip("."), part)
    elif (array := np.asarray(item)).dtype.kind in "fiubc":
        yield name, array.squeeze()


def _from_arrays(arrays: dict[str, np.ndarray], asked: Request) -> Recording:
    """Vectors are columns. So are the columns of a matrix, whose longer side is time."""
    names, columns, rate = [], [], asked.rate
    for name, array in arrays.items():
        if array.ndim == 0 and re.fullmatch(RATE, name):
            rate = agree(float(array.real), rate)
        elif array.ndim in (1, 2) and array.size:
            matrix = np.atleast_2d(array)
            for i, column in enumerate(matrix.T if len(matrix) > len(matrix.T) else matrix):
                names.append(f"{name} {i + 1}" if name and array.ndim == 2 else name)
                columns.append(column)
    if not columns:
        raise ValueError("Found no vector or matrix of numbers. Save the signal as one.")
    starts = {i: column[:2000].real.astype(float) for i, column in enumerate(columns)}
    signal, times = choose(names, starts, asked.column)
    name, values = names[signal], columns[signal]
    if values.dtype.kind == "c":
        raise ValueError("Found complex values. Save their real part, or their modulus.")
    limit(samples=len(values))
    found = Recording(np.array(values, float), rate, unit=unit_of(name), channel=name)
    for i in times:
        if len(columns[i]) == len(values):
            return timed(found, np.array(columns[i].real, float), names[i])
    return found
