"""The inputs that are no wagons: formation plans, flows, sorting times and group lengths."""
