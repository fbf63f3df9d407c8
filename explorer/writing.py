"""Writes that leave either the old file or the whole new one."""

import os
import uuid
from pathlib import Path

from explorer.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: bytes | str) -> None:
    target = Path(path)
    temporary = target.parent / f".{target.name}.{uuid.uuid4().hex}.tmp"
    try:
        with open(temporary, "xb") as file:
            file.write(content.encode() if isinstance(content, str) else content)
            file.flush()
            os.fsync(file.fileno())
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"Cannot write {target}: {error.strerror}.") from error
    finally:
        if temporary.exists():
            temporary.unlink()
