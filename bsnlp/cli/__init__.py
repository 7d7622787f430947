"""The `bsnlp` and `bsnlp-faq` commands, a file for each subcommand."""

__all__: list[str] = []
