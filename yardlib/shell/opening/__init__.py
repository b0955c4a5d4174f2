"""How a notebook begins: its parameters, the chosen station, and its display."""
