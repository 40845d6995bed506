/*
 * A plain SELECT locks its tables and then takes its snapshot. A call can only lock them later, and
 * in between another transaction may have replaced what the snapshot would have seen: TRUNCATE and
 * its like keep no old rows. These raise a serialization failure where that has happened.
 */
#ifndef PCON_SNAPSHOT_CHECK_H
#define PCON_SNAPSHOT_CHECK_H

/* The relation must be locked. `is_reached_by_parent`: the query names only an ancestor of it. */
void snapshot_check_relation(Oid relation, bool is_reached_by_parent);

/* For a relation that no longer exists. Returns if the snapshot does not know it either. */
void snapshot_check_missing(Oid relation);

#endif
