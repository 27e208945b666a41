"""Best-first branch and bound. Every schedule lies in some open node, so the least of their bounds holds."""

from abc import ABC, abstractmethod
from heapq import heappop, heappush
from itertools import count
from math import inf
from typing import Generic, NamedTuple, TypeVar

from solver.model.budget import Budget
from solver.model.limits import no_later
from solver.two_stage.standing import Standing

Choice = TypeVar("Choice")

_MOST_OPEN = 100_000  # nodes; beyond it the worse half is given up, and only its bound is kept


class Child(NamedTuple, Generic[Choice]):
    choice: Choice
    bound: float  # a cheap one
    rank: float  # among equal bounds, the lowest goes first


class _Node(NamedTuple, Generic[Choice]):
    level: float  # the bound, made equal where only rounding parts it from the proved one
    height: int  # the deepest first
    rank: float
    ticket: int
    bound: float
    choice: Choice
    solved: bool


class Tree(ABC, Generic[Choice]):
    def __init__(self, best: Standing, root: Choice) -> None:
        self._best, self._problem = best, best.problem
        self._any_unbroken = bool(best.problem.unbroken.any())
        self._ticket = count()
        self._open: list[_Node[Choice]] = []
        self._stuck = inf  # the least bound of the nodes that were given up
        self._push(Child(root, best.bound, 0.0), 0, solved=True)

    @abstractmethod
    def _bound(self, choice: Choice, known: float, budget: Budget) -> float:
        """The costly bound of a node, at least the `known` one."""

    @abstractmethod
    def _branch(self, choice: Choice, bound: float, budget: Budget) -> list[Child[Choice]] | None:
        """Offers the incumbent what plans it can, and splits the node. None for a leaf."""

    @property
    def exhausted(self) -> bool:
        """Where jobs are unbroken, a leaf's LP may be out of reach: no node can then raise the bound."""
        return not self._open or (self._any_unbroken and no_later(self._stuck, self._least))

    @property
    def _least(self) -> float:
        return self._open[0].level if self._open else inf

    def run(self, budget: Budget) -> None:
        best = self._best
        while not self.exhausted and not best.proved:
            _, height, rank, _, bound, choice, solved = self._open[0]
            children: list[Child[Choice]] | None = []
            if bound < best.cutoff:
                budget.check(300 + 3 * len(self._problem.releases))
                if solved:
                    children = self._branch(choice, bound, budget)
                else:
                    children = [Child(choice, self._bound(choice, bound, budget), rank)]
            if children is None and bound < best.cutoff:
                self._stuck = min(self._stuck, self._bound(choice, bound, budget))
            # Only now, so that a time-out leaves the node open.
            heappop(self._open)
            for child in children or ():
                self._push(child._replace(bound=max(bound, child.bound)), height - solved, solved=not solved)
            if len(self._open) > _MOST_OPEN:
                self._open.sort()
                self._stuck = min(self._stuck, self._open[_MOST_OPEN // 2].level)
                del self._open[_MOST_OPEN // 2 :]
            best.prove(min(self._stuck, self._least))

    def _push(self, child: Child[Choice], height: int, *, solved: bool) -> None:
        choice, bound, rank = child
        if bound < self._best.cutoff:
            known = self._best.bound
            level = known if no_later(bound, known) else bound
            heappush(self._open, _Node(level, height, rank, next(self._ticket), bound, choice, solved))
