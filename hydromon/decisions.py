"""An operator's ruling on a month or a day."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from datetime import date
from typing import Literal

Verdict = Literal["accepted", "rejected", "corrected"]


@dataclass(frozen=True)
class Decision:
    when: date
    verdict: Verdict
    delivered: float
    """It holds while the deliveries still give this value."""
    value: float
    who: str

    @property
    def quality(self) -> str:
        return "bad" if self.verdict == "rejected" else "good"

    @property
    def test(self) -> str:
        return f"{self.verdict} by {self.who}"


def in_force(decisions: Sequence[Decision], delivered: float) -> Decision | None:
    """The latest that fits. Loosely, since ANA spells a value differently in each download."""
    fitting = (e for e in reversed(decisions) if math.isclose(e.delivered, delivered, rel_tol=1e-6))
    return next(fitting, None)
