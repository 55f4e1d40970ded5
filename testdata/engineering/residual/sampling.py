"""Values and means of a piecewise linear function, as matrices that act on its points."""

import numpy as np
from scipy.sparse import csr_array

from testdata.engineering.checks import Floats


def values_at(nodes: Floats, at: Floats) -> csr_array:
    """Linear interpolation. Beyond the first and the last node their values hold."""
    return _weighted_sums(nodes, at, np.ones(len(at)), np.arange(len(at) + 1))


def means_between(nodes: Floats, edges: Floats) -> csr_array:
    """The exact mean between each pair of edges: the midpoint rule on every linear piece."""
    cuts = np.union1d(edges, nodes[(edges[0] < nodes) & (nodes < edges[-1])])
    starts = np.searchsorted(cuts, edges)
    shares = np.diff(cuts) / np.repeat(np.diff(edges), np.diff(starts))
    return _weighted_sums(nodes, (cuts[:-1] + cuts[1:]) / 2, shares, starts)


def _weighted_sums(nodes: Floats, at: Floats, weights: Floats, starts: np.ndarray) -> csr_array:
    """Row i sums weight × value over the places from `starts[i]` up to `starts[i + 1]`."""
    place = np.interp(at, nodes, np.arange(len(nodes)))  # 2.5 is halfway from node 2 to node 3.
    node_before = np.minimum(place.astype(int), len(nodes) - 2)
    on_node_after = weights * (place - node_before)
    # Each place gives two entries: one for the node before it, and one for the node after.
    entries = np.column_stack([weights - on_node_after, on_node_after]).ravel()
    columns = np.column_stack([node_before, node_before + 1]).ravel()
    return csr_array((entries, columns, 2 * starts), shape=(len(starts) - 1, len(nodes)))
