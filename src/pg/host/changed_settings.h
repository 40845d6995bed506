/* The backend's settings that are not at their defaults, those that no library defines included. */
#ifndef PCON_CHANGED_SETTINGS_H
#define PCON_CHANGED_SETTINGS_H

#include "lib/stringinfo.h"
#include "utils/guc.h"

/* Appends bytes that differ whenever a value does. It takes about a microsecond. */
void changed_settings_describe(StringInfo description);

/* Where the value that RESET would give came from. */
GucSource changed_setting_origin(const char *name);

#endif
