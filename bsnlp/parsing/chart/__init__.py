"""The CYK chart and the search around it."""
