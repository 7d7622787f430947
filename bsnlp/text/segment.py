from bsnlp.text.document import Token
from bsnlp.text.patterns import token_kind

__all__ = ["token_kind", "tokens_from_words"]


def tokens_from_words(words: list[str]) -> list[Token]:
    """Tokens for words that are already cut, with offsets as if they were joined by spaces."""
    tokens = []
    start = 0
    for word in words:
        tokens.append(Token(word, start, start + len(word), kind=token_kind(word)))
        start += len(word) + 1
    return tokens
