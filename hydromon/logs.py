"""Log lines, on standard error."""

import logging
import sys


def configure_logging(format: str = "text") -> None:
    handler = logging.StreamHandler(sys.stderr)
    logger = logging.getLogger("hydromon")
    logger.handlers = [handler]
    logger.setLevel(logging.INFO)
