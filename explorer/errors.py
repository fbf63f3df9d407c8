"""The project's exceptions, and the argument checks that every layer shares."""

from collections.abc import Collection
from numbers import Integral
from typing import Protocol, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike, NDArray

Option = TypeVar("Option", bound=str)


class Densifiable(Protocol):
    """A sparse matrix, such as SciPy's."""

    def toarray(self) -> NDArray[np.generic]:
        """The same matrix as a dense array."""


#: What a user may give as a matrix. `real_array` checks it.
MatrixLike = ArrayLike | Densifiable


class InputError(ValueError):
    """The input was refused. The message names the cause.

    `options` names the settings that could mend it, which a command shows as its flags.
    """

    def __init__(self, *args: object, options: tuple[str, ...] = ()) -> None:
        super().__init__(*args)
        self.options = options

    def followed_by(self, *sentences: str) -> "InputError":
        """The same error, with those of the sentences that are not empty added to its message."""
        return InputError(" ".join(filter(None, (str(self), *sentences))), options=self.options)


class StepError(ArithmeticError):
    """A numerical step failed its check. The engine retries it, or stops the run and says why."""


def whole_number(name: str, value: object, least: int) -> int:
    """`value` as an int, provided it is a whole number of at least `least`."""
    if isinstance(value, bool) or not isinstance(value, Integral) or int(value) < least:
        raise InputError(f"{name} must be a whole number of at least {least}, not {value!r}.")
    return int(value)


def one_of(name: str, value: object, options: Collection[Option]) -> Option:
    """`value`, provided it is one of `options`."""
    if not isinstance(value, str) or value not in options:
        raise InputError(f"{name} must be one of {', '.join(options)}; got {value!r}.")
    return cast(Option, value)


def real_array(name: str, value: object) -> NDArray[np.float64]:
    """A new float array of `value`, provided it is rectangular, real and finite."""
    try:
        array = np.asarray(value.toarray() if hasattr(value, "toarray") else value)
    except ValueError as error:
        raise InputError(f"{name} is ragged: its rows differ in length.") from error
    if np.iscomplexobj(array):
        if np.any(array.imag):
            raise InputError(
                f"{name} is complex. Moments of real variables are real; Hermitian matrices, as of "
                "trigonometric or complex moments, are not supported."
            )
        array = array.real
    try:
        if array.dtype.kind not in "biufO":
            raise TypeError(array.dtype)
        array = np.array(array, dtype=float, order="C")
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"{name} must hold real numbers only.") from error
    bad = np.argwhere(~np.isfinite(np.atleast_1d(array)))
    if len(bad):
        where = ", ".join(str(index + 1) for index in bad[0])
        raise InputError(
            f"{name} is not finite: it has NaN or infinity in {len(bad)} of {array.size} "
            f"entries, first at ({where})."
        )
    return array
