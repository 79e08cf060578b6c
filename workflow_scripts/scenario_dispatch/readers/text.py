"""Decodes the text of a file, and puts names into a form in which they can be compared."""

import re
import unicodedata

import chardet

_ENCODINGS = ("utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252")


def decode(data: bytes) -> str:
    """Return the text, with `\\n` for all line ends. Another code page spoils only names."""
    found = chardet.detect(data, max_bytes=len(data) + 1, include_encodings=_ENCODINGS)
    text = data.decode(found["encoding"] or "utf-8", "replace")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def normalised(text: str) -> str:
    """The text in lower case, without spaces and underscores. Headings are compared like this."""
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", text)).casefold()


def clean_name(cell: str) -> str:
    """Trim a name, and turn the ID `101.0`, as spreadsheets and pandas save it, back into `101`."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", unicodedata.normalize("NFC", cell).strip())
