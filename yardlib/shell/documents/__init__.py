"""From executed chapters to pages, Word, PDF and Excel."""
