"""Seeded graphs of two kinds: users who buy products, mostly in their own market."""
from typing import NamedTuple

import numpy as np


class Markets(NamedTuple):
    purchases: np.ndarray  # (user, product), both numbered from 0
    of_user: np.ndarray
    of_product: np.ndarray


def planted_markets(count: int, users: int = 200, products: int = 50, basket: int = 8,
                    mixing: float = 0.15, skew: float = 1, seed: int = 1) -> Markets:
    """Sizes are for each market. With a skew above 1 some products sell far more than others."""
    rng = np.random.default_rng(seed)
    buyer = np.repeat(np.arange(count * users), basket)
    market = np.where(rng.random(len(buyer)) < mixing, rng.integers(0, count, len(buyer)),
                      buyer // users)
    bought = market * products + (products * rng.random(len(buyer)) ** skew).astype(np.int64)
    user_ids, product_ids = rng.permutation(count * users), rng.permutation(count * products)
    return Markets(np.column_stack([user_ids[buyer], product_ids[bought]]),
                   np.argsort(user_ids) // users, np.argsort(product_ids) // products)


def planted_labels(markets: Markets) -> dict[tuple[str, int], int]:
    """The market of each node that is in a purchase, with the columns named src and dst."""
    return {(kind, int(node)): int(labels[node])
            for kind, labels, column in zip(("src", "dst"), markets[1:], markets.purchases.T)
            for node in np.unique(column)}
