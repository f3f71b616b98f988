"""Frequent subgraphs as features for scikit-learn."""

import inspect
import os
import warnings
from collections.abc import Iterator, Sequence
from dataclasses import KW_ONLY, dataclass
from functools import partial
from itertools import chain, islice
from typing import TYPE_CHECKING, Any, Self

import numpy as np

from oofsg.api.matching import input_to_match, open_matches, wanted_blocks
from oofsg.api.mining import mine_with
from oofsg.base import machine
from oofsg.base.code_text import code_text
from oofsg.base.errors import InputWarning, UsageError, need
from oofsg.engine import pattern_blocks
from oofsg.engine.tiling import Tiling
from oofsg.execution.budget import Budget
from oofsg.ingest import temporary
from oofsg.matching.matches import Matches, WantedPatterns
from oofsg.progress.events import Progress
from oofsg.readers.chem.rdkit_objects import SmilesList
from oofsg.results.stored_run import StoredRun
from oofsg.spec.by_class import flags_by_class
from oofsg.spec.settings import Settings

if not TYPE_CHECKING:
    need("sklearn", "learn", "oofsg.sklearn")

from sklearn import get_config
from sklearn.base import BaseEstimator, TransformerMixin
from sklearn.utils.validation import check_is_fitted

__all__ = ["SubgraphFeatures"]


@dataclass(frozen=True)
class _Patterns:
    """A run's patterns as plain data, which outlives its store. Pickles name its fields."""

    settings: Settings
    census: bytes
    size: int
    saved: list[
        tuple[bytes, bytes, Sequence[int], list[float]]
    ]  # the fields of each `WantedPatterns`
    labels: dict[str, Any]  # the read options that they were found with

    @classmethod
    def of(cls, run: StoredRun) -> "_Patterns":
        saved = [
            (block.patterns.save(), block.mask, block.ids, block.shares)
            for block in wanted_blocks(run)
        ]
        census = run.tiling.census
        return cls(run.settings, census, run.size, saved, run.read_options())

    def tiling(self) -> Tiling:
        return Tiling(self.settings, self.census)

    def wanted(self, tiling: Tiling) -> Iterator[WantedPatterns]:
        for data, mask, ids, shares in self.saved:
            yield WantedPatterns(pattern_blocks.parse(data, tiling.alphabet), mask, ids, shares)


# A dataclass keeps each default on the class, where a pickle older than the parameter finds it.
@dataclass(eq=False, repr=False)
class SubgraphFeatures(TransformerMixin, BaseEstimator):  # type: ignore[misc]
    """Mines the graphs it is fitted on, and turns graphs into a sparse matrix of those patterns.

    `X` is a list, array, Series or one-column frame of SMILES, RDKit molecules or networkx graphs.
    A cell is 1 where a graph contains a pattern, or with `counts` the number of distinct
    occurrences. The other parameters are those of `oofsg.mine`. Those that choose by class, such as
    `max_p` and `distinct`, take classes or measured values from `y`. With `min_support=None`,
    `max_p` finds the support by itself. `set_output` gives a dense frame.

    >>> import networkx
    >>> features = SubgraphFeatures(min_support=2, counts=True)
    >>> features.fit([networkx.cycle_graph(3), networkx.path_graph(3)]).transform(
    ...     [networkx.star_graph(3)]
    ... ).toarray().tolist()
    [[3, 3]]
    """

    min_support: float | str | None = 0.1
    _: KW_ONLY
    counts: bool = False
    # Generated keywords: Request -MEASURE -containing -canonical
    max_support: float | str | None = None
    directed: bool | None = None
    linear: bool = False
    min_edges: int = 1
    max_edges: int | None = None
    min_vertices: int | None = None
    max_vertices: int | None = None
    shape: str = "any"
    induced: bool = False
    rings: str | tuple[int, int] | None = None
    trees: str | None = None
    embedded: bool = False
    min_connectivity: int | None = None
    unconnected: bool = False
    missing_edges: int | None = None
    edge_support: float | str | None = None
    quasi_clique: float | str | None = None
    taxonomy: object = None
    closed: bool = False
    maximal: bool = False
    delta: float | str | None = None
    top: int | None = None
    by: str = "support"
    cover: int | None = None
    focus: object = None
    max_complement: float | str | None = None
    max_p: float | None = None
    distinct: int | None = None
    adjust_for: object = None
    shuffles: int | None = None
    seed: int = 0
    # End of generated keywords.
    # Generated keywords: vertex_label edge_label ignore_labels atom_labels largest_fragment
    vertex_label: str | None = None
    edge_label: str | None = None
    ignore_labels: str | None = None
    atom_labels: str = "element"
    largest_fragment: bool = False
    # End of generated keywords.
    threads: int | None = None
    memory: int | str | None = None

    def fit(self, X: object, y: object = None) -> Self:
        with machine.scratch_folder() as folder:
            self._mine(X, y, folder)
        return self

    def fit_transform(self, X: object, y: object = None) -> Any:
        """Reads the graphs only once."""
        with machine.scratch_folder() as folder:
            run = self._mine(X, y, folder)
            with open_matches(run, None, {}, budget=run.budget.renewed()) as matches:
                return self._matrix(matches, X)

    def transform(self, X: object) -> Any:
        check_is_fitted(self)
        patterns, budget = self._patterns, Budget(self._value("threads"), self._value("memory"))
        tiling = patterns.tiling()
        with temporary.spooled(
            input_to_match(_graphs_in(X), {}, patterns.labels), budget, Progress()
        ) as graphs:
            wanted = partial(patterns.wanted, tiling)
            matches = Matches(budget, tiling, graphs, wanted, patterns.size, Progress())
            return self._matrix(matches, X)

    def get_feature_names_out(self, input_features: object = None) -> Any:
        """The code of each column's pattern."""
        check_is_fitted(self)
        codes = [
            code_text(*block.patterns.describe(index))
            for block in self._patterns.wanted(self._patterns.tiling())
            for index in pattern_blocks.reported(len(block.patterns), block.mask)
        ]
        return np.array(codes, object)

    def __sklearn_is_fitted__(self) -> bool:
        return hasattr(self, "_patterns")

    def __sklearn_tags__(self) -> Any:
        tags = super().__sklearn_tags__()
        tags.input_tags.two_d_array = False
        tags.input_tags.string = True
        tags.transformer_tags.preserves_dtype = []
        tags.target_tags.required = self._uses_classes()
        return tags

    def _matrix(self, matches: Matches, X: Any) -> Any:
        """scikit-learn makes frames only of dense arrays."""
        chosen = getattr(self, "_sklearn_output_config", {})  # where `set_output` notes its choice
        output = chosen.get("transform", get_config()["transform_output"])
        matrix = matches.matrix(self.counts)
        if output == "pandas" and hasattr(X, "to_frame"):  # scikit-learn 1.6 loses a Series' index
            import pandas

            if isinstance(X, pandas.Series) and len(X) == matrix.shape[0]:
                return pandas.DataFrame(matrix.toarray(), X.index)
        return matrix if output == "default" else matrix.toarray()

    def _value(self, name: str) -> Any:
        """A grid search sets parameters to NumPy's integers."""
        value = getattr(self, name)
        return int(value) if isinstance(value, np.integer) else value

    def _uses_classes(self) -> bool:
        return bool(flags_by_class(self))

    def _mine(self, graphs: object, classes: object, folder: str) -> StoredRun:
        names = inspect.signature(SubgraphFeatures).parameters  # a subclass may have others
        options = {name: self._value(name) for name in names} | {"store": f"{folder}/store"}
        if self._uses_classes():
            if classes is None:
                raise UsageError(
                    f"{flags_by_class(self)[0]} needs each graph's class. Give them as y."
                )
            options["classes"] = np.asarray(classes)
            if self.focus is None and _are_measured(options["classes"]):
                options["value_column"] = "y"
        run = mine_with(_graphs_in(graphs), options)
        self._patterns = _Patterns.of(run)
        if not run.size:
            message = "no pattern was found, so there are no features; try a lower min_support"
            warnings.warn(message, InputWarning, stacklevel=3)
        return run


def _are_measured(y: Any) -> bool:
    """Whole numbers are classes, and so are two or three fractions."""
    known = np.unique(y[np.isfinite(y)]) if y.dtype.kind == "f" else y[:0]
    return len(known) > 3 and bool((known % 1).any())


def _graphs_in(X: Any) -> object:
    """`X` as the readers take it. Texts are SMILES, unless all are paths of files."""
    shape = getattr(X, "shape", None)
    if shape is not None and (len(shape) == 1 or shape[1:] == (1,)):
        X = np.asarray(X, object).ravel().tolist()
    elif isinstance(X, np.ndarray):
        raise UsageError(f"X takes one column of SMILES or graphs, not an array of shape {shape}.")
    elif isinstance(X, Iterator):
        first = list(islice(X, 1))
        X = [*first, *X] if first and isinstance(first[0], str) else chain(first, X)
    if not isinstance(X, list | tuple):
        return X
    X = [row[0] if isinstance(row, list | tuple) and len(row) == 1 else row for row in X]
    texts = [item for item in X if isinstance(item, str)]
    return X if all(map(os.path.exists, texts)) else SmilesList(X)
