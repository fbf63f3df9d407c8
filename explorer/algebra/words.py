"""Words in symmetric variables that need not commute, and the relations that shorten them."""

import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from explorer import limits
from explorer.algebra.variables import RAISED, on_the_line
from explorer.errors import InputError

#: Its letters, by name.
Word = tuple[str, ...]

_FACTOR = re.compile(r"([^\W\d_]\w{0,39}(?:\[[0-9,]{1,9}\])?)(?:\^([0-9]{1,2}))?[*· ]*")
_KINDS = "A^2 = 1, A^2 = A, A*B = B*A or A*B = 0"

#: A relation has two sides, of which one is a word of two letters.
SIDES = 2
RELATION_LETTERS = 2


def read_word(text: str, letters: Iterable[str] = ()) -> Word | None:
    """The word "A1*B2", "A1 B2", "A1^2" or "1"; or "A1B2", if those are among the `letters`."""
    text = on_the_line(re.sub(f"[{RAISED}]+", r"^\g<0>", text)).replace("**", "^").strip()
    known = set(letters)
    if text in ("1", "") or (text in ("I", "Id") and text not in known):
        return ()
    if _FACTOR.sub("", text) or text[-1] in "*·":
        return None
    word: list[str] = []
    pattern = "|".join(map(re.escape, sorted(known, key=len, reverse=True))) or "$^"
    for name, power in _FACTOR.findall(text):
        parts = re.findall(pattern, name)
        parts = parts if "".join(parts) == name else [name]
        word += parts[:-1] + parts[-1:] * int(power or 1)
    return tuple(word)


def read_words(texts: Sequence[str]) -> list[Word]:
    """A name that is other names side by side is their product."""
    alone = {word[0] for word in map(read_word, texts) if word and len(word) == 1}
    letters = {name for name in alone if read_word(name, alone - {name}) == (name,)} - {"I", "Id"}
    words = []
    for text in texts:
        if (word := read_word(text, letters)) is None:
            raise InputError(f"{text[:40]!r} is no word. Write one like 1, A1 or A1*B2.")
        if len(word) > limits.MAX_LETTERS:
            raise InputError(f"Too large: a word may have {limits.MAX_LETTERS} letters.")
        words.append(word)
    return words


def word_text(word: Word) -> str:
    """A word as it is typed, such as "A*B"; the empty word is "1"."""
    return "*".join(word) or "1"


@dataclass(frozen=True)
class Relations:
    """The rules by which words are reduced."""

    #: Each as two words that are equal, where None is 0.
    equations: tuple[tuple[Word, Word | None], ...]
    involutions: frozenset[str]
    projectors: frozenset[str]
    #: Pairs of letters, in both orders. Those whose product is 0 commute too.
    commuting: frozenset[Word]
    orthogonal: frozenset[Word]

    @classmethod
    def read(cls, texts: Sequence[str], letters: Sequence[str]) -> "Relations":
        """The relations of texts such as "A^2 = 1".

        Raises `InputError` for a kind that is not supported.
        """
        equations = [_equation(text, letters) for text in texts]
        zero = {pair for left, right in equations if right is None for pair in (left, left[::-1])}
        involutions = frozenset(left[0] for left, right in equations if right == ())
        projectors = frozenset(left[0] for left, right in equations if right == left[:1])
        swapped = {left for left, right in equations if right == left[::-1]}
        commuting = frozenset(swapped | {pair[::-1] for pair in swapped} | zero)
        found = cls(tuple(equations), involutions, projectors, commuting, frozenset(zero))
        for name in sorted(found.involutions & (found.projectors | {pair[0] for pair in zero})):
            raise InputError(
                f"{name}^2 = 1 and another relation of {name} leave a variable constant: remove it."
            )
        return found

    @property
    def texts(self) -> list[str]:
        """Each relation in the form that `read` takes."""
        return [f"{word_text(a)} = {'0' if b is None else word_text(b)}" for a, b in self.equations]

    def reduced(self, word: Word) -> Word | None:
        """The shortest equal word, and of those the first in the alphabet. None for 0."""
        kept: list[str] = []
        for letter in word:
            movable = [
                at for at, other in enumerate(kept) if self._meets(kept[at + 1 :], other, letter)
            ]
            if any((kept[at], letter) in self.orthogonal for at in movable):
                return None
            twin = max((at for at in movable if kept[at] == letter), default=None)
            if twin is not None and letter in self.involutions:
                del kept[twin]
            elif twin is None or letter not in self.projectors:
                kept.append(letter)
        ordered = []
        while kept:
            free = (
                at for at, a in enumerate(kept) if all((a, b) in self.commuting for b in kept[:at])
            )
            ordered.append(kept.pop(min(free, key=kept.__getitem__)))
        return tuple(ordered)

    def _meets(self, between: Sequence[str], first: str, last: str) -> bool:
        """Whether the letters between two can all be moved out of the way, if those two matter."""
        if first != last and (first, last) not in self.orthogonal:
            return False
        held: list[str] = []
        for letter in between:
            if any((letter, other) not in self.commuting for other in (first, *held)):
                held.append(letter)
        return all((letter, last) in self.commuting for letter in held)


def _equation(text: str, letters: Sequence[str]) -> tuple[Word, Word | None]:
    """One of the four kinds, with its word of two letters first."""
    plain = re.sub(
        r"^\s*\[(.+),([^\[\]]+)\]\s*=+\s*0\s*$", r"\1*\2 = \2*\1", text.replace("−", "-")
    )
    plain = re.sub(r"^([^-=]+)-([^-=]+)=+\s*0\s*$", r"\1=\2", plain)
    sides = [side.strip() for side in re.split("==?", plain)]
    words = [None if side == "0" else read_word(side, letters) for side in sides]
    understood = len(sides) == SIDES and all(sides) and words.count(None) == sides.count("0")
    readings = (words, words[::-1]) if understood else ()
    for left, right in readings:
        if strangers := {*(left or ()), *(right or ())} - set(letters):
            raise InputError(f"The relation {text[:60]!r} has {min(strangers)}, which no word has.")
        if left and len(left) == RELATION_LETTERS:
            allowed = ((), left[:1]) if left[0] == left[1] else (None, left[::-1])
            if right in allowed:
                return left, right
    raise InputError(f"The relation {text[:60]!r} is not supported. Each must be like {_KINDS}.")
