/*
 * Every SELECT that pcon runs goes through here, between safe_select_connect and _finish. It reads
 * what the same SELECT would see under the caller's snapshot, privileges and policies, or fails.
 */
#ifndef PCON_SAFE_SELECT_H
#define PCON_SAFE_SELECT_H

#include "executor/spi.h"
#include "utils/relcache.h"

void safe_select_connect(void);
void safe_select_finish(void);

/* Opens a relation that can be selected from, and locks it to the end of the transaction. */
Relation safe_select_open(Oid relation);

/*
 * Prepares one plain SELECT, plans it for any values of its parameters, and checks every relation
 * in that plan against the snapshot. `options` are SPI's CURSOR_OPT flags. The plan lasts until
 * `keeper` is deleted, or without one until safe_select_finish.
 */
SPIPlanPtr safe_select_prepare(const char *sql, int parameter_count, Oid *parameter_types,
                               int options, MemoryContext keeper);

/* The receiver needs receiveSlot, and may have rStartup. `parameters` may be NULL. */
void safe_select_run(SPIPlanPtr plan, ParamListInfo parameters, DestReceiver *receiver);

#endif
