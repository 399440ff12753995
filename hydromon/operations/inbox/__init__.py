"""The inbox: files dropped there are ingested, then filed as accepted or rejected."""
