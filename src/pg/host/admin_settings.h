/*
 * Until the library is loaded, the server takes any value for one of its settings and keeps only
 * the last. If it then refuses that value, the administrator's is gone too. This finds it again.
 */
#ifndef PCON_ADMIN_SETTINGS_H
#define PCON_ADMIN_SETTINGS_H

#include "nodes/pg_list.h"
#include "utils/guc.h"

/* Call before defining the setting with this context. NIL if nothing can be lost. */
List *admin_settings_find(const char *name, GucContext context);

/* Call after defining it. A value that the server has accepted stays. */
void admin_settings_restore(const List *values);

#endif
