"""Table 1 and the economics of paper 1, and the printed figures of all five papers."""
