"""The `yardlib` command."""

import io
import os
import signal
import sys
from collections.abc import Sequence
from contextlib import suppress

from yardlib.errors import ChapterFailed, YardError
from yardlib.words import language, text, use_language


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command. A refusal is one line on stderr and exit code 2; a failure has code 1."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            # Windows gives files and pipes a code page, and none has the letters of Uzbek.
            encoding = stream.encoding if stream.isatty() else "utf-8"
            stream.reconfigure(encoding=encoding, errors="backslashreplace")
    previous = signal.signal(signal.SIGTERM, signal.default_int_handler)
    spoken = language()
    try:
        from yardlib.shell.cli.speech import parse_in_language

        parsed = parse_in_language(sys.argv[1:] if arguments is None else arguments)
        return parsed.run(parsed) or 0
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (YardError, OSError, ChapterFailed) as error:
        print("yardlib:", *str(error).splitlines(), file=sys.stderr)
        return 1 if isinstance(error, ChapterFailed) else 2
    except KeyboardInterrupt:
        print("yardlib:", text("interrupted"), file=sys.stderr)
        return 130
    finally:
        signal.signal(signal.SIGTERM, previous)
        with suppress(YardError):
            use_language(spoken)
