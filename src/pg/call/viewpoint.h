/* All that decides which rows a call sees, besides its arguments. */
#ifndef PCON_VIEWPOINT_H
#define PCON_VIEWPOINT_H

#include "lib/stringinfo.h"

typedef struct Viewpoint {
    MemoryContext statement; /* the executor's, which all call sites share; NULL if there is none */
    StringInfoData facts;    /* snapshot, role and settings, as bytes to compare */
} Viewpoint;

Viewpoint viewpoint_of(const FmgrInfo *call_site);
Viewpoint viewpoint_copy(const Viewpoint *viewpoint, MemoryContext context);
bool viewpoints_are_equal(const Viewpoint *a, const Viewpoint *b);

#endif
