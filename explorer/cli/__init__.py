"""The `moment-explorer` command. Exit status: 0 answered, 1 no answer, 2 input refused."""

import os
import sys
from collections.abc import Sequence

from explorer.cli.spelling import spell_out_what_it_lacks


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command with these arguments, or with the process's own. Returns the exit status."""
    for stream in (sys.stdout, sys.stderr):
        spell_out_what_it_lacks(stream)
    try:
        from explorer.cli.dispatch import dispatch  # This takes long enough to be interrupted.

        status = dispatch(sys.argv[1:] if argv is None else argv)
        sys.stdout.flush()
    except (KeyboardInterrupt, ImportError) as error:
        # A compiled module that is interrupted while it loads raises the latter.
        if isinstance(error, ImportError) and not isinstance(error.__context__, KeyboardInterrupt):
            raise
        print("\nInterrupted.", file=sys.stderr)
        return 130
    except OSError as error:
        # Python flushes again at exit, and would fail again.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if isinstance(error, BrokenPipeError):
            return 141
        print(f"moment-explorer: {error}", file=sys.stderr)
        return 2
    return status
