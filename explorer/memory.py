"""How much memory this process may still take."""

from collections.abc import Iterator
from contextlib import suppress
from pathlib import Path, PurePosixPath

import psutil

#: Where Linux lists this process's control groups, and where it mounts them.
MEMBERSHIP = Path("/proc/self/cgroup")
GROUPS = Path("/sys/fs/cgroup")

#: For versions 2 and 1 of control groups, by the name of the controller in `MEMBERSHIP`: its
#: folder, and the files of a group's limit and of its use.
_CONTROLLERS = {
    "": ("", "memory.max", "memory.current"),
    "memory": ("memory", "memory.limit_in_bytes", "memory.usage_in_bytes"),
}


def free_memory() -> int:
    """Bytes, under the limits of the machine, of this process, and of each group that holds it."""
    amounts = [psutil.virtual_memory().available]
    process = psutil.Process()
    for limit, used in _group_limits():
        # Most of the use may be a cache of files, which gives way.
        amounts.append(limit - min(used, process.memory_info().rss))
    if hasattr(process, "rlimit") and (most := process.rlimit(psutil.RLIMIT_AS)[0]) > 0:
        amounts.append(most - process.memory_info().vms)
    return int(max(min(amounts), 0))


def _group_limits() -> Iterator[tuple[int, int]]:
    """The limit and the use of each group that has a limit, from this process's own to the root.

    A container sets it on the root, and Slurm and systemd on a group further down.
    """
    for controller, (folder, limit_file, use_file) in _CONTROLLERS.items():
        own = _own_group(controller)
        for group in (own, *own.parents):
            place = GROUPS / folder / group.relative_to("/")
            with suppress(OSError, ValueError):  # No such group, or the limit "max".
                yield int((place / limit_file).read_text()), int((place / use_file).read_text())


def _own_group(controller: str) -> PurePosixPath:
    """From lines such as "4:memory:/slurm/job_7". It is the root where there is no such line."""
    with suppress(OSError, ValueError):
        for line in MEMBERSHIP.read_text().splitlines():
            _, controllers, path = line.split(":", 2)
            if controller in controllers.split(","):
                return PurePosixPath("/", path)
    return PurePosixPath("/")
