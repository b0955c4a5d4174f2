"""The `yardlib` command."""

import io
import os
import signal
import sys
from collections.abc import Sequence

from yardlib.errors import ChapterFailed, YardError


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A refusal is one line on stderr and exit code 2; a failure has code 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        from yardlib.cli.parser import build_parser

        parsed = build_parser().parse_args(arguments)
        return parsed.run(parsed) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (YardError, OSError, ChapterFailed) as error:
        print("yardlib:", *str(error).splitlines(), file=sys.stderr)
        return 1 if isinstance(error, ChapterFailed) else 2
    except KeyboardInterrupt:
        print("yardlib: interrupted", file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
