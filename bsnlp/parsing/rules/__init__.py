"""The rule language: from the text of a grammar to tables that the chart can run."""
