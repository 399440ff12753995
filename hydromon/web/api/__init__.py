"""Version 1 of the JSON API. Its routes and fields are promised for ever."""
