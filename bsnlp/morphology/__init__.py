"""Lemmas, parts of speech and features: by dictionary look-up, or in context with the tagger."""

from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from bsnlp.morphology.tagger import Analysis, MorphTagger

__all__ = ["Analysis", "MorphTagger"]


def __getattr__(name: str) -> Any:
    # Dictionary look-up lives in this package too, and should not pay for the tagger's imports.
    if name in __all__:
        from bsnlp.morphology import tagger

        return getattr(tagger, name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
