/* Brings parts within their size limits by the moves that lose least. */
#ifndef PCON_REBALANCE_H
#define PCON_REBALANCE_H

#include "search/parts/branches.h"

typedef enum Direction {
    SHED, /* out of parts that are too large */
    FILL  /* into parts that are too small */
} Direction;

/* Moves that pass an excess one part nearer to where it can stay, or a lack to where it is met. */
typedef struct Relay {
    Direction direction;
    const uint32_t *hops; /* by part, to the nearest that has room, or a vertex to spare */
    Branches *branches;
    bool is_bold; /* a branch may be larger than what is needed */
} Relay;

/* The vertices too many, or too few, in all parts together. */
size_t total_need(const Parts *parts, Direction direction);

/*
 * Moves vertices straight to parts that can take them, with or without an edge there. Where all
 * vertices have size 1 and the limits can be met at all, this meets them.
 */
void rebalance(Parts *parts);

void rebalance_along(Parts *parts, Relay relay);

#endif
