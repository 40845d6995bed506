/* Reads and checks plain SQL arguments. NULL always means "the default". */
#ifndef PCON_ARGUMENTS_H
#define PCON_ARGUMENTS_H

#include <math.h>

typedef struct NumberRange {
    double low;
    double high; /* INFINITY for no bound; infinity itself is never in range */
    bool above_low;
    bool below_high;
} NumberRange;

#define ABOVE(low) ((NumberRange){low, INFINITY, true, false})
#define AT_LEAST(low) ((NumberRange){low, INFINITY, false, false})
#define STRICTLY_BETWEEN(low, high) ((NumberRange){low, high, true, true})

/* NULL and InvalidOid if not given. */
const char *text_argument(const NullableDatum *argument);
Oid relation_argument(const NullableDatum *argument);

/* The place in `choices`, which ends with NULL and starts with the default. */
int choice_argument(const NullableDatum *argument, const char *name, const char *const *choices);

double number_argument(const NullableDatum *argument, const char *name, NumberRange range,
                       double fallback);

/* For an argument of type integer that must be at least 1. */
size_t count_argument(const NullableDatum *argument, const char *name, size_t fallback);

/* The same for a bigint. */
size_t size_argument(const NullableDatum *argument, const char *name, size_t fallback);

/* Raises an error if an argument was given that `method` does not take. */
void reject_foreign_argument(const NullableDatum *argument, const char *name, const char *method);

#endif
