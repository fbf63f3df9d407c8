"""Writes that leave either the old file or the whole new one, and checks that come before them."""

import os
import shutil
import stat
import sys
import uuid
from collections.abc import Mapping
from pathlib import Path
from typing import TextIO

from explorer.errors import InputError


def write_atomically(path: str | os.PathLike[str], content: bytes | str) -> None:
    """Through a symbolic link; and straight into a pipe or a device, which cannot be replaced."""
    data = content.encode() if isinstance(content, str) else content
    target = Path(os.path.realpath(path))
    temporary = target.parent / f".{target.name}.{uuid.uuid4().hex}.tmp"
    try:
        if _is_stream(path):
            Path(path).write_bytes(data)
            return
        with open(temporary, "xb") as file:
            file.write(data)
            file.flush()
            os.fsync(file.fileno())
        if target.exists():
            shutil.copymode(target, temporary)
        os.replace(temporary, target)
    except OSError as error:
        raise InputError(f"Cannot write {os.fspath(path)}: {error.strerror}.") from error
    finally:
        if os.path.exists(temporary):
            temporary.unlink()


def write_output(name: str, content: bytes | str) -> None:
    """For a command, where - is standard output."""
    if name == "-":
        sys.stdout.buffer.write(content.encode() if isinstance(content, str) else content)
    else:
        write_atomically(name, content)


def check_outputs(outputs: Mapping[str, str | None], source: str | None = None) -> None:
    """Refuse outputs, by flag, that would replace the input or each other, or cannot be written."""
    taken = {} if source is None else {_identity(source, sys.stdin): "the input"}
    for flag, name in ((flag, name) for flag, name in outputs.items() if name is not None):
        identity = _identity(name, sys.stdout)
        if identity in taken and name != os.devnull:
            raise InputError(f"{flag} {name} is also {taken[identity]}, which would be lost.")
        taken[identity] = f"the output of {flag}"
        if name == "-" or _is_stream(name):
            continue
        target = Path(os.path.realpath(name))
        if target.is_dir() or name.endswith(("/", os.sep)):
            raise InputError(f"Cannot write {name}: {flag} needs a file, and this is a folder.")
        if not target.parent.is_dir():
            raise InputError(f"Cannot write {name}: there is no such folder.")
        if not all(os.access(p, os.W_OK) for p in (target.parent, target) if p.exists()):
            raise InputError(f"Cannot write {name}: permission denied.")


def _is_stream(path: str | os.PathLike[str]) -> bool:
    return os.path.exists(path) and not os.path.isfile(path) and not os.path.isdir(path)


def _identity(name: str, stream: TextIO) -> object:
    """The same for all names of one file. A redirected stream is the file behind it."""
    try:
        status = os.fstat(stream.fileno()) if name == "-" else os.stat(name)
    except (OSError, ValueError):
        return id(stream) if name == "-" else os.path.normcase(os.path.realpath(name))
    return (
        (status.st_dev, status.st_ino)
        if name != "-" or stat.S_ISREG(status.st_mode)
        else id(stream)
    )
