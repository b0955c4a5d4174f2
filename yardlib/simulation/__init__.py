"""The yard at work, on SimPy. Times are minutes from the start of a run."""
