"""The sentences and tables that depend on results: a module for each chapter."""
