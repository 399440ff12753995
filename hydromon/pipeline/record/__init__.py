"""The record as it is known at a time: cut, checked, filled, listed and exported."""
