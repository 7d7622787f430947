"""Natural language processing for 14 Baltic and Slavic languages, as scikit-learn estimators."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bsnlp.errors import InputError
    from bsnlp.io.models import load, save
    from bsnlp.lang import LANGUAGES
    from bsnlp.tokenizer import LemmaTokenizer

__version__ = "0.1.0"
__all__ = ["LANGUAGES", "InputError", "LemmaTokenizer", "load", "save"]

# Imported on first use: scikit-learn alone takes about a second, which `--help` must not pay.
_HOMES = {
    "LANGUAGES": "bsnlp.lang",
    "InputError": "bsnlp.errors",
    "LemmaTokenizer": "bsnlp.tokenizer",
    "load": "bsnlp.io.models",
    "save": "bsnlp.io.models",
}


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module 'bsnlp' has no attribute {name!r}")
    return getattr(import_module(_HOMES[name]), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
