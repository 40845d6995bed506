"""Scores of clusterings, computed without pcon."""
from collections import Counter
from typing import Collection, Iterable, Mapping, TypeVar

from sklearn.metrics import normalized_mutual_info_score

Vertex = TypeVar("Vertex")


def mean_f1(found: Mapping[int, int], communities: Iterable[Collection[int]]) -> float:
    """The mean, over the known communities, of the best F1 against any cluster."""
    sizes = Counter(found.values())
    best = []
    for community in communities:
        overlaps = Counter(found[vertex] for vertex in community if vertex in found)
        best.append(max((2 * shared / (len(community) + sizes[cluster])
                         for cluster, shared in overlaps.items()), default=0))
    return sum(best) / len(best)


def nmi(found: Mapping[Vertex, int], labels: Mapping[Vertex, int]) -> float:
    """Over the vertices in `found`."""
    return float(normalized_mutual_info_score([labels[vertex] for vertex in found],
                                              list(found.values())))
