"""Text for a stream whose code page lacks some symbols, as a redirected one on Windows does."""

import codecs
import sys
import unicodedata

SPELL_OUT = "tendonfem.spell_out"
"""The codec error handler that writes such symbols in ASCII."""

_SIGNS = {
    "λ": "lambda",
    "±": "+/-",
    "°": "deg",
    "×": "x",
    "·": "*",
    "−": "-",
    "–": "-",
    "≤": "<=",
    "≥": ">=",
    "≈": "~",
    "→": "->",
    "√": "sqrt",
}


def printable(text: str) -> str:
    """`text`, with whatever standard output cannot encode spelled out."""
    encoding = getattr(sys.stdout, "encoding", None) or "utf-8"
    return text.encode(encoding, SPELL_OUT).decode(encoding)


def _in_ascii(character: str) -> str:
    if character in _SIGNS:
        return _SIGNS[character]
    match unicodedata.name(character, "").split():
        case ["GREEK", "SMALL", "LETTER", letter]:
            return letter.lower()
        case ["GREEK", "CAPITAL", "LETTER", letter]:
            return letter.title()
    unaccented = unicodedata.normalize("NFKD", character).encode("ascii", "ignore")
    # An escape, unlike a question mark, keeps two tendons' names apart.
    return (unaccented or character.encode("ascii", "backslashreplace")).decode()


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    return "".join(map(_in_ascii, error.object[error.start : error.end])), error.end


codecs.register_error(SPELL_OUT, _spell_out)
