"""Moment matrices of variables that need not commute, as the NPA hierarchy gives."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property, reduce

import numpy as np
from numpy.typing import ArrayLike

from explorer import limits
from explorer.algebra.variables import in_order
from explorer.algebra.words import Relations, Word, read_words, word_text
from explorer.errors import InputError, real_array
from explorer.geometry.cones.base import Cone, GradedCone
from explorer.geometry.cones.pattern import PatternCone
from explorer.geometry.cones.wording import OF_WORDS
from explorer.numerics.symmetric import Array, norm, triangle

#: How nearly a verified ray's operators must have its moments and meet the relations.
FLAT = 1e-6


@dataclass(frozen=True, eq=False)
class Part:
    """Its moment of the word w is weight · stateᵀ w(operators) state."""

    weight: float
    #: (k,), of length 1.
    state: Array
    #: A symmetric (k, k) matrix for each variable.
    operators: dict[str, Array]

    def of(self, word: Word) -> Array:
        """The product of the operators that a word names."""
        return reduce(np.matmul, map(self.operators.__getitem__, word), np.eye(len(self.state)))


class WordCone(PatternCone, GradedCone):
    """Real PSD matrices X[u, v] = y[u* v], where u* is the word u backward, and y[w] = y[w*].

    Args:
        words: The rows, as text such as "1", "A1" and "A1*B2". The variables are symmetric.
        relations: Text such as "A1^2 = 1", "P^2 = P", "A1*B1 = B1*A1" and "P*Q = 0".

    Example:
        >>> cone = explorer.WordCone(["1", "A"], ["A^2 = 1"])
        >>> cone.matrix([1, 0], {"A": [[0, 1], [1, 0]]}).tolist()
        [[1.0, 0.0], [0.0, 1.0]]
    """

    wording = OF_WORDS
    rays_by_rank = False

    def __init__(self, words: Iterable[str], relations: Iterable[str] = ()) -> None:
        texts = _texts("words", words)
        if len(texts) > limits.MAX_WORDS:
            raise InputError(
                f"Too large: there are {len(texts):,} words, and the limit is {limits.MAX_WORDS}."
            )
        self._words = read_words(texts)
        self.own_names = tuple(in_order({letter for word in self._words for letter in word}))
        if () not in self._words or not self.own_names:
            raise InputError("The words must include 1, and one variable at least.")
        self._relations = Relations.read(_texts("relations", relations), self.own_names)
        self.size, self.n, self.d = len(texts), len(self.own_names), max(map(len, self._words))
        numbers: dict[Word, int] = {}
        self._index = np.full((self.size, self.size), -1)
        for i, j in zip(*np.triu_indices(self.size), strict=True):
            word = self._words[i][::-1] + self._words[j]
            forward, backward = map(self._relations.reduced, (word, word[::-1]))
            if forward is not None and backward is not None:  # Otherwise the moment is 0.
                number = numbers.setdefault(min(forward, backward), len(numbers))
                self._index[i, j] = self._index[j, i] = number
        self.constraint_count = triangle(self.size) - len(numbers)

    def __repr__(self) -> str:
        return f"WordCone({self.size} words in {', '.join(self.variables)})"

    def __eq__(self, other: object) -> bool:
        return isinstance(other, WordCone) and (self.labels, self.relations) == (
            other.labels,
            other.relations,
        )

    def __hash__(self) -> int:
        return hash(tuple(self._words))

    @property
    def labels(self) -> list[str]:
        return list(map(word_text, self._words))

    @property
    def relations(self) -> list[str]:
        """The relations, as text."""
        return self._relations.texts

    @property
    def definition(self) -> dict[str, Array]:
        return {"words": np.array(self.labels), "relations": np.array(self.relations, dtype=str)}

    @cached_property
    def products(self) -> Array:
        return np.maximum(self._index, 0)

    @cached_property
    def zeros(self) -> Array:
        return self._index < 0

    def rows_up_to(self, degree: int) -> Array:
        return np.flatnonzero([len(word) <= degree for word in self._words])

    def leading_block(self, degree: int) -> "WordCone":
        words = [self._words[row] for row in self.rows_up_to(degree)]
        if lost := set(self.variables).difference(*words):
            raise InputError(f"No word of at most {degree} letters has {min(lost)}.")
        return WordCone(map(word_text, words), self.relations)

    def matrix(self, state: ArrayLike, operators: Mapping[str, ArrayLike]) -> Array:
        """The moment matrix of a state (k,) and a symmetric (k, k) matrix for each variable."""
        state = real_array("The state", state)
        named = {name: real_array(name, operators.get(name, ())) for name in self.variables}
        for name, operator in named.items():
            if (
                state.ndim != 1
                or operator.shape != 2 * state.shape
                or not np.allclose(operator, operator.T)
            ):
                raise InputError(f"{name} needs a symmetric matrix with as many rows as the state.")
        factor = self.factor_of(Part(1.0, state, named))
        return factor @ factor.T

    def factor_of(self, part: Part) -> Array:
        """(N, k): each word, applied to the state."""
        return np.sqrt(part.weight) * np.array([part.of(word) @ part.state for word in self._words])

    def broken(self, part: Part) -> float:
        """The most by which the operators miss a relation, against the size of its factors."""
        misses = [
            norm(part.of(left) - (0 if right is None else part.of(right)))
            / max(norm(part.of(left[:1])) * norm(part.of(left[1:])), 1)
            for left, right in self._relations.equations
        ]
        return max(misses, default=0.0)

    def is_high(self, factor: Array) -> bool:
        return self.part_of(factor) is None

    def part_of(self, factor: Array) -> Part | None:
        """The GNS construction: row w of F is w(operators) · state. None unless F Fᵀ is flat.

        A variable x is read off the rows w for which x w is a row too, so these must have full
        rank.
        """
        state, operators = factor[self._words.index(())], {}
        rows = np.r_[factor, np.zeros((1, len(state)))]
        for name, (sources, images) in zip(self.variables, self._shifts, strict=True):
            operator, _, rank, _ = np.linalg.lstsq(rows[sources], rows[images], FLAT**2)
            if rank < len(state):
                return None
            operators[name] = (operator + operator.T) / 2
        if not norm(state) > FLAT**2 * norm(factor):
            return None
        part = _turned(Part(norm(state) ** 2, state / norm(state), operators), self._relations)
        found, ray = self.factor_of(part), factor @ factor.T
        misfit = norm(found @ found.T - ray) / norm(ray)
        return part if max(misfit, self.broken(part)) <= FLAT else None

    @cached_property
    def _shifts(self) -> list[tuple[list[int], list[int]]]:
        """For each variable x, the rows w and the rows x w. Row N stands for 0."""
        places = {self._relations.reduced(word): row for row, word in enumerate(self._words)} | {
            None: self.size
        }
        shifts = []
        for name in self.variables:
            images = [
                places.get(self._relations.reduced((name, *word)), -1) for word in self._words
            ]
            shifts.append(
                ([w for w, xw in enumerate(images) if xw >= 0], [xw for xw in images if xw >= 0])
            )
        return shifts


def as_words(cone: Cone) -> WordCone | None:
    """The same cone, if its rows are words in operators."""
    return cone if isinstance(cone, WordCone) else None


def _turned(part: Part, relations: Relations) -> Part:
    """A part in a basis where its first operator, and others that commute with it, are diagonal."""
    family: list[str] = []
    for name in part.operators:
        if all((name, other) in relations.commuting for other in family):
            family.append(name)
    mixed = sum(part.operators[name] * np.e**-j for j, name in enumerate(family))
    basis = np.linalg.eigh(mixed)[1][:, ::-1]
    basis = basis * np.where(part.state @ basis < 0, -1, 1)
    turned = {name: basis.T @ operator @ basis for name, operator in part.operators.items()}
    return Part(
        part.weight, part.state @ basis, {name: (a + a.T) / 2 for name, a in turned.items()}
    )


def _texts(what: str, given: str | Iterable[str]) -> list[str]:
    """The items of a list, or of one text in which commas, semicolons or lines part them."""
    if isinstance(given, str):
        return [text for text in re.split(r"[;\n]|,(?![^\[]*\])", given) if text.strip()]
    if isinstance(given, Iterable):
        items = list(given)
        if all(isinstance(item, str | int) for item in items):
            return [str(item) for item in items]
    raise InputError(f"The {what} must be a list of text.")
