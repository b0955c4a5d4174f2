"""From the files that stations keep to one tidy wagon table."""
