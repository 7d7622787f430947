"""The error raised for faults that the user can mend."""

__all__ = ["InputError"]


class InputError(ValueError):
    """An argument, text or file that bsnlp cannot use. The message names the cause and the remedy."""
