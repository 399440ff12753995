"""Running pure functions on many cores, or many machines."""
