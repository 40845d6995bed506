/* Keeps loaded graphs until their statement ends, for its other calls with the same arguments. */
#ifndef PCON_GRAPH_CACHE_H
#define PCON_GRAPH_CACHE_H

#include "pg/read/loaded_graph.h"

/* Takes a kept graph out of the cache, or returns NULL and makes room for loading one. */
LoadedGraph *graph_cache_take(const FmgrInfo *call_site, const GraphArguments *arguments);

/* Takes over a graph whose call has ended well. It is kept if that is safe, and else freed. */
void graph_cache_put(const FmgrInfo *call_site, const GraphArguments *arguments,
                     LoadedGraph *loaded);

#endif
