"""The progress bar of long jobs."""

import sys

from tqdm import tqdm


def progress_bar(total: int, unit: str, shown: bool) -> tqdm:
    """A bar on stdout, so that a refusal is the only line on stderr."""
    return tqdm(total=total, unit=unit, disable=not shown, file=sys.stdout, leave=False)
