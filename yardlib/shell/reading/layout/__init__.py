"""The second stage: from a grid of cells to a table with a column for each role."""
