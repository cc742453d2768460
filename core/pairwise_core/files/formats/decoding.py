"""From bytes to text."""

import re

from pairwise_core.base import Notice, PairwiseError
from pairwise_core.files.formats.cells import unreadable

_UNICODE = ("utf-8", "utf-32-le", "utf-32-be", "utf-16-le", "utf-16-be")
# A few accented labels are too little for a statistical detector, so the likely pages are tried
# first, each with the letters that it is used for.
_WESTERN = "àáâãäåæçèéêëìíîïñòóôõöøùúûüýÿßœ"
_LATIN_PAGES = {
    "cp1252": _WESTERN + "ðþšž",
    "cp1250": "áäâăąćçčďđéěęíîĺľłńňóôöőŕřśşšţťúůüűýźżž",
    "mac_roman": _WESTERN,
    "cp850": _WESTERN,
}
_OTHER_ALPHABETS = ["cp1251", "cp1253", "cp1254", "cp1255", "cp1256"]
_OTHER_PAGES = [*_OTHER_ALPHABETS, "cp932", "gb18030", "cp949", "big5"]
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_SYMBOLS = re.compile("[\xa0€£°²³µ¼½¾×·«»‘’“”–—…®™]+(?![a-z])|[’\xa0]")
_CONTROLS = re.compile(r"[\x00-\x08\x0e-\x19\x1b-\x1f]")
_NOT_CONTROLS = bytes(byte for byte in range(256) if not _CONTROLS.match(chr(byte)))
_SAMPLE = 65_536


def decode(data: bytes, encoding: str | None, notices: list[Notice]) -> str:
    encoding = encoding or _evident_encoding(data)
    if encoding is None:
        if _CONTROLS.search(data[:_SAMPLE].decode("latin-1")):
            raise unreadable("The file is neither text nor a workbook.")
        encoding = _likely_encoding(data[:_SAMPLE])
        message = f"The text was read as {encoding}. If the labels look wrong, give the encoding."
        notices.append(Notice("encoding_guessed", message))
    try:
        text = data.decode(encoding)
        plain = text.encode()  # A few codecs let half a character through.
    except UnicodeError as error:
        line = data.count(b"\n", 0, getattr(error, "start", 0)) + 1
        raise unreadable(f"Line {line:,} has a byte that is not valid {encoding}.") from None
    except (LookupError, ValueError):
        message = "There is no such encoding. Try utf-8, utf-16, cp1252 or cp1251."
        raise PairwiseError.at("invalid_request", "/encoding", message) from None
    text = text.replace("\ufeff", "").rstrip("\x00\x1a")
    if plain.translate(None, _NOT_CONTROLS) and (control := _CONTROLS.search(text)):
        line = text.count("\n", 0, control.start()) + 1
        raise unreadable(f"Line {line:,} has a control character, so the file is not plain text.")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _evident_encoding(data: bytes) -> str | None:
    for encoding in _UNICODE:
        if data.startswith("\ufeff".encode(encoding)):
            return encoding
    head = data[:_SAMPLE]
    even, odd = head[::2].count(0), head[1::2].count(0)
    if max(even, odd) > len(head) / 8 > min(even, odd):
        return "utf-16-le" if odd > even else "utf-16-be"
    if data.isascii():
        return "utf-8"
    # Legacy text is hardly ever valid UTF-8, so text that mostly is has merely been damaged.
    text = data.decode(errors="replace")
    broken = text.count("\ufffd")
    return "utf-8" if 3 * broken <= len(text) - len(text.encode("ascii", "ignore")) else None


def _likely_encoding(sample: bytes) -> str:
    for page, letters in _LATIN_PAGES.items():
        text = _SYMBOLS.sub(" ", sample.decode(page, "replace"))
        words = [word for word in _WORD.findall(text) if not word.isascii()]
        accents = [char for word in words for char in word.lower() if not char.isascii()]
        well_cased = all(word.isupper() or word[1:] == word[1:].lower() for word in words)
        mostly_plain = 5 * len(accents) <= 3 * len("".join(words))
        if well_cased and mostly_plain and set(accents) <= set(letters):
            return page
    from charset_normalizer import from_bytes

    guess = from_bytes(sample, cp_isolation=_OTHER_PAGES).best()
    return guess.encoding if guess else "cp1252"
