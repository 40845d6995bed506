/*
 * The host that kernels get in the server. All of its memory goes when its context does, and the
 * memory of all hosts in a backend counts against pcon.memory_limit.
 */
#ifndef PCON_SERVER_HOST_H
#define PCON_SERVER_HOST_H

#include "lib/ilist.h"

#include "base/host.h"
#include "pg/host/progress.h"

typedef struct ServerHost {
    Host host;
    MemoryContext context;
    MemoryContextCallback on_delete;
    dlist_head arrays;
    size_t bytes;
    size_t peak_bytes;
    Progress progress;
} ServerHost;

/* Asked to free something when the limit is near; returns whether it did. */
extern bool (*server_host_reclaim)(void);

ServerHost *server_host_create(MemoryContext parent);

/* Raises the limit's error now if this much more, which will be needed, does not fit. */
void server_host_foresee(ServerHost *server, size_t bytes);

#endif
