"""Documents: plain data in; HTML, PDF and CSV out. Nothing here knows the database."""
