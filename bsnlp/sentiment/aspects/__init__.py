"""Opinions about the aspects that a review mentions, after Glavaš, Korenčić and Šnajder (2013)."""
