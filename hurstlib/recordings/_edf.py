"""EDF, EDF+ and their 24-bit form, BDF, through edfio."""

import re
import warnings
from pathlib import Path

import numpy as np

from .._extras import need
from ._common import Request, agree, find, limit, truncated
from ._recording import Recording


def read_edf(path: Path, asked: Request) -> Recording:
    edfio, (header, declared, records, stamps) = need("edfio", "files"), _layout(path)
    load = edfio.read_bdf if header[0] == 255 else edfio.read_edf
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "(.DF header indicates|Incomplete data record)")
        edf = load(path, header_encoding="latin-1")
    signal = edf.signals[find(asked.column, edf.labels)]
    rate, each = (
        agree(signal.sampling_frequency, asked.rate),
        signal.samples_per_data_record,
    )
    limit(samples=len(records) * each)
    if np.ptp(signal.digital_range) == 0 or np.ptp(signal.physical_range) == 0:
        raise ValueError(f"The header gives {signal.label!r} no range, so it has no scale.")
    values, notes = np.array(signal.data), []
    if 0 <= declared < (count := len(records)):
        notes.append(f"The header declares {declared:,} records; all {count:,} were read.")
    if header[192:197] in (b"EDF+D", b"BDF+D"):  # with pauses: each record states its onset
        texts = (row.tobytes() for row in records[:, stamps[0]])
        onsets = np.array([float(re.split(b"[\x14\x15]", text)[0]) for text in texts])
        pauses = np.diff(np.round((onsets - onsets[0]) * rate)) - each
        limit(samples=len(values) + pauses.sum())
        places = np.repeat(each * np.arange(1, count), pauses.astype(int))
        values = np.insert(values, places, np.nan)
        notes += ["The pauses in this recording are NaN."] if len(places) else []
    comments = tuple((note.onset, note.text) for note in edf.annotations)
    unit, name = signal.physical_dimension, signal.label
    return Recording(values, rate, "", unit, name, comments=comments, notes=tuple(notes))


def _layout(path: Path) -> tuple[bytes, int, np.ndarray, list[slice]]:
    """The header; its count of records; their bytes, unread; and where annotations lie in one."""
    size = path.stat().st_size
    with path.open("rb") as file:
        header = file.read(256)
        start = int(header[184:192]) if size >= 256 else 256  # of the data
        if size < start:
            raise truncated("its header is incomplete")
        count, declared = int(header[252:]), int(header[236:244])
        fields = file.read(256 * count)
    samples = np.array([int(fields[216 * count + 8 * i :][:8]) for i in range(count)])
    edges = (np.append(0, samples.cumsum()) * (3 if header[0] == 255 else 2)).tolist()
    records, rest = divmod(size - start, edges[-1])
    limit(size=declared * edges[-1])
    if records < declared or (rest and declared < 0):  # -1: never filled in
        raise truncated(f"it breaks off in data record {records + 1:,}")
    notes = [i for i in range(count) if b"DF Annotations" in fields[16 * i :][:16]]
    data = np.memmap(path, np.uint8, "r")[start : size - rest].reshape(records, edges[-1])
    return header, declared, data, [slice(*edges[i : i + 2]) for i in notes]
