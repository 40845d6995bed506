/*
 * The bytes that this backend holds, against pcon.memory_limit, and those of all backends, against
 * pcon.total_memory_limit. A backend's share comes back when it exits, or when the server restarts.
 */
#ifndef PCON_MEMORY_ACCOUNT_H
#define PCON_MEMORY_ACCOUNT_H

#include "pg/host/progress.h"

/* Asked to free something when a limit is near; returns whether it did. */
extern bool (*memory_reclaim)(void);

/* Raises a limit's error unless this much more fits now. The error tells how far the call came. */
void memory_require_room(size_t bytes, const Progress *progress, uint64 done);

/* Any thread may call these two. The limits are those of the last memory_require_room. */
bool memory_try_take(size_t bytes);
void memory_give_back(size_t bytes);

size_t memory_of_all_backends(void);
char *pretty_size(size_t bytes);

#endif
