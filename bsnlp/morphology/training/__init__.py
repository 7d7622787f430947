"""Learning a tagger from treebanks."""
