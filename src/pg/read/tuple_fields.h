/*
 * Takes the picked columns out of a row. A heap tuple without NULLs is read in place, which spares
 * deforming it, if its columns up to the last picked one have fixed widths or short values.
 */
#ifndef PCON_TUPLE_FIELDS_H
#define PCON_TUPLE_FIELDS_H

#include "access/htup_details.h"
#include "executor/tuptable.h"

#include "pg/read/spi_stream.h"

#define MAX_WALKED_COLUMNS 16

typedef struct FixedField {
    size_t offset; /* in a layout of fixed widths */
    int16 length;
    bool by_value;
} FixedField;

typedef struct ColumnWidth {
    int16 length; /* -1 for a varlena */
    uint8 alignment;
} ColumnWidth;

typedef struct TupleFields {
    PickedColumns picked;
    int needed;              /* leading columns that hold all the picked ones */
    TupleDesc checked;       /* the layout of the last row; a partition brings its own */
    TupleDesc fixed_layout;  /* the same if the widths are fixed, or else NULL */
    TupleDesc walked_layout; /* the same if instead `widths` describes it */
    FixedField fixed[MAX_PICKED_COLUMNS];
    ColumnWidth widths[MAX_WALKED_COLUMNS];
} TupleFields;

TupleFields tuple_fields_create(PickedColumns picked);
void tuple_fields_check_layout(TupleFields *fields, TupleDesc layout);

/* The data of a row that has this layout and can be read in place, or NULL. */
static inline const char *tuple_fields_in_place(const TupleFields *fields, TupleDesc layout,
                                                const TupleTableSlot *slot)
{
    if (slot->tts_tupleDescriptor != layout || !TTS_IS_BUFFERTUPLE(slot) ||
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

/* Finds where the columns start. Gives up at a varlena without a one-byte header, or toasted. */
static inline bool tuple_fields_walk(const TupleFields *fields, const char *data, size_t *offsets)
{
    size_t offset = 0;

    for (int column = 0; column < fields->needed; column++) {
        ColumnWidth width = fields->widths[column];

        if (width.length > 0) {
            offsets[column] = TYPEALIGN(width.alignment, offset);
            offset = offsets[column] + width.length;
            continue;
        }
        if (!VARATT_IS_SHORT(data + offset) || VARATT_IS_EXTERNAL(data + offset))
            return false;
        offsets[column] = offset;
        offset += VARSIZE_SHORT(data + offset);
    }
    return true;
}

/* `offsets` is by column, and NULL where the widths are fixed. */
static pg_attribute_always_inline NullableDatum tuple_field(const TupleFields *fields,
                                                            const TupleTableSlot *slot,
                                                            const char *in_place,
                                                            const size_t *offsets, int which)
{
    const FixedField *field = &fields->fixed[which];
    int column = fields->picked.indexes[which];

    if (!in_place)
        return (NullableDatum){slot->tts_values[column], slot->tts_isnull[column]};
    in_place += offsets ? offsets[column] : field->offset;
    return (NullableDatum){fetch_att(in_place, field->by_value, field->length), false};
}

static pg_attribute_always_inline void
take_picked_fields(const TupleFields *fields, const TupleTableSlot *slot, const char *in_place,
                   const size_t *offsets, NullableDatum *values)
{
    values[0] = tuple_field(fields, slot, in_place, offsets, 0);
    values[1] = tuple_field(fields, slot, in_place, offsets, 1);
    values[2] = fields->picked.count > 2 ? tuple_field(fields, slot, in_place, offsets, 2)
                                         : (NullableDatum){.isnull = true};
}

/* The first two columns must have been picked. A third that was not is NULL. */
static inline void tuple_fields_read(TupleFields *fields, TupleTableSlot *slot,
                                     NullableDatum *values)
{
    if (slot->tts_tupleDescriptor != fields->checked)
        tuple_fields_check_layout(fields, slot->tts_tupleDescriptor);

    const char *data = tuple_fields_in_place(fields, fields->walked_layout, slot);
    size_t offsets[MAX_WALKED_COLUMNS];

    if (data && tuple_fields_walk(fields, data, offsets)) {
        take_picked_fields(fields, slot, data, offsets, values);
        return;
    }
    data = tuple_fields_in_place(fields, fields->fixed_layout, slot);
    if (!data)
        slot_getsomeattrs(slot, fields->needed);
    take_picked_fields(fields, slot, data, NULL, values);
}

#endif
