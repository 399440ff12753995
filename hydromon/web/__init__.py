"""The console and the JSON API: parse a request, call a step, show the result."""
