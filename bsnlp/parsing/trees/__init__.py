"""The three trees of a parse and their renderings."""
