"""Outside services that data are fetched from, one a file, and what they all need."""
