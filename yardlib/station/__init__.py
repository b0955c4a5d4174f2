"""Papers 3, 4 and 5: station times, track capacity and pick-up trains."""
