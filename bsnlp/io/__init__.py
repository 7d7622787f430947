"""Users' tables and text files, and model files. The public part is `bsnlp.save` and `bsnlp.load`."""

__all__: list[str] = []
