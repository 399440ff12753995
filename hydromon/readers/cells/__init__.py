"""Text and its cells, and what one may hold: a date, a number, a unit or a code."""
