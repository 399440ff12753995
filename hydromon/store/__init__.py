"""Tables, queries and the embedded server: the only place that knows SQL."""
