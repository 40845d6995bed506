/* Keeps what a call has read or prepared until its statement ends, for calls that would repeat it.
 */
#ifndef PCON_STATEMENT_CACHE_H
#define PCON_STATEMENT_CACHE_H

#include "pg/call/viewpoint.h"
#include "pg/host/server_host.h"
#include "pg/read/graph_request.h"

typedef enum CachedKind {
    CACHED_GRAPH,
    CACHED_LOOKUPS,
    CACHED_KIND_COUNT
} CachedKind;

typedef struct CacheKey {
    CachedKind kind;
    Viewpoint viewpoint;
    GraphArguments arguments;
} CacheKey;

typedef struct Cached {
    ServerHost *server; /* owns the item */
    void *item;
} Cached;

/* Takes an item out of the cache. If there is none, returns zeros and makes room for a new one. */
Cached statement_cache_take(const CacheKey *key);

/* Takes over an item whose call has ended well. It is kept if that is safe, and else freed. */
void statement_cache_put(const CacheKey *key, Cached cached);

#endif
