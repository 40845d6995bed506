#include "pg/server.h"

#include "pg/read/tuple_fields.h"

TupleFields tuple_fields_create(PickedColumns picked)
{
    TupleFields fields = {.picked = picked};

    for (int i = 0; i < picked.count; i++)
        fields.needed = Max(fields.needed, picked.indexes[i] + 1);
    return fields;
}

void tuple_fields_check_layout(TupleFields *fields, TupleDesc layout)
{
    size_t offset = 0;

    fields->checked = layout;
    fields->fixed_layout = NULL;
    for (int index = 0; index < fields->needed; index++) {
        Form_pg_attribute column = TupleDescAttr(layout, index);

        if (column->attlen <= 0)
            return;
        offset = att_align_nominal(offset, column->attalign);
        for (int i = 0; i < fields->picked.count; i++) {
            if (fields->picked.indexes[i] == index)
                fields->fixed[i] = (FixedField){offset, column->attlen, column->attbyval};
        }
        offset += column->attlen;
    }
    fields->fixed_layout = layout;
}
