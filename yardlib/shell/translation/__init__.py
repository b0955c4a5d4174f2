"""The notebooks in other languages, and the upkeep of the catalogues."""
