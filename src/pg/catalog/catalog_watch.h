/* Notices changes to the definitions that decide which rows a SELECT gives. */
#ifndef PCON_CATALOG_WATCH_H
#define PCON_CATALOG_WATCH_H

/* Until the transaction ends. A relation's policies, grants and rules count as part of it. */
void catalog_watch_relation(Oid relation);

/* Rises with each change to a watched relation, and to any function or role. */
uint64 catalog_watch_changes(void);

#endif
