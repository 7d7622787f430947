"""Bytes to text, chunk by chunk, in an encoding that is declared, evident or refused."""

import codecs
import logging
import re
from collections.abc import Iterator
from itertools import chain, islice

from bsnlp.errors import InputError

log = logging.getLogger("bsnlp")

_MARKS = (
    (codecs.BOM_UTF8, "utf-8"),
    (codecs.BOM_UTF32_LE, "utf-32-le"),
    (codecs.BOM_UTF32_BE, "utf-32-be"),
    (codecs.BOM_UTF16_LE, "utf-16-le"),
    (codecs.BOM_UTF16_BE, "utf-16-be"),
)
_CONTROLS = re.compile(rb"[\x00-\x08\x0e-\x19]")
_HIGH_RUN = re.compile(rb"[A-Za-z]{0,20}[\x80-\xff][A-Za-z\x80-\xff]{0,20}")
_UTF8_LETTER = re.compile(
    rb"[\xc3-\xc5\xd0-\xd2][\x80-\xbf]|\xe2[\x80-\x9f][\x80-\xbf]|\xf0\x9f[\x80-\xbf]{2}"
)
_SAMPLE_CHUNKS = 4


def check_encoding(encoding: str) -> str:
    """The standard name of a text encoding."""
    try:
        name = codecs.lookup(encoding).name
        "a".encode(name)
        if name in ("idna", "punycode", "unicode-escape", "raw-unicode-escape"):
            raise LookupError(name)
    except (LookupError, ValueError):
        raise InputError(
            f"Unknown encoding {encoding!r}. Use a name such as utf-8, cp1250, cp1251, cp1257 or koi8-r."
        ) from None
    return name


class Decoding:
    """Iterates over the text of `chunks`. Every chunk but the last must be long enough to judge by."""

    def __init__(self, chunks: Iterator[bytes], name: str, encoding: str | None, lang: str | None) -> None:
        self._chunks, self._name, self._lang = chunks, name, lang
        self._given = encoding and check_encoding(encoding)
        self._line = 1

    def __iter__(self) -> Iterator[str]:
        first = next(self._chunks, b"")
        for mark, marked in _MARKS:
            if first.startswith(mark):
                if self._given and not marked.startswith(self._given.removesuffix("-sig")):
                    log.warning(
                        "%s is marked as %s, so it is not read as %s.", self._name, marked, self._given
                    )
                return self._strictly(first[len(mark) :], marked)
        wide = _unmarked_utf16(first)
        if self._given in ("utf-16", "utf-32"):
            return self._strictly(first, wide or f"{self._given}-le")
        if self._given:
            return self._strictly(first, self._unless_utf8(self._given, first))
        if wide:
            return self._strictly(first, wide)
        if len(_CONTROLS.findall(first)) > 2 + len(first) / 50:
            raise InputError(f"{self._name} is binary, not text. Save it as CSV, XLSX or plain text.")
        return self._detecting(first)

    def _unless_utf8(self, given: str, start: bytes) -> str:
        """One --encoding serves all the files of a command, and seldom are they all in it."""
        if given.startswith("utf"):
            return given
        try:
            codecs.getincrementaldecoder("utf-8")().decode(start)
        except UnicodeDecodeError:
            return given
        letters = set(_UTF8_LETTER.findall(start))
        # One or two may be chance: Slovak PÄŤ in cp1250 is also Pč in UTF-8.
        if len(letters) >= 3:
            log.warning("%s is UTF-8, so it is not read as %s.", self._name, given)
            return "utf-8"
        if letters:
            log.warning("%s is read as %s but may be UTF-8. If so, leave out --encoding.", self._name, given)
        return given

    def _counted(self, text: str) -> str:
        self._line += text.count("\n")
        return text

    def _strictly(self, first: bytes, encoding: str) -> Iterator[str]:
        decoder = codecs.getincrementaldecoder(encoding)()
        try:
            for chunk in chain([first], self._chunks):
                yield self._counted(decoder.decode(chunk))
            yield decoder.decode(b"", final=True)
        except UnicodeDecodeError as error:
            raise self._invalid(error, encoding) from None

    def _invalid(self, error: UnicodeDecodeError, encoding: str) -> InputError:
        line = self._line + error.object[: error.start].decode(encoding, "replace").count("\n")
        return InputError(
            f"{self._name}, line {line}: the byte 0x{error.object[error.start]:02X} is not valid {encoding}, "
            "so the file is damaged there or has another encoding. "
            "Mend the line, save the file as UTF-8, or name its encoding with --encoding."
        )

    def _detecting(self, chunk: bytes) -> Iterator[str]:
        # ASCII is the same in every candidate, so the choice waits for the first other byte.
        while chunk.isascii():
            yield self._counted(chunk.decode("ascii"))
            if not (chunk := next(self._chunks, b"")):
                return
        sample = b"".join([chunk, *islice(self._chunks, _SAMPLE_CHUNKS - 1)])
        # A few bad bytes among good sequences are damage to UTF-8, not another encoding.
        text = codecs.getincrementaldecoder("utf-8")("surrogateescape").decode(sample)
        bad = len(re.findall("[\udc80-\udcff]", text))
        cut_short = text.isascii()
        if not cut_short and (not bad or len(_UTF8_LETTER.findall(sample)) >= bad):
            yield from self._strictly(sample, "utf-8")
        else:
            yield from self._in_code_page(sample)

    def _in_code_page(self, sample: bytes) -> Iterator[str]:
        from bsnlp.io.codepages import all_pages

        pages = self._choose(sample, all_pages())
        for chunk in chain([sample], self._chunks):
            # Pages that agreed so far may part later, as Windows-1250 and ISO 8859-2 do at the first š.
            if len({chunk.decode(page, "replace") for page in pages}) > 1:
                pages = self._choose(sample + b"\n" + chunk, pages)
            self._refuse_utf8_lines(chunk)
            try:
                yield self._counted(chunk.decode(pages[0]))
            except UnicodeDecodeError as error:
                raise self._invalid(error, pages[0]) from None

    def _choose(self, sample: bytes, pages: list[str]) -> list[str]:
        from bsnlp.io.codepages import guess_code_page

        self._refuse_utf8_lines(sample)
        guess = guess_code_page(sample, pages, self._lang)
        if guess.sure:
            log.info("Reading %s as %s; --encoding overrides.", self._name, guess.pages[0])
            return guess.pages
        doubt = "its encoding is none that bsnlp can recognise"
        if guess.rival:
            first, second = guess.pages[0], guess.rival
            runs = _HIGH_RUN.findall(sample)
            word = next((run for run in runs if run.decode(first) != run.decode(second)), runs[0])
            doubt = f"could be {first} ({word.decode(first)!r}) or {second} ({word.decode(second)!r})"
        raise InputError(
            f"{self._name} is not UTF-8, and {doubt}. Name the encoding with --encoding, or save it as UTF-8."
        )

    def _refuse_utf8_lines(self, chunk: bytes) -> None:
        if not _UTF8_LETTER.search(chunk):
            return
        for number, line in enumerate(chunk.split(b"\n"), self._line):
            if len(_UTF8_LETTER.findall(line)) >= 3 and _UTF8_LETTER.sub(b"", line).isascii():
                raise InputError(
                    f"{self._name} mixes encodings: line {number} is UTF-8 and other lines are not. "
                    "Save all its parts as UTF-8."
                )


def _unmarked_utf16(start: bytes) -> str | None:
    """In UTF-16, every other byte of Latin or Cyrillic text is 0, 1 or 4, which no other text has."""
    start = start[:4096]
    even, odd = (sum(map(half.count, b"\0\1\4")) for half in (start[::2], start[1::2]))
    if max(even, odd) >= max(1, 0.3 * len(start)) and min(even, odd) <= max(even, odd) / 4:
        return "utf-16-le" if odd > even else "utf-16-be"
    return None
