"""A module for each step of the page. Its `draw` makes the step's widgets from the state."""

from yardlib.shell.app.steps import data, day, reading, report, station, train

STEPS = (data.draw, reading.draw, station.draw, report.draw, train.draw, day.draw)
