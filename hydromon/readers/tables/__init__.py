"""Working out a table's layout: its blocks, titles, headings and columns."""
