/* A cast between two types, as the parser would build it, applied to one value at a time. */
#ifndef PCON_VALUE_CAST_H
#define PCON_VALUE_CAST_H

#include "nodes/primnodes.h"

typedef struct ValueCast ValueCast;

/* Lives in the current memory context. NULL if there is no such cast at this `strength`. */
ValueCast *value_cast_create(Oid from, Oid to, CoercionContext strength);

/* The result lasts until the next call. It is an error if the cast gives NULL. */
Datum value_cast_apply(ValueCast *cast, Datum value);

#endif
