"""The statistical claims of paper 1: group lengths, flows and the make-up of trains."""
