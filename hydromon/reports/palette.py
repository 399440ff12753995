"""The colours of charts. The stylesheet has the same ones."""

INK = "#1B2733"
MUTED = "#5B6875"
RULE = "#D9DFE5"
ACCENT = "#14507A"
WARNING = "#B45309"

# Okabe and Ito's colours, which readers with any common colour blindness can tell apart.
SERIES = (ACCENT, "#D55E00", "#009E73", "#CC79A7", "#E69F00", "#56B4E9", MUTED)
