"""Decodes the text of a file, and puts names into a form in which they can be compared."""

import codecs
import logging
import re
import unicodedata

log = logging.getLogger(__name__)
_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def _as_windows_1252(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeDecodeError)
    return error.object[error.start : error.end].decode("cp1252", "replace"), error.end


codecs.register_error("windows-1252", _as_windows_1252)


def decode(data: bytes, source: str | None = None) -> str:
    """Decode UTF-8, UTF-16 or UTF-32, and turn all line ends into `\\n`.

    Bytes that are not valid UTF-8 are read as Windows-1252. A wrong guess can spoil names, but
    not numbers. Give `source`, the file's name, to get a warning when that guess is made.
    """
    if encoding := wide_encoding(data):
        text = data.decode(encoding, "replace")
    else:
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            text = data.decode("utf-8", "windows-1252")
            if source:
                log.warning(
                    f"{source}: is read as Windows-1252. If names look wrong, save it as UTF-8."
                )
    text = text.lstrip("\ufeff").rstrip("\x1a\x00")
    return re.sub(r"\r+\n|\r", "\n", text) if "\r" in text else text


def wide_encoding(data: bytes) -> str | None:
    """The name of the encoding if it is UTF-16 or UTF-32."""
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a byte-order mark, UTF-16 shows itself by a zero byte beside each Latin letter.
    start = data[:200]
    if start.count(0) <= len(start) // 4:
        return None
    return "utf-16-le" if start[1::2].count(0) > start[::2].count(0) else "utf-16-be"


def normalised(text: str) -> str:
    """The text in lower case, without spaces and underscores. Headings are compared like this."""
    return re.sub(r"[\s_]+", "", unicodedata.normalize("NFKC", text)).casefold()


def clean_name(cell: str) -> str:
    """Trim a name, and turn the ID `101.0`, as spreadsheets and pandas save it, back into `101`."""
    return re.sub(r"^(\d+)[.,]0+$", r"\1", unicodedata.normalize("NFC", cell).strip())
