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
    int needed;        /* leading columns that hold all the picked ones */
    TupleDesc checked; /* the layout of the last heap tuple; a partition brings its own */
    bool has_fixed_widths;
    FixedField fixed[MAX_PICKED_COLUMNS];
} TupleFields;

TupleFields tuple_fields_create(PickedColumns picked);
void tuple_fields_check_layout(TupleFields *fields, TupleDesc layout);

static inline HeapTupleHeader tuple_fields_fixed_tuple(TupleFields *fields, TupleTableSlot *slot)
{
    if (!TTS_IS_BUFFERTUPLE(slot) || !((HeapTupleTableSlot *)slot)->tuple)
        return NULL;
    if (slot->tts_tupleDescriptor != fields->checked)
        tuple_fields_check_layout(fields, slot->tts_tupleDescriptor);

    HeapTupleHeader tuple = ((HeapTupleTableSlot *)slot)->tuple->t_data;

    /* A row from before ADD COLUMN is shorter than its layout. */
    if (!fields->has_fixed_widths || (tuple->t_infomask & HEAP_HASNULL) ||
        (int)HeapTupleHeaderGetNatts(tuple) < fields->needed)
        return NULL;
    return tuple;
}

static inline NullableDatum tuple_field(const TupleFields *fields, const TupleTableSlot *slot,
                                        HeapTupleHeader fixed_tuple, int which)
{
    const FixedField *field = &fields->fixed[which];
    int column = fields->picked.indexes[which];

    if (!fixed_tuple)
        return (NullableDatum){slot->tts_values[column], slot->tts_isnull[column]};
    return (NullableDatum){fetch_att((char *)fixed_tuple + fixed_tuple->t_hoff + field->offset,
                                     field->by_value, field->length),
                           false};
}

/* The first two columns must have been picked. A third that was not is NULL. */
static inline void tuple_fields_read(TupleFields *fields, TupleTableSlot *slot,
                                     NullableDatum *values)
{
    HeapTupleHeader tuple = tuple_fields_fixed_tuple(fields, slot);

    if (!tuple)
        slot_getsomeattrs(slot, fields->needed);
    values[0] = tuple_field(fields, slot, tuple, 0);
    values[1] = tuple_field(fields, slot, tuple, 1);
    values[2] = fields->picked.count > 2 ? tuple_field(fields, slot, tuple, 2)
                                         : (NullableDatum){.isnull = true};
}

#endif
