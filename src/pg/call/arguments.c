#include "pg/server.h"

#include <math.h>

#include "lib/stringinfo.h"
#include "utils/builtins.h"
#include "utils/float.h"

#include "pg/call/arguments.h"

const char *text_argument(Argument argument)
{
    return argument.is_null ? NULL : TextDatumGetCString(argument.value);
}

const char *name_argument(Argument argument)
{
    return argument.is_null ? NULL : NameStr(*DatumGetName(argument.value));
}

Oid relation_argument(Argument argument)
{
    return argument.is_null ? InvalidOid : DatumGetObjectId(argument.value);
}

int choice_argument(Argument argument, const char *const *choices)
{
    const char *given = text_argument(argument);
    StringInfoData listed;

    for (int i = 0; choices[i]; i++) {
        if (!given || pg_strcasecmp(given, choices[i]) == 0)
            return i;
    }
    initStringInfo(&listed);
    for (int i = 0; choices[i]; i++)
        appendStringInfo(&listed, "%s'%s'",
                         i == 0           ? ""
                         : choices[i + 1] ? ", "
                                          : " or ",
                         choices[i]);
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("unknown %s \"%s\"", argument.name, given), errhint("Use %s.", listed.data));
}

double number_argument(Argument argument, NumberRange range, double fallback)
{
    if (argument.is_null)
        return fallback;

    double value = DatumGetFloat8(argument.value);

    if (isfinite(value) && (range.above_low ? value > range.low : value >= range.low) &&
        (range.below_high ? value < range.high : value <= range.high))
        return value;
    ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("%s must be %s %g and %s, not %s", argument.name,
                   range.above_low ? "above" : "at least", range.low,
                   isinf(range.high)
                       ? "finite"
                       : psprintf("%s %g", range.below_high ? "below" : "at most", range.high),
                   float8out_internal(value)));
}

static size_t require_positive(int64 value, const char *name)
{
    if (value < 1)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s must be at least 1, not %lld", name, (long long)value));
    return (size_t)value;
}

size_t count_argument(Argument argument, size_t fallback)
{
    return argument.is_null ? fallback
                            : require_positive(DatumGetInt32(argument.value), argument.name);
}

size_t size_argument(Argument argument, size_t fallback)
{
    return argument.is_null ? fallback
                            : require_positive(DatumGetInt64(argument.value), argument.name);
}

SizeRange size_range_arguments(Argument min_size, Argument max_size)
{
    SizeRange range = {size_argument(min_size, 1), size_argument(max_size, NO_MAX_SIZE)};

    if (range.min_size > range.max_size)
        ereport(
            ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
            errmsg("min_size (%zu) is larger than max_size (%zu)", range.min_size, range.max_size));
    return range;
}

void reject_foreign_argument(Argument argument, const char *method)
{
    if (!argument.is_null)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("%s is not a parameter of method '%s'", argument.name, method),
                errhint("Leave it out, or choose the method that it belongs to."));
}
