/*
 * Takes the picked columns out of a row. A heap tuple without NULLs whose columns up to the last
 * picked one have fixed widths is read in place, which spares deforming it.
 */
#ifndef PCON_TUPLE_FIELDS_H
#define PCON_TUPLE_FIELDS_H

#include "access/htup_details.h"
#include "executor/tuptable.h"

#include "pg/read/spi_stream.h"

typedef struct FixedField {
    size_t offset;
    int16 length;
    bool by_value;
} FixedField;

typedef struct TupleFields {
    PickedColumns picked;
    int needed;             /* leading columns that hold all the picked ones */
    TupleDesc checked;      /* the layout of the last row; a partition brings its own */
    TupleDesc fixed_layout; /* the same if the widths are fixed, or else NULL */
    FixedField fixed[MAX_PICKED_COLUMNS];
} TupleFields;

TupleFields tuple_fields_create(PickedColumns picked);
void tuple_fields_check_layout(TupleFields *fields, TupleDesc layout);

/* The row's data if it can be read in place and its layout has been checked, or NULL. */
static inline const char *tuple_fields_in_place(const TupleFields *fields,
                                                const TupleTableSlot *slot)
{
    if (slot->tts_tupleDescriptor != fields->fixed_layout || !TTS_IS_BUFFERTUPLE(slot) ||
        !((const HeapTupleTableSlot *)slot)->tuple)
        return NULL;

    HeapTupleHeader tuple = ((const HeapTupleTableSlot *)slot)->tuple->t_data;

    /* Most likely a row of the next page: a table that was read in order lies in order. */
    __builtin_prefetch((const void *)((uintptr_t)tuple + BLCKSZ));

    /* A row from before ADD COLUMN is shorter than its layout. */
    if ((tuple->t_infomask & HEAP_HASNULL) || (int)HeapTupleHeaderGetNatts(tuple) < fields->needed)
        return NULL;
    return (const char *)tuple + tuple->t_hoff;
}

static inline NullableDatum tuple_field(const TupleFields *fields, const TupleTableSlot *slot,
                                        const char *in_place, int which)
{
    const FixedField *field = &fields->fixed[which];
    int column = fields->picked.indexes[which];

    if (!in_place)
        return (NullableDatum){slot->tts_values[column], slot->tts_isnull[column]};
    return (NullableDatum){fetch_att(in_place + field->offset, field->by_value, field->length),
                           false};
}

/* The first two columns must have been picked. A third that was not is NULL. */
static inline void tuple_fields_read(TupleFields *fields, TupleTableSlot *slot,
                                     NullableDatum *values)
{
    if (slot->tts_tupleDescriptor != fields->checked)
        tuple_fields_check_layout(fields, slot->tts_tupleDescriptor);

    const char *tuple = tuple_fields_in_place(fields, slot);

    if (!tuple)
        slot_getsomeattrs(slot, fields->needed);
    values[0] = tuple_field(fields, slot, tuple, 0);
    values[1] = tuple_field(fields, slot, tuple, 1);
    values[2] = fields->picked.count > 2 ? tuple_field(fields, slot, tuple, 2)
                                         : (NullableDatum){.isnull = true};
}

#endif
