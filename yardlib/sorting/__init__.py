"""Plans for putting a train in order on a few tracks. docs/methods.md gives the yard model."""
