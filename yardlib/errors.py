"""The refusals that yardlib raises."""


class YardError(ValueError):
    """Input that yardlib refuses. The message names the cause and, where it can, the remedy.

    `about` names the settings at fault, the likeliest first, so that a form can point at them.
    """

    def __init__(self, *arguments: object, about: tuple[str, ...] = ()) -> None:
        super().__init__(*arguments)
        self.about = about

    def _render_traceback_(self) -> list[str]:
        # Jupyter shows this line in place of a traceback, and a report learns the kind from it.
        kind = next(kind for kind in REFUSALS if isinstance(self, kind))
        return [f"{kind.__name__}: {self}"]


class NotEnoughData(YardError):
    """The data is sound but cannot answer this question. A report goes on to its next chapter."""


class NoPlanExists(YardError):
    """It is proved that the train cannot be sorted on these tracks."""


class NoPlanFound(YardError):
    """This method found no plan that fits the tracks, though one may exist."""


# The kinds that a report tells apart, narrowest first. A subclass counts as its parent.
REFUSALS = (NotEnoughData, NoPlanExists, NoPlanFound, YardError)


class ChapterFailed(RuntimeError):
    """A notebook stopped for a reason that is not a refusal of its input."""


class YardWarning(UserWarning):
    """Something was set aside, assumed or only bounded, and the result alone does not show it."""
