#include "pg/server.h"

#include "lib/stringinfo.h"
#include "miscadmin.h"
#include "utils/builtins.h"

#include "pg/ids/id_type.h"
#include "pg/read/column_finder.h"

typedef struct Pair {
    int source;
    int target;
} Pair;

static const Pair NO_PAIR = {-1, -1};

/* The columns that may be endpoints, with their names in lower case and without separators. */
typedef struct Candidates {
    int count;
    int *indexes;
    char **names;
    Oid *kinds;
} Candidates;

/* In order of preference. A bare start and end are more often times than vertices. */
static const char *const USUAL_STEMS[][2] = {{"source", "target"},
                                             {"src", "dst"},
                                             {"from", "to"},
                                             {"startid", "endid"},
                                             {"u", "v"},
                                             {"node1", "node2"},
                                             {"source", "destination"},
                                             {"src", "dest"},
                                             {"src", "tgt"},
                                             {"startnode", "endnode"},
                                             {"startvertex", "endvertex"},
                                             {"vertex1", "vertex2"},
                                             {"v1", "v2"},
                                             {"id1", "id2"},
                                             {"nodea", "nodeb"}};

/* The first two are plain: a pair that has one of them wins over all others. */
static const char *const USUAL_AFFIXES[] = {"", "id", "node", "vertex", "key", "user", "account"};
#define PLAIN_AFFIXES 2

int find_column_like(TupleDesc columns, const char *name)
{
    for (int i = 0; i < columns->natts; i++) {
        if (pg_strcasecmp(NameStr(TupleDescAttr(columns, i)->attname), name) == 0)
            return i;
    }
    return -1;
}

char *list_columns(TupleDesc columns)
{
    StringInfoData list;

    initStringInfo(&list);
    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);

        if (!column->attisdropped)
            appendStringInfo(&list, "%s%s %s", list.len > 0 ? ", " : "",
                             quote_identifier(NameStr(column->attname)),
                             format_type_be(column->atttypid));
    }
    return list.len > 0 ? list.data : "none";
}

static int find_named(TupleDesc columns, const char *name, const char *argument)
{
    int found = -1;

    if (!name)
        return -1;
    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);

        if (column->attisdropped || strcmp(NameStr(column->attname), name) != 0)
            continue;
        if (found >= 0)
            ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
                    errmsg("%s column \"%s\" is ambiguous", argument, name),
                    errhint("Give the query's columns distinct names."));
        found = i;
    }
    if (found < 0)
        ereport(ERROR, errcode(ERRCODE_UNDEFINED_COLUMN),
                errmsg("%s column \"%s\" does not exist", argument, name),
                errdetail("The columns are: %s.", list_columns(columns)));
    return found;
}

static char *simplify_name(const char *name)
{
    char *simple = palloc0(strlen(name) + 1);

    for (char *next = simple; *name; name++) {
        if (!strchr("_- ", *name))
            *next++ = (char)pg_ascii_tolower((unsigned char)*name);
    }
    return simple;
}

static Candidates list_candidates(TupleDesc columns, int weight, int key_column)
{
    Candidates list = {0, palloc(columns->natts * sizeof(int)),
                       palloc(columns->natts * sizeof(char *)),
                       palloc(columns->natts * sizeof(Oid))};

    for (int i = 0; i < columns->natts; i++) {
        Form_pg_attribute column = TupleDescAttr(columns, i);

        if (column->attisdropped || i == weight || i == key_column)
            continue;
        list.indexes[list.count] = i;
        list.names[list.count] = simplify_name(NameStr(column->attname));
        list.kinds[list.count++] = id_kind(column->atttypid);
    }
    return list;
}

static int find_joined(const Candidates *list, const char *first, const char *second)
{
    for (int i = 0; i < list->count; i++) {
        if (strncmp(list->names[i], first, strlen(first)) == 0 &&
            strcmp(list->names[i] + strlen(first), second) == 0)
            return list->indexes[i];
    }
    return -1;
}

/* from_account_id has a usual affix, from_date has not. */
static bool is_usual_affix(const char *affix, bool plain)
{
    size_t length = strlen(affix);

    for (size_t i = 0; i < (plain ? PLAIN_AFFIXES : lengthof(USUAL_AFFIXES)); i++) {
        if (strcmp(affix, USUAL_AFFIXES[i]) == 0)
            return true;
    }
    return !plain && length > 2 && strcmp(affix + length - 2, "id") == 0;
}

/* The column named like `name`, but with the second stem in place of the first; or -1. */
static int find_partner(const Candidates *list, const char *name, const char *const *stems,
                        bool plain)
{
    size_t stem_length = strlen(stems[0]);

    if (strlen(name) < stem_length)
        return -1;
    if (strncmp(name, stems[0], stem_length) == 0 && is_usual_affix(name + stem_length, plain))
        return find_joined(list, stems[1], name + stem_length);
    if (strcmp(name + strlen(name) - stem_length, stems[0]) != 0)
        return -1;

    char *prefix = pnstrdup(name, strlen(name) - stem_length);

    /* valid_from ends in "id" too, so a prefix must be one of the listed words. */
    for (size_t i = 0; i < lengthof(USUAL_AFFIXES) && !plain; i++) {
        if (strcmp(prefix, USUAL_AFFIXES[i]) == 0)
            return find_joined(list, prefix, stems[1]);
    }
    return -1;
}

/* The first pair with plain names, or else the only pair with other usual ones. */
static Pair find_usual_pair(const Candidates *list, bool plain)
{
    Pair found = NO_PAIR;

    for (size_t stem = 0; stem < lengthof(USUAL_STEMS); stem++) {
        for (int i = 0; i < list->count; i++) {
            Pair pair = {list->indexes[i],
                         find_partner(list, list->names[i], USUAL_STEMS[stem], plain)};

            CHECK_FOR_INTERRUPTS();
            if (pair.target < 0)
                continue;
            if (plain)
                return pair;
            if (found.source >= 0 && found.source != pair.source)
                return NO_PAIR;
            found = pair;
        }
    }
    return found;
}

/* The only two columns that share a kind of type; of that kind alone, if one is given. */
static Pair find_pair_by_kind(const Candidates *list, Oid kind)
{
    Pair found = NO_PAIR;

    for (int a = 0; a < list->count; a++) {
        for (int b = a + 1; b < list->count; b++) {
            if (list->kinds[a] != list->kinds[b] || (OidIsValid(kind) && list->kinds[a] != kind))
                continue;
            if (found.source >= 0)
                return NO_PAIR;
            found = (Pair){list->indexes[a], list->indexes[b]};
        }
    }
    return found;
}

/* Completes `named` from a guess that holds the named column, if one is named. */
static bool complete_pair(Pair *named, Pair guess)
{
    int *missing = named->source < 0 ? &named->source : &named->target;
    int known = Max(named->source, named->target);

    if (guess.source < 0 || (known >= 0 && known != guess.source && known != guess.target))
        return false;
    if (known < 0)
        *named = guess;
    else
        *missing = known == guess.source ? guess.target : guess.source;
    return true;
}

static bool find_endpoints(Pair *pair, TupleDesc columns, int weight, int key_column, bool is_query)
{
    int known = Max(pair->source, pair->target);
    Oid kind = known >= 0 ? id_kind(TupleDescAttr(columns, known)->atttypid) : InvalidOid;
    Candidates all = list_candidates(columns, weight, -1);
    Candidates unkeyed = list_candidates(columns, weight, key_column == known ? -1 : key_column);

    return complete_pair(pair, find_usual_pair(&all, true)) ||
           complete_pair(pair, find_usual_pair(&all, false)) ||
           complete_pair(pair, find_pair_by_kind(&unkeyed, kind)) ||
           (is_query && all.count >= 2 &&
            complete_pair(pair, (Pair){all.indexes[0], all.indexes[1]}));
}

static void report_no_endpoints(const GraphRequest *request, TupleDesc columns)
{
    GraphArguments shown = request->arguments;

    shown.source = shown.source ? shown.source : "one_column";
    shown.target = shown.target ? shown.target : "another_column";
    ereport(ERROR, errcode(ERRCODE_AMBIGUOUS_COLUMN),
            errmsg("cannot tell which two columns are the ends of an edge"),
            errdetail("The columns are: %s.", list_columns(columns)),
            errhint("Name them: %s.",
                    graph_request_show(
                        request, request->is_twin ? request->vertex_type : InvalidOid, &shown)));
}

PickedColumns pick_edge_columns(const GraphRequest *request, TupleDesc columns, int key_column)
{
    const GraphArguments *arguments = &request->arguments;
    int source = find_named(columns, arguments->source, "source");
    Pair pair = {source, find_named(columns, arguments->target, "target")};
    int weight = find_named(columns, arguments->weight, "weight");

    if ((pair.source < 0 || pair.target < 0) &&
        !find_endpoints(&pair, columns, weight, key_column, arguments->rows.query != NULL))
        report_no_endpoints(request, columns);
    if (pair.source == pair.target)
        ereport(ERROR, errcode(ERRCODE_INVALID_PARAMETER_VALUE),
                errmsg("source and target are the same column, \"%s\"", arguments->source));
    return (PickedColumns){weight < 0 ? 2 : 3, {pair.source, pair.target, weight}};
}
