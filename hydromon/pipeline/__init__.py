"""The steps: what the command line, the console and the scheduler all call."""
