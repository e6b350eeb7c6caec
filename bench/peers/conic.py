"""Times CVXPY's conic solvers for the Go program beside this file, which talks to it through pipes."""

import importlib
import math
import sys
import time
import warnings
from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
# A model is a problem, and a way to read the input distribution from it once it is solved.
Model = tuple[Any, Callable[[], Any]]

cp = importlib.import_module("cvxpy")  # by name, so that type checking does not need it

GOAL = 1e-9

# Each solver's own tolerances bound other things than the gap, so it gets two tries at the goal.
# The linear solvers are those that suit a dense matrix. SCS would go on for minutes where it cannot get there.
SETTINGS: dict[str, list[dict[str, Any]]] = {
    "CLARABEL": [
        {"direct_solve_method": "faer", "tol_gap_abs": t, "tol_gap_rel": t, "tol_feas": t} for t in (1e-9, 1e-11)
    ],
    "ECOS": [{"abstol": t, "reltol": t, "feastol": t} for t in (1e-9, 1e-11)],
    "SCS": [{"linear_solver": "cpu_dense", "eps_abs": t, "eps_rel": t, "max_iters": 10_000} for t in (1e-9, 1e-10)],
}


def negated_entropies(w: Array) -> Array:
    return np.asarray((w * np.log(np.maximum(w, 1e-300))).sum(axis=1))


def primal(w: Array) -> Model:
    """Maximises the mutual information."""
    p = cp.Variable(len(w), nonneg=True)
    information = negated_entropies(w) @ p + cp.sum(cp.entr(w.T @ p))
    return cp.Problem(cp.Maximize(information), [cp.sum(p) == 1]), lambda: p.value


def dual(w: Array) -> Model:
    """Solves the dual geometric program, whose multipliers are the input."""
    z = cp.Variable(w.shape[1])
    rows = w @ z >= negated_entropies(w)
    return cp.Problem(cp.Minimize(cp.log_sum_exp(z)), [rows]), lambda: rows.dual_value


def gap_of(w: Array, weights: Array) -> float:
    """How far the greatest divergence from an input's own output lies above its information."""
    p = np.maximum(weights, 0)
    p /= p.sum()
    divergences = negated_entropies(w) - w @ np.log(np.maximum(p @ w, 1e-300))
    return float(divergences.max() - p @ divergences)


def attempt(w: Array, model: Callable[[Array], Model], solver: str, settings: dict[str, Any]) -> tuple[float, float]:
    """Returns the gap and the processor's seconds. A solver that fails leaves an infinite gap."""
    start = time.process_time()
    problem, read_input = model(w)
    try:
        problem.solve(solver=solver, **settings)
    except cp.SolverError:
        return math.inf, time.process_time() - start
    seconds, weights = time.process_time() - start, read_input()
    return (math.inf if weights is None else gap_of(w, weights)), seconds


def best(w: Array, solver: str) -> tuple[float, float]:
    """The fastest attempt that meets the goal, or else the closest."""
    attempts = []
    for model in (primal, dual):
        for settings in SETTINGS[solver]:
            attempts.append(attempt(w, model, solver, settings))
            if attempts[-1][0] <= GOAL:
                break
    return min(attempts, key=lambda a: (max(a[0], GOAL), a[1]))


def main() -> None:
    warnings.filterwarnings("ignore", "Solution may be inaccurate")  # the gap says how much
    modules = map(importlib.import_module, ("cvxpy", "clarabel", "scs"))
    print(", ".join(f"{m.__name__} {m.__version__}" for m in modules), flush=True)
    for solver in SETTINGS:
        best(np.array([[0.9, 0.1], [0.2, 0.8]]), solver)  # so that no timed solve loads a module
    w: Array = np.empty((0, 0))
    for line in sys.stdin.buffer:
        request, *arguments = line.decode().split()
        if request == "load":
            rows, cols = map(int, arguments)
            w = np.frombuffer(sys.stdin.buffer.read(8 * rows * cols), "<f8").reshape(rows, cols).copy()
        else:
            print(*best(w, request), flush=True)


if __name__ == "__main__":
    main()
