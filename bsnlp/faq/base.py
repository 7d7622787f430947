"""What the estimators that hold a FAQ share."""

from functools import cached_property
from typing import Any, ClassVar

from bsnlp.base import TextEstimator
from bsnlp.faq.entries import Entry, check_entries
from bsnlp.tokenizer import LemmaTokenizer, resolve_tokenizer


class FAQEstimator(TextEstimator):
    """Indexes are rebuilt from `faqs` on first use, so a stored model holds nothing that could go stale."""

    _REBUILT: ClassVar[tuple[str, ...]]  # the cached properties that pickles leave out
    lang: str
    faqs: Any
    tokenizer: LemmaTokenizer | None

    @cached_property
    def _entries(self) -> list[Entry]:
        return check_entries(self.faqs)

    @cached_property
    def _tokenizer(self) -> LemmaTokenizer:
        return resolve_tokenizer(self.lang, self.tokenizer, mode="dictionary")

    def _forget(self) -> None:
        learned = [name for name in vars(self) if name.endswith("_") and not name.startswith("_")]
        for name in (*learned, "_entries", "_tokenizer", *self._REBUILT):
            self.__dict__.pop(name, None)

    def __getstate__(self) -> dict[str, Any]:
        return {name: value for name, value in super().__getstate__().items() if name not in self._REBUILT}
