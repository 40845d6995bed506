/* The host that kernels get in the server. Its memory is counted, and goes with its context. */
#ifndef PCON_SERVER_HOST_H
#define PCON_SERVER_HOST_H

#include "lib/ilist.h"

#include "base/host.h"
#include "base/thread_pool.h"
#include "pg/host/progress.h"

/* Spare arrays come in powers of two, up to 2^(SPARE_CLASSES - 1) bytes. */
#define SPARE_CLASSES 16

/* Small arrays that one thread's tasks have freed. They stay listed and counted. */
typedef struct Spares {
    void *firsts[SPARE_CLASSES]; /* each begins with a pointer to the next */
    size_t bytes;
    char against_false_sharing[64];
} Spares;

typedef struct ServerHost {
    Host host;
    MemoryContext context;
    MemoryContextCallback on_delete;
    dlist_head arrays;
    size_t bytes;
    size_t peak_bytes;
    Progress progress;
    Spares *spares[MAX_LANES]; /* by worker */
} ServerHost;

/* In a new context of its own. */
ServerHost *server_host_create(MemoryContext parent);

/* With arrays that are chunks of the given context, whose owner can so see them. No threads. */
ServerHost *server_host_create_inside(MemoryContext context);

/* Raises the limit's error now if this much more, which will be needed, does not fit. */
void server_host_foresee(ServerHost *server, size_t bytes);

#endif
