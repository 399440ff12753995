"""An average of small neural networks, each with one hidden layer and its own seeded start."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from hydromon.stats.series import Floats

_STARTS = 10
_STEPS = 100
_DECAY = 10.0
_RIDGE = 1.0


@dataclass(frozen=True)
class NeuralNet:
    """The averaged networks, side by side, are one network with all their hidden units."""

    direct: Floats
    """The inputs' weights straight to the output. Hidden units learn only what a line cannot."""
    inner: Floats
    """A column a hidden unit, a row an input; the last row is the bias."""
    outer: Floats
    bias: float

    def __call__(self, inputs: Floats) -> Floats:
        active = np.tanh(inputs @ self.inner[:-1] + self.inner[-1])
        return np.asarray(inputs @ self.direct + active @ self.outer + self.bias)

    @classmethod
    def train(cls, inputs: Floats, targets: Floats, hidden: int) -> Self:
        """Least squares with weight decay, for inputs and targets of about unit size."""
        from scipy.optimize import minimize

        ridge = _RIDGE * np.eye(inputs.shape[1])
        direct = np.asarray(np.linalg.solve(inputs.T @ inputs + ridge, inputs.T @ targets), float)
        design = np.column_stack([inputs, np.ones(len(inputs))])
        size = _STARTS * ((design.shape[1] + 1) * hidden + 1)
        weights = minimize(
            loss_and_gradient,
            np.random.default_rng(0).normal(0, 0.3, size),
            (design, targets - inputs @ direct, _DECAY),
            method="L-BFGS-B",
            jac=True,
            options={"maxiter": _STEPS},
        ).x
        inner, outer, biases = _unpack(weights, design.shape[1])
        return cls(direct, inner.round(6), (outer / _STARTS).round(6), float(biases.mean()))


def _unpack(weights: Floats, columns: int) -> tuple[Floats, Floats, Floats]:
    layers = weights[:-_STARTS].reshape(columns + 1, -1)
    return layers[:-1], layers[-1], weights[-_STARTS:]


def loss_and_gradient(
    weights: Floats, design: Floats, targets: Floats, decay: float
) -> tuple[float, Floats]:
    """The sum of every start's own loss, so that one optimiser trains them all."""
    inner, outer, biases = _unpack(weights, design.shape[1])
    owners = np.repeat(np.eye(_STARTS), len(outer) // _STARTS, axis=0)
    outputs = owners * outer[:, None]
    active = np.tanh(design @ inner)
    errors = active @ outputs + biases - targets[:, None]
    by_inner = design.T @ (errors @ outputs.T * (1 - active * active))
    by_outer = (active.T @ errors * owners).sum(axis=1)
    gradient = np.concatenate([by_inner.ravel(), by_outer, errors.sum(axis=0)]) + decay * weights
    return float(np.sum(errors**2) + decay * weights @ weights) / 2, gradient
