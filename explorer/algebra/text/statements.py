"""Where an objective or a constraint ends, and the words that lead it in."""

from dataclasses import dataclass

from explorer.algebra.text.parsing import CLOSING
from explorer.algebra.text.tokens import Token

RELATIONS = ("<=", ">=", "==")

#: SymPy prints some relations as Eq(a, b).
CALLED_RELATIONS = {"Eq": "==", "Le": "<=", "Ge": ">="}


@dataclass(frozen=True)
class Block:
    """The text of an objective, which may go on to its constraints."""

    maximise: bool
    #: The f of "f(x) =".
    title: Token | None
    objective: list[Token]
    constraints: list[list[Token]]


def block_of(tokens: list[Token]) -> Block:
    """The parts of "max f(x) = ... s.t. ...", in which all but the polynomial is optional."""
    tokens = _after_breaks(tokens)
    maximise = False
    under = []
    if tokens[0].kind == "goal" and not _lists(tokens[1:]):
        maximise, tokens = tokens[0].text == "max", tokens[1:]
        if tokens[0].kind == "name" and tokens[0].text[0] == "_" and not tokens[0].spaced:
            tokens = tokens[1:]
            if tokens[0].text == "{" and not tokens[0].spaced:
                end = _closed_at(tokens)
                under = statements([*tokens[1:end], _end(tokens[end])])
                tokens = tokens[min(end + 1, len(tokens) - 1) :]
    tokens, title = _after_breaks(tokens), None
    if tokens[0].kind == "name":
        end = 1 + _closed_at(tokens[1:]) if tokens[1].text == "(" else 0
        plain = all(t.kind == "name" or t.text == "," for t in tokens[2:end])
        if plain and [token.text for token in tokens[end + 1 : end + 2]] == ["=="]:
            title, tokens = tokens[0], tokens[end + 2 :]
    objective, *constraints = statements(tokens, objective=True) or [tokens[-1:]]
    return Block(maximise, title, objective, [*filter(_relates, under), *constraints])


def statements(tokens: list[Token], objective: bool = False) -> list[list[Token]]:
    """Each with its own end. With `objective`, the first is one."""
    pieces: list[list[Token]] = []
    commas: list[bool] = []
    goes_on = comma = False
    for line, parting in _lines(tokens):
        if line and goes_on and _continues(pieces[-1], line, objective and len(pieces) == 1):
            pieces[-1][-1:] = [*line, _end(parting)]
        elif line:
            pieces.append([*line, _end(parting)])
            commas.append(comma)
        goes_on = parting.text == "\n" and (goes_on or bool(line))
        comma = parting.text == "," or (comma and not line)
    whole: list[list[Token]] = []
    for piece, comma in zip(pieces, commas, strict=True):
        if comma and len(whole) > objective and _shares(whole[-1], piece):
            whole[-1][-1:] = [whole[-1][-1]._replace(kind="sign", text=","), *piece]
        else:
            whole.append(piece)
    return whole


def _lines(tokens: list[Token]) -> list[tuple[list[Token], Token]]:
    """Cut at each comma, line break and "and" outside brackets. A last full stop is dropped."""
    lines: list[tuple[list[Token], Token]] = []
    line: list[Token] = []
    depth = 0
    for token in tokens:
        depth += _nesting(token)
        if token.kind == "end" or (depth <= 0 and token.text in (",", "\n", "and")):
            lines.append((line[:-1] if line and line[-1].text == "." else line, token))
            line = []
        elif token.text != "\n":
            line.append(token)
    return lines


def _continues(piece: list[Token], line: list[Token], objective: bool) -> bool:
    """Whether a new line belongs to the statement before it."""
    if piece[-2].text in (*RELATIONS, *"+-*/^") or line[0].text in (*RELATIONS, *"*/^"):
        return True
    if _relates(line) and (objective or _relates(piece)):
        return False
    return line[0].text in ("+", "-", "(")


def _shares(piece: list[Token], later: list[Token]) -> bool:
    """Whether the comma between them lists variables, as in "x, y >= 0" and "0 <= x, y <= 1"."""
    if piece[-2].kind != "name" or later[0].kind != "name":
        return False
    signs = [at for at, token in enumerate(piece) if token.text in RELATIONS]
    start = signs[0] + 1 if signs else 0
    if not all(token.kind == "name" or token.text == "," for token in piece[start:-1]):
        return False
    if not signs:
        return later[1].text in (*RELATIONS, "in", "")
    numbers = all(token.kind != "name" for token in (*piece[:start], *later[1:]))
    return numbers and later[1].text in ("", piece[start - 1].text.replace("==", ""))


def _relates(tokens: list[Token]) -> bool:
    return any(t.text in (*RELATIONS, *CALLED_RELATIONS, "in", "<", ">", "!=") for t in tokens)


def _lists(tokens: list[Token]) -> bool:
    """Whether they start with a bracket that holds a comma, as after the function max."""
    return tokens[0].text == "(" and any(t.text == "," for t in tokens[: _closed_at(tokens)])


def _closed_at(tokens: list[Token]) -> int:
    """Where the first token's bracket closes; at the end if it does not."""
    depth = 0
    for at, token in enumerate(tokens):
        depth += _nesting(token)
        if not depth:
            return at
    return len(tokens) - 1


def unwrapped(tokens: list[Token]) -> list[Token]:
    """Without brackets round the whole statement, which SymPy prints."""
    if tokens[0].text == "(" and _closed_at(tokens) == len(tokens) - 2:
        return [*tokens[1:-2], _end(tokens[-2])]
    return tokens


def _after_breaks(tokens: list[Token]) -> list[Token]:
    return tokens[next(at for at, token in enumerate(tokens) if token.text != "\n") :]


def _end(token: Token) -> Token:
    return token._replace(kind="end", text="")


def _nesting(token: Token) -> int:
    """1 for a bracket that opens, −1 for one that closes, and otherwise 0."""
    if token.text in CLOSING:
        return 1
    return -1 if token.text in CLOSING.values() else 0
