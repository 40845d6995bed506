"""Seeded graphs with known groups, of the kinds that a partition finds hard."""
from typing import NamedTuple, Optional, Sequence

import numpy as np
from sklearn.neighbors import kneighbors_graph


class Planted(NamedTuple):
    edges: np.ndarray
    labels: np.ndarray  # by vertex; those beyond it belong to no group
    weights: Optional[np.ndarray] = None


def similarities(count: int, size: int, inside: float, across: float, noise: float = 0,
                 seed: int = 1) -> Planted:
    """Every pair is linked, with a weight that depends on whether it shares a group."""
    rng = np.random.default_rng(seed)
    labels = rng.permutation(count * size) // size
    edges = np.column_stack(np.triu_indices(count * size, 1))
    means = np.where(labels[edges[:, 0]] == labels[edges[:, 1]], inside, across)
    return Planted(edges, labels, np.abs(rng.normal(means, noise)))


def families_with_hubs(count: int, size: int, hubs: int, reach: float = 1,
                       seed: int = 1) -> Planted:
    """Members know half of their family, and each hub knows a share `reach` of all members."""
    rng = np.random.default_rng(seed)
    members = np.arange(count * size)
    pairs = np.column_stack(np.triu_indices(size, 1))
    inner = np.vstack([pairs + family * size for family in range(count)])
    spokes = np.column_stack([np.tile(members, hubs),
                              np.repeat(len(members) + np.arange(hubs), len(members))])
    kept = (rng.random(len(inner)) < 0.5) | (inner[:, 1] == inner[:, 0] + 1)
    return Planted(np.vstack([inner[kept], spokes[rng.random(len(spokes)) < reach]]),
                   members // size)


def nested(branching: Sequence[int], size: int, degrees: Sequence[float],
           seed: int = 1) -> tuple[np.ndarray, list[np.ndarray]]:
    """Groups inside groups, and the labels of each scale from the coarsest.

    `degrees` are a vertex's edges at random within the whole graph, then within each scale.
    """
    rng = np.random.default_rng(seed)
    spans = size * np.cumprod([1, *branching[::-1]])[::-1]
    names = rng.permutation(spans[0])
    parts = []
    for span, degree in zip(spans, degrees):
        ends = rng.integers(0, spans[0], round(spans[0] * degree / 2))
        others = ends // span * span + rng.integers(0, span, len(ends))
        parts.append(np.column_stack([ends, others]))
    return names[np.vstack(parts)], [np.argsort(names) // span for span in spans[1:]]


def nearest_neighbours(count: int, dimensions: int, blobs: int = 1, seed: int = 1) -> Planted:
    """Links each point of some Gaussian blobs to its ten nearest."""
    rng = np.random.default_rng(seed)
    labels = rng.integers(0, blobs, count)
    points = rng.normal(2 * rng.standard_normal((blobs, dimensions))[labels])
    return Planted(np.column_stack(kneighbors_graph(points, 10).nonzero()).astype(np.int64), labels)


def grown(edges: np.ndarray, share: float, seed: int) -> np.ndarray:
    """With a share more edges, between random vertices."""
    added = np.random.default_rng(seed).choice(np.unique(edges), (round(share * len(edges)), 2))
    return np.vstack([edges, added])


def code_length(edges: np.ndarray, found: dict[int, int]) -> float:
    """The two-level map equation of the simple graph, in bits."""
    ids, ends = np.unique(edges[edges[:, 0] != edges[:, 1]], return_inverse=True)
    pairs = np.sort(ends.reshape(-1, 2))
    vertices = np.column_stack(np.divmod(np.unique(pairs @ [len(ids), 1]), len(ids)))
    clusters = [found[vertex] for vertex in ids.tolist()]
    modules = np.unique(clusters, return_inverse=True)[1][vertices]
    flows = np.bincount(modules.ravel())
    exits = np.bincount(modules[modules[:, 0] != modules[:, 1]].ravel(), minlength=len(flows))

    def entropy_terms(counts: np.ndarray) -> float:
        shares = counts[counts > 0] / vertices.size
        return float(shares @ np.log2(shares))

    return (entropy_terms(exits.sum(keepdims=True)) + entropy_terms(flows + exits)
            - 2 * entropy_terms(exits) - entropy_terms(np.bincount(vertices.ravel())))
