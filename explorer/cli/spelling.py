"""Plain spellings for the signs that a legacy console cannot print."""

import codecs
import re
import unicodedata
from typing import Any

_HANDLER = "moment-explorer"

_SPELLINGS = {
    "−": "-",
    "–": "-",
    "≥": ">=",
    "≤": "<=",
    "⪰": ">=",
    "≈": "~",
    "±": "+-",
    "×": "x",
    "·": "*",
    "→": "->",
    "∞": "inf",
    "√": "sqrt",
    "⟨": "<",
    "⟩": ">",
    "‖": "||",
    "…": "...",
    "⋮": ":",
    "⏎": ";",
}

_RAISED = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻ᵀ"
_POWER = re.compile(f"[{_RAISED}]+")


def spell_out_what_it_lacks(stream: Any) -> None:
    """Have a text stream write x⁴ − 1 ≥ 0 as x^4 - 1 >= 0, if its encoding lacks those signs."""
    if not hasattr(stream, "reconfigure"):
        return
    codecs.register_error(_HANDLER, _spelt)
    stream.reconfigure(errors=_HANDLER)
    if _can_write(_RAISED, stream.encoding):
        return
    # Windows has ² and not ⁴, and x²⁴ must not come out as x²^4. So all powers are spelt out.
    write = stream.write
    stream.write = lambda text: write(_POWER.sub(lambda power: "^" + _plain(power[0]), text))


def _can_write(text: str, encoding: str) -> bool:
    """Whether an encoding has every character of this text."""
    try:
        text.encode(encoding)
    except UnicodeEncodeError:
        return False
    return True


def _spelt(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return _plain(error.object[error.start : error.end]), error.end


def _plain(text: str) -> str:
    """In ASCII. Subscripts and accents are flattened, and Greek letters named."""
    return "".join(map(_plain_sign, unicodedata.normalize("NFKD", text.replace("≠", "!="))))


def _plain_sign(sign: str) -> str:
    """One character in ASCII: a Greek letter by its name, and a sign by its spelling."""
    if sign.isascii():
        return sign
    if unicodedata.combining(sign):
        return ""
    if (name := unicodedata.name(sign, "")).startswith("GREEK"):
        letter = name.split()[-1].replace("LAMDA", "LAMBDA")
        return letter.title() if sign.isupper() else letter.lower()
    return _SPELLINGS.get(sign) or sign.encode("ascii", "backslashreplace").decode()
