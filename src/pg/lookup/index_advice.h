/* The CREATE INDEX statements that would let look-ups serve. */
#ifndef PCON_INDEX_ADVICE_H
#define PCON_INDEX_ADVICE_H

#include "pg/lookup/plan_review.h"

/* Adds to a list of String nodes those that a look-up by the column `end` lacks, if any can help.
 */
List *index_advice_add(List *advice, const EdgeSelect *select, int end, const PlanReview *review);

void index_advice_send(const List *advice);

#endif
