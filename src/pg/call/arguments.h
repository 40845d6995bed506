/* Reads and checks plain SQL arguments. NULL always means "the default". */
#ifndef PCON_ARGUMENTS_H
#define PCON_ARGUMENTS_H

#include <math.h>

typedef struct Argument {
    const char *name;
    Datum value;
    bool is_null;
} Argument;

typedef struct NumberRange {
    double low;
    double high; /* INFINITY for no bound; infinity itself is never in range */
    bool above_low;
    bool below_high;
} NumberRange;

#define ABOVE(low) ((NumberRange){low, INFINITY, true, false})
#define AT_LEAST(low) ((NumberRange){low, INFINITY, false, false})
#define STRICTLY_BETWEEN(low, high) ((NumberRange){low, high, true, true})

#define NO_MAX_SIZE ((size_t)PG_INT64_MAX)

typedef struct SizeRange {
    size_t min_size;
    size_t max_size;
} SizeRange;

/* NULL and InvalidOid if not given. */
const char *text_argument(Argument argument);
const char *name_argument(Argument argument);
Oid relation_argument(Argument argument);

/* The place in `choices`, which ends with NULL and starts with the default. */
int choice_argument(Argument argument, const char *const *choices);

double number_argument(Argument argument, NumberRange range, double fallback);

/* For an argument of type integer that must be at least 1. */
size_t count_argument(Argument argument, size_t fallback);

/* The same for a bigint. */
size_t size_argument(Argument argument, size_t fallback);

/* From 1 to NO_MAX_SIZE where they are not given. */
SizeRange size_range_arguments(Argument min_size, Argument max_size);

/* Raises an error if an argument was given that `method` does not take. */
void reject_foreign_argument(Argument argument, const char *method);

#endif
