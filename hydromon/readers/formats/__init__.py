"""A reader for each format. `readers/recognise.py` lists them."""
