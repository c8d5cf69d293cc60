"""Time to a given error: ten periods of a model's lowest mode, whose exact answer is known."""

import functools
import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array, diags_array
from scipy.sparse.linalg import LinearOperator, eigsh

import peers
from library import Integrator, Operator, Vector
from timing import require, timed

PERIODS = 10
# Aiming just inside the tolerance leaves room for the solves' own errors.
MARGIN = 0.98
MOST_STEPS = 30_000


@dataclass(frozen=True)
class Method:
    """One of galpha's orders, one of ARKODE's tables, or central differences."""

    maker: str
    order: int
    table: int | None = None

    def __str__(self) -> str:
        return self.maker if self == CENTRAL else f"{self.maker} order {self.order}"


CENTRAL = Method("central differences", 2)
OURS = [Method("galpha", order) for order in (2, 4, 6, 8)]


@dataclass(frozen=True)
class Plan:
    """The fewest steps that reach a tolerance, and the mass solves that they take."""

    method: Method
    steps: int
    solves: int


@dataclass(frozen=True)
class Run:
    plan: Plan
    seconds: float
    error: float


def _inverse(matrix: csr_array) -> LinearOperator:
    factor = peers.Cholesky(matrix, True)

    def solve(b: Vector) -> Vector:
        x = np.empty(b.size)
        factor.apply(np.ascontiguousarray(b), x)
        return x

    return LinearOperator(matrix.shape, solve, dtype=float)


class Vibration:
    """A model without supports in its matrices, released from rest in its lowest mode."""

    def __init__(self, mass: csr_array, stiffness: csr_array, block: int) -> None:
        self.mass, self.stiffness = mass, stiffness
        guess = np.random.default_rng(3).random(mass.shape[0])
        lowest, modes = eigsh(stiffness, 1, mass, sigma=0, OPinv=_inverse(stiffness), v0=guess)
        highest, _ = eigsh(stiffness, 1, mass, Minv=_inverse(mass), which="LA", tol=1e-4, v0=guess)
        self.omega, self.top = math.sqrt(lowest[0]), math.sqrt(highest[0])
        self.mode: Vector = modes[:, 0].copy()
        self.duration = PERIODS * 2 * math.pi / self.omega
        product = peers.best_product(stiffness, block)
        self.product_form = product.block, product.upper
        self.supernodal = peers.best_cholesky(mass).supernodal

    def error(self, state: Vector) -> float:
        """The error of (u, v / omega) at the end, in the mass's norm, in which the mode has length 1."""
        u, v = state.reshape(2, -1)
        return math.sqrt(sum(gap @ (self.mass @ gap) for gap in (u - self.mode, v / self.omega)))

    def plan(self, method: Method, tolerance: float) -> Plan | None:
        """Finds the best step on uncoupled oscillators: the mode itself, and a sample of the spectrum that
        must not grow. So no method is charged for the search, nor for a cautious step."""
        frequencies = np.linspace(self.omega, self.top, 16)
        start, count = np.ones(frequencies.size), frequencies.size
        unit, springs = (csr_array(diags_array(entries)) for entries in (start, frequencies**2))
        prepared = peers.Product(-springs), peers.Cholesky(unit, False)

        @functools.cache
        def solves_if_enough(steps: int) -> int:
            if method in OURS:
                integrator = Integrator(Operator.of(unit), Operator.of(springs), method.order)
                # A run's own estimate of the limit may lie 5% below this one, and is not to be exceeded.
                if self.duration / steps > 0.95 * integrator.critical_step():
                    return 0
                state, solves = self._integrate(integrator, start, steps), steps * method.order // 2
            else:
                state, solves = peers.advance(method.table, *prepared, start, self.duration, steps)
            accurate = math.hypot(state[0] - 1, state[count] / self.omega) <= MARGIN * tolerance
            return solves if accurate and np.abs(state[:count]).max() < 100 else 0

        too_few, enough = 0, 64
        while not solves_if_enough(enough):
            too_few, enough = enough, 2 * enough
            if too_few > MOST_STEPS:
                return None
        while enough - too_few > max(1, enough // 200):
            middle = (too_few + enough) // 2
            too_few, enough = (too_few, middle) if solves_if_enough(middle) else (middle, enough)
        return Plan(method, enough, solves_if_enough(enough))

    def arkode_plan(self, tolerance: float, order: int | None = None) -> Plan | None:
        """The table that needs the fewest solves, of the given order or else of any from 4 up."""
        tables = enumerate(peers.arkode_orders())
        methods = [Method("ARKODE", own, table) for table, own in tables if own >= 4 and order in (own, None)]
        plans = filter(None, (self.plan(method, tolerance) for method in methods))
        return min(plans, key=lambda plan: plan.solves, default=None)

    def _integrate(self, integrator: Integrator, start: Vector, steps: int) -> Vector:
        integrator.call("set_time_step", self.duration / steps)
        integrator.start(start)
        integrator.step(steps)
        return integrator.state()

    def run(self, plan: Plan, tolerance: float) -> Run:
        """From the CSR matrices to the last state, with every factorisation and estimate included."""

        def ours() -> Vector:
            integrator = Integrator(Operator.of(self.mass), Operator.of(self.stiffness), plan.method.order)
            return self._integrate(integrator, self.mode, plan.steps)

        def theirs() -> Vector:
            product = peers.Product(-self.stiffness, *self.product_form)
            factor = peers.Cholesky(self.mass, self.supernodal)
            return peers.advance(plan.method.table, product, factor, self.mode, self.duration, plan.steps)[0]

        return self._checked(plan, tolerance, ours if plan.method in OURS else theirs)

    def run_whole(
        self, plan: Plan, tolerance: float, operators: Callable[[], tuple[Operator, Operator]], free: Vector
    ) -> Run:
        """galpha on operators that it makes itself, of which these matrices are the `free` part."""

        def ours() -> Vector:
            integrator = Integrator(*operators(), plan.method.order)
            integrator.fix(np.flatnonzero(free == 0))
            start = np.zeros(free.size)
            start[free != 0] = self.mode
            return np.compress(np.tile(free != 0, 2), self._integrate(integrator, start, plan.steps))

        return self._checked(plan, tolerance, ours)

    def _checked(self, plan: Plan, tolerance: float, job: Callable[[], Vector]) -> Run:
        seconds, state = timed(job)
        if seconds < 0.5:
            seconds = min(seconds, timed(job)[0])
        error = self.error(state)
        require(error <= tolerance, f"{plan.method} has an error of {error:.2e}, not {tolerance:g}")
        return Run(plan, seconds, error)
