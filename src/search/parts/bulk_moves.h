/*
 * Lowers the total cut by many moves at once, heedless of the size limits, which are restored after
 * each step (Jet; Gilbert, Madduri, Boman and Rajamanickam 2023). Never ends worse than it began.
 */
#ifndef PCON_BULK_MOVES_H
#define PCON_BULK_MOVES_H

#include "search/parts/parts.h"

void move_in_bulk(Parts *parts, size_t step_count);

#endif
