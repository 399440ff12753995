"""Opening what holds the tables: zips and workbooks."""
