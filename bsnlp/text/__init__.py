"""Tokens, sentences and documents, and their CoNLL-U form."""

from bsnlp.text.conllu import format_conllu, read_conllu
from bsnlp.text.document import Document, Feats, Sentence, Token

__all__ = ["Document", "Feats", "Sentence", "Token", "format_conllu", "read_conllu"]
