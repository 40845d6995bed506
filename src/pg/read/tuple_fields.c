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
    bool is_fixed = true;
    bool is_walkable = fields->needed <= MAX_WALKED_COLUMNS;
    size_t offset = 0;

    for (int index = 0; index < fields->needed; index++) {
        Form_pg_attribute column = TupleDescAttr(layout, index);

        is_fixed &= column->attlen > 0;
        is_walkable &= column->attlen > 0 || column->attlen == -1;
        if (is_walkable)
            fields->widths[index] =
                (ColumnWidth){column->attlen, att_align_nominal(1, column->attalign)};
        offset = att_align_nominal(offset, column->attalign);
        for (int i = 0; i < fields->picked.count; i++) {
            if (fields->picked.indexes[i] == index)
                fields->fixed[i] = (FixedField){offset, column->attlen, column->attbyval};
        }
        offset += Max(column->attlen, 0);
    }
    fields->checked = layout;
    fields->fixed_layout = is_fixed ? layout : NULL;
    fields->walked_layout = !is_fixed && is_walkable ? layout : NULL;
}
