"""From a request to a report's folder: its run, its summary, its repeat and its comparison."""
