"""The third stage: from the text in a table's rows to wagons and their values."""
