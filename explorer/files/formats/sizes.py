"""Refusing what is too large, before it is unpacked."""

import io
import zipfile
from math import prod

from explorer import limits
from explorer.errors import InputError
from explorer.geometry.cones.base import check_size


def check_bytes(count: int, what: str = "The file unpacks to") -> None:
    if count > limits.MAX_FILE_BYTES:
        raise InputError(f"Too large: {what.lower()} over {limits.MAX_FILE_BYTES // 2**20} MB.")


def check_shape(shape: tuple[int, ...], item_size: int = 8) -> None:
    if len(shape) == 2 and shape[0] == shape[1]:
        check_size(shape[0])
    check_bytes(prod(shape) * max(item_size, 8), "An array takes")


def open_zip(data: bytes) -> zipfile.ZipFile:
    archive = zipfile.ZipFile(io.BytesIO(data))
    # zipfile stops reading a member at its declared size, so these sizes can be trusted.
    check_bytes(sum(member.file_size for member in archive.infolist()))
    return archive
