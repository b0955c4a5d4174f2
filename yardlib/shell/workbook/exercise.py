"""An exercise's right answer and its likely mistakes, kept apart from the student's own cell."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from numbers import Integral, Real
from typing import Any

import numpy as np

from yardlib.errors import YardError
from yardlib.words import text

# An answer within this share of the right one may only have been rounded.
_NEAR = 0.06


@dataclass(frozen=True)
class Exercise:
    """What `show.check` compares an answer with.

    Attributes
    ----------
    right
        The right value; or, with `inputs`, a function that gives it.
    tolerance
        The share by which a number that is not whole may be off.
    inputs
        The arguments, a tuple for each call, on which the student's function is tried.
    mistakes
        For each hint, the value or the function of the mistake that earns it.

    Examples
    --------
    >>> half = Exercise(0.5, mistakes={"Divide, do not multiply.": 2})
    >>> half.mark(2)
    'Not yet. Divide, do not multiply.'
    """

    right: Any
    tolerance: float = 0.01
    inputs: Sequence[tuple[Any, ...]] = ()
    mistakes: Mapping[str, Any] = field(default_factory=dict)

    def __post_init__(self) -> None:
        for hint in (hint for hint, wrong in self.mistakes.items() if self.accepts(wrong)):
            raise YardError(text("the mistake of the hint {hint!r} is the right answer", hint=hint))

    def accepts(self, answer: Any) -> bool:
        """Whether an answer is right."""
        return self._is(self._outcomes(answer), self.right)

    def mark(self, answer: Any) -> str:
        """What to tell the student. It never gives the right value."""
        try:
            given = self._outcomes(answer)
        except Exception as error:  # The student's own function may fail in any way.
            return text("Not yet. The function stops with {error}.", error=repr(error))
        if all(value is None or value is ... for value in given):
            returning = text("A function must give its result with return.")
            asked = text("Write your answer in this cell, and run it to check.")
            return f"{asked} {returning}" if self.inputs else asked
        if self._is(given, self.right):
            return text("Right.")
        hints = (hint for hint, wrong in self.mistakes.items() if self._is(given, wrong))
        if hint := next(hints, "") or self._general_hint(given):
            return text("Not yet. {hint}", hint=hint)
        return text("Not yet. Try again, or open the solution below.")

    def _outcomes(self, answer: Any) -> list[Any]:
        if not self.inputs:
            return [answer]
        return [answer(*given) if callable(answer) else answer for given in self.inputs]

    def _is(self, given: list[Any], other: Any) -> bool:
        return all(map(self._agrees, given, self._outcomes(other)))

    def _agrees(self, answer: Any, expected: Any) -> bool:
        try:
            given, wanted = np.asarray(answer), np.asarray(expected)
            if given.shape != wanted.shape:
                return False
            if wanted.dtype.kind == "f":
                return bool(np.allclose(given, wanted, rtol=self.tolerance, atol=1e-9))
            return bool((given == wanted).all())
        except (TypeError, ValueError):
            return False

    def _general_hint(self, given: list[Any]) -> str:
        wanted = self._outcomes(self.right)
        for arguments, value, right in zip(self.inputs, given, wanted, strict=False):
            if not self._agrees(value, right):
                shown = ", ".join(map(repr, arguments))
                return text(
                    "For ({inputs}), {value} is not the right result.",
                    inputs=shown,
                    value=str(value),
                )
        is_list = isinstance(wanted[0], list | tuple)
        if is_list and not (isinstance(given[0], list | tuple) and len(given[0]) == len(wanted[0])):
            return text("The answer is a list in square brackets, of length {n}.", n=len(wanted[0]))
        return self._number_hint(given[0], wanted[0])

    def _number_hint(self, given: Any, right: Any) -> str:
        if not (isinstance(given, Real) and isinstance(right, Real) and right):
            return ""
        ratio = float(given) / float(right)
        if abs(ratio / 100 - 1) < _NEAR:
            return text("Give a fraction, and not a percentage.")
        if abs(ratio * 60 - 1) < _NEAR:
            return text("Check the unit: an hour has 60 minutes.")
        if isinstance(right, Integral):
            return text("The answer is a whole number.") * bool(given % 1)
        return text("That is close. Give three significant digits.") * (abs(ratio - 1) < _NEAR)
