"""Try a refusal's remedies before they are advised, and name the way out that is always open."""

from collections.abc import Callable
from dataclasses import replace

from yardlib.errors import YardError
from yardlib.shell.reading import records
from yardlib.shell.reading.options import ReadOptions
from yardlib.shell.reading.refusals import NoWagonTable, Unsettled
from yardlib.words import text

Read = Callable[[ReadOptions], records.Part]
_NOT_TRIED = ("encoding", "sheet", "header_row")


def tried(refusal: Unsettled, read: Read, options: ReadOptions) -> YardError:
    """The refusal, less the remedies that would lose the wagons or end in the same refusal."""
    key, _, role = refusal.setting.partition(".")
    advised = [c for c in refusal.choices if (f'="{c}"' if role else c) in refusal.advice]
    failed = []
    for choice in advised if key not in _NOT_TRIED else ():
        value = {**options.columns, role: choice} if role else choice
        if not _serves(read, replace(options, **{key: value}), refusal):  # type: ignore[arg-type]
            failed.append(choice)
    if not failed:
        return refusal
    if left := [choice for choice in refusal.choices if choice not in failed]:
        untried = [choice for choice in left if choice not in advised]
        flags = f"--column {role}=HEADER"
        advice = text("name it, by header or by number, with {flags}", flags=flags)
        return type(refusal)(refusal.cause, refusal.setting, left, advice * bool(untried))
    kind = NoWagonTable if isinstance(refusal, NoWagonTable) else YardError
    return kind(text("{cause}; correct it", cause=refusal.cause) + f"; {_way_out()}")


def _serves(read: Read, options: ReadOptions, refusal: Unsettled) -> bool:
    try:
        part = read(options)
    except Unsettled as next_one:
        return next_one.cause != refusal.cause
    except YardError:
        return False
    kept, lost = part.wagons.index.nunique(), int((~part.set_aside.isin(records.HARMLESS)).sum())
    return kept > 0 and (lost < kept or lost < 3)


def with_way_out(refusal: YardError) -> YardError:
    """A refusal of a file's layout, which also offers the blank workbook."""
    if _way_out() in str(refusal):
        return refusal
    if isinstance(refusal, Unsettled):
        advice = f"{refusal.advice}; {_way_out()}"
        return type(refusal)(refusal.cause, refusal.setting, refusal.choices, advice)
    return type(refusal)(f"{refusal}; {_way_out()}")


def without_way_out(words: str) -> str:
    """A refusal's words for the page, which has a button in place of the command."""
    return words.removesuffix(f"; {_way_out()}")


def _way_out() -> str:
    return text(
        "or paste the wagons into the workbook that {command} writes", command="`yardlib blank`"
    )
