"""Sentiment classifiers that learn from labelled texts."""
