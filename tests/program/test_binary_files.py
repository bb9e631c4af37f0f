"""Packed files and NumPy arrays are read, and other formats are named."""

import gzip
import io
import zipfile

import numpy as np
import pytest
from driver import assert_mentions, call
from tables import PROJECT, losses_of, refused, replay

ARRAY = np.array([[1, 0, 3], [2, 5, 0], [3, 1, 1], [4, 2, 7]])


def saved(array):
    np.save(file := io.BytesIO(), array)
    return file.getvalue()


def zipped(name):
    with zipfile.ZipFile(file := io.BytesIO(), "w") as archive:
        archive.writestr(name, "x")
    return file.getvalue()


@pytest.mark.parametrize(
    "dtype", ["<f8", ">f8", "f4", "f2", "i8", ">i4", "i2", "i1", "u8", "u1", "?"]
)
def test_a_numpy_array_of_any_real_type(dtype):
    kind = np.dtype(dtype).kind
    array = (ARRAY / -7 if kind == "f" else -ARRAY if kind == "i" else ARRAY).astype(dtype)
    assert losses_of(replay("csv", saved(array))) == array.tolist()


def test_an_array_by_columns_packed_or_of_one_point():
    assert (
        losses_of(replay("csv", gzip.compress(saved(np.asfortranarray(ARRAY))))) == ARRAY.tolist()
    )
    assert losses_of(replay("csv", saved(ARRAY[0]))) == [[1, 0, 3]]
    assert call(*PROJECT).stdout == "2,1,3\n"


def with_header(header, numbers):
    text = header.encode() + b"\n"
    return b"\x93NUMPY\1\0" + len(text).to_bytes(2, "little") + text + numbers.tobytes()


@pytest.mark.filterwarnings("ignore:.*Python 2")
@pytest.mark.parametrize(
    "header",
    [
        "{'descr' : '<f8', 'fortran_order' : True, 'shape' : (4, 3)}",
        '{"shape":(4,3,),"fortran_order":True,"descr":"f8"}',
        "{'descr': '<d', 'fortran_order':\n\tTrue,  # Not 'fortran_order': False\n'shape': (4, 3)}",
        "{'descr': 'float64', 'fortran_order': False, 'shape': (4L, 3L), 'fortran_order': True}",
        "{'descr': '=f8', 'fortran_order': False, 'shape': ( 3 , 4 ), }",
    ],
)
def test_a_header_is_read_as_numpy_reads_it(header):
    content = with_header(header, ARRAY.T / 8)
    assert losses_of(replay("csv", content)) == np.load(io.BytesIO(content)).tolist()


def test_gzip_in_one_piece_or_several():
    pieces = [b"a,b\n1,2\n", b"5,0\n"]
    for content in (gzip.compress(b"".join(pieces)), b"".join(map(gzip.compress, pieces))):
        assert losses_of(replay("csv", content)) == [[1, 2], [5, 0]]
    assert losses_of(replay("preflib", gzip.compress(b"# NUMBER ALTERNATIVES: 2\n1: 2,1\n"))) == [
        [1, 0]
    ]


@pytest.mark.unsanitized
def test_unpacking_has_a_limit():
    assert "limit of 1024 MiB" in refused("csv", gzip.compress(b"0,1\n" * 2**22, 1) * 65)


@pytest.mark.parametrize(
    ("content", "phrases"),
    [
        (gzip.compress(b"1,2\n" * 99)[:-9], ["cut short"]),
        (gzip.compress(b"1,2\n" * 99)[:-8] + bytes(8), ["damaged"]),
        (saved(ARRAY)[:-1], ["cut short"]),
        (saved(ARRAY)[:20], ["cut short"]),
        (with_header("{'descr': '<i8', 'shape': (4, 3)}", ARRAY), ["fortran_order"]),
        (saved(ARRAY + 1j), ["c16", "real numbers"]),
        (saved(np.array([["a"]])), ["U1"]),
        (saved(np.ones((2, 2, 2))), ["(2, 2, 2)"]),
        (saved(np.array([[1, 2], [np.nan, 3]])), ["row 2", "column 1", '"missing"']),
        (b"PAR1\x15\x00PAR1", ["Parquet", "Python"]),
        (zipped("xl/workbook.xml"), ["Excel", "Python"]),
        (b"\xd0\xcf\x11\xe0\xa1", ["Excel", "Python"]),
        (zipped("a.npy"), ["numpy.load"]),
    ],
    ids=lambda value: value[0] if isinstance(value, list) else "",
)
def test_what_cannot_be_read_is_named(content, phrases):
    assert_mentions(refused("csv", content), "data", *phrases)
