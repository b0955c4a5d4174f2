"""A module for each step of the page. Its `draw` makes the step's widgets from the state."""

DATA, READING, STATION, REPORT, TRAIN = range(5)
