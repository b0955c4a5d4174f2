"""Figures. Each function draws a finished result, takes `ax=None` and returns the axes."""
