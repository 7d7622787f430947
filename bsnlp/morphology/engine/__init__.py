"""The tagger at run time. docs/tagging.md describes its three stages."""
