"""Refusing what is too large, before it is unpacked."""

import io
import zipfile
from math import prod

import numpy as np

from explorer import limits
from explorer.errors import InputError
from explorer.geometry.cones.base import check_size
from explorer.numerics.symmetric import MATRIX_AXES


def check_bytes(count: int, what: str = "The file unpacks to") -> None:
    """Raises `InputError` for too many bytes. `what` begins the message."""
    if count > limits.MAX_FILE_BYTES:
        raise InputError(f"Too large: {what.lower()} over {limits.MAX_FILE_BYTES // 2**20} MB.")


def check_shape(shape: tuple[int, ...], item_size: int = 8) -> None:
    """Raises `InputError` if an array of this shape would be too large."""
    if len(shape) == MATRIX_AXES and shape[0] == shape[1]:
        check_size(shape[0])
    check_bytes(prod(shape) * max(item_size, 8), "An array takes")


def check_words(text: str, per_entry: int) -> None:
    """Counts a text's numbers a piece at a time, since splitting it takes many times its size."""
    most = per_entry * (limits.MAX_SIZE + 2) ** 2
    words = 0
    piece = 2**22
    if len(text) <= most:
        return
    for start in range(0, len(text), piece):
        codes = np.frombuffer(text[start : start + piece].encode(errors="replace"), np.uint8)
        gaps = (codes <= ord(" ")) | (codes == ord(";")) | (codes == ord("|"))
        # Commas part numbers only where nothing else does: otherwise they may mark decimals.
        gaps |= (codes == ord(",")) & (np.count_nonzero(gaps) < len(codes) / 100)
        if (words := words + int(np.count_nonzero(gaps[:-1] > gaps[1:]))) > most:
            raise InputError(f"Too large: a matrix may have at most {limits.MAX_SIZE:,} rows.")


def open_zip(data: bytes) -> zipfile.ZipFile:
    """An archive, provided that its members are not too large once unpacked."""
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile stops reading a member at its declared size, so these sizes can be trusted.
    check_bytes(sum(member.file_size for member in archive.infolist()))
    return archive
