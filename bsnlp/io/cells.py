"""What the text of a cell means as a number, a key or a list."""

import math
import re
import unicodedata

_GROUPED = re.compile(r"([+-]?\d{1,3})((?:([ .,'])\d{3})(?:\3\d{3})*)(?:(?!\3)[.,](\d+))?")
_DECIMAL = re.compile(r"[+-]?(?:\d+(?:[.,]\d*)?|[.,]\d+)(?:[eE][+-]?\d+)?")
_WHOLE = re.compile(r"([+-]?\d+)[.,]0")
_PYTHON_STRING = r"""'((?:[^'\\]|\\.)*+)'|"((?:[^"\\]|\\.)*+)\""""
_PYTHON_LIST = re.compile(rf"\[\s*+(?:(?:{_PYTHON_STRING})\s*+,?\s*+)*+\]")


class Listed(str):
    """A cell that was a JSON array: text to most readers, with the items kept for those who want them."""

    items: list[str]


def listed(items: list[str]) -> Listed:
    cell = Listed("; ".join(items))
    cell.items = items
    return cell


def parse_number(cell: str) -> float | None:
    """Read 4,5 and 4.5, 1 234,5 and 1,234.5. A lone comma or point is always the decimal mark."""
    text = unicodedata.normalize("NFKC", cell).strip().replace("−", "-").replace("–", "-")
    if _DECIMAL.fullmatch(text):
        number = float(text.replace(",", "."))
    elif grouped := _GROUPED.fullmatch(text):
        number = float(f"{grouped[1]}{grouped[2].replace(grouped[3], '')}.{grouped[4] or 0}")
    else:
        return None
    return number if math.isfinite(number) else None


def parse_key(cell: str) -> str:
    """An id or a label in one spelling: composed, and without the ".0" that pandas adds to numbers."""
    whole = _WHOLE.fullmatch(cell)
    return whole[1] if whole else unicodedata.normalize("NFC", cell).replace("\xa0", " ")


def parse_items(cell: str) -> list[str]:
    """Split a list: a JSON array, a printed Python list, or text at the strongest separator that it has."""
    if isinstance(cell, Listed):
        items = cell.items
    elif _PYTHON_LIST.fullmatch(cell):
        items = [_unescape(single or double) for single, double in re.findall(_PYTHON_STRING, cell)]
    else:
        items = re.split(r"[\n;|]" if re.search(r"[\n;|]", cell) else r"(?<!\d),|,(?!\d)", cell)
    return [item.strip() for item in items if item.strip()]


def _unescape(text: str) -> str:
    def plain(match: re.Match[str]) -> str:
        code = match[1][1:]
        return chr(int(code, 16)) if code else " " if match[1] in "nrt" else match[1]

    text = re.sub(r"\\(u[0-9a-fA-F]{4}|x[0-9a-fA-F]{2}|.)", plain, text)
    return text.encode("utf-16", "surrogatepass").decode("utf-16", "replace")
