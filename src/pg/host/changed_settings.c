/* The server counts no changes, and pg_settings hides a setting such as app.tenant. */
#include "pg/server.h"

#include "utils/guc_tables.h"

#include "pg/host/changed_settings.h"

typedef struct config_generic Setting;
typedef void (*SettingVisitor)(const Setting *setting, void *context);

#if PG_VERSION_NUM >= 160000
/*
 * get_guc_variables sorts all settings, which is too slow for every call. The changed ones form a
 * ring, whose head is the one link that belongs to none of them. It never moves.
 */
static dlist_head *find_ring_head(void)
{
    int count;
    Setting **settings = get_guc_variables(&count);
    dlist_node *link = &find_option("config_file", false, false, ERROR)->nondef_link;

    for (int i = 0; i < count; i++) {
        if (link == &settings[i]->nondef_link) {
            link = link->prev;
            i = -1;
        }
    }
    pfree(settings);
    return (dlist_head *)link;
}

static void visit_changed_settings(SettingVisitor visit, void *context)
{
    static dlist_head *ring;
    dlist_iter iterator;

    if (!ring)
        ring = find_ring_head();
    dlist_foreach (iterator, ring)
        visit(dlist_container(Setting, nondef_link, iterator.cur), context);
}
#else
static void visit_changed_settings(SettingVisitor visit, void *context)
{
    Setting **settings = get_guc_variables();

    for (int i = 0, count = GetNumConfigOptions(); i < count; i++) {
        if (settings[i]->source != PGC_S_DEFAULT)
            visit(settings[i], context);
    }
}
#endif

static void append_bytes(StringInfo description, const void *bytes, size_t count)
{
    appendBinaryStringInfoNT(description, bytes, (int)count);
}

static void append_string(StringInfo description, const char *string)
{
    append_bytes(description, string, strlen(string) + 1);
}

static void describe(const Setting *setting, void *description)
{
    if (setting->context <= PGC_POSTMASTER)
        return;
    append_string(description, setting->name);
    if (setting->vartype == PGC_BOOL)
        append_bytes(description, ((const struct config_bool *)setting)->variable, sizeof(bool));
    else if (setting->vartype == PGC_INT)
        append_bytes(description, ((const struct config_int *)setting)->variable, sizeof(int));
    else if (setting->vartype == PGC_REAL)
        append_bytes(description, ((const struct config_real *)setting)->variable, sizeof(double));
    else if (setting->vartype == PGC_ENUM)
        append_bytes(description, ((const struct config_enum *)setting)->variable, sizeof(int));
    else {
        const char *value = *((const struct config_string *)setting)->variable;

        append_string(description, value ? value : "");
    }
}

void changed_settings_describe(StringInfo description)
{
    visit_changed_settings(describe, description);
}

typedef struct OriginSearch {
    const char *name;
    GucSource origin;
} OriginSearch;

static void note_origin(const Setting *setting, void *context)
{
    OriginSearch *search = context;

    if (pg_strcasecmp(setting->name, search->name) == 0)
        search->origin = setting->reset_source;
}

GucSource changed_setting_origin(const char *name)
{
    OriginSearch search = {name, PGC_S_DEFAULT};

    visit_changed_settings(note_origin, &search);
    return search.origin;
}
