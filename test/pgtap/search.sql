-- pcon_best, pcon_top, pcon_partition, pcon_tree and their cluster ids.
BEGIN;
SELECT no_plan();

CREATE VIEW truth AS SELECT v / 20 * 20::bigint AS cluster, v::bigint AS vertex FROM generate_series(0, 119) v;

SELECT set_eq($$SELECT cluster, vertex FROM pcon_partition('groups')$$, 'TABLE truth',
    'a partition finds the groups, and names each by its smallest member');
SELECT set_eq($$SELECT cluster, vertex FROM pcon_top('groups', 6, 5, 30)$$, 'TABLE truth', 'so does top');
SELECT set_eq($$SELECT DISTINCT cluster FROM pcon_partition_as(NULL::text,
    query => 'SELECT chr(96 + src), chr(96 + dst) FROM barbell')$$, 'VALUES (1), (5)',
    'other ids give the rank of that member');
SELECT set_eq(format($$SELECT DISTINCT cluster, conductance FROM %s$$, call),
    format($$SELECT cluster, conductance FROM pcon_score('groups', NULL, %L, weight => 'w')$$,
        'SELECT * FROM ' || call), 'conductances of ' || call)
FROM (VALUES ($$pcon_partition('groups', weight => 'w')$$), ($$pcon_top('groups', weight => 'w')$$)) c(call);

SELECT cmp_ok((SELECT count(DISTINCT cluster) FROM pcon_partition('groups', resolution => 20)),
    '>', 6::bigint, 'a high resolution is finer');
SELECT cmp_ok((SELECT count(DISTINCT cluster) FROM pcon_partition('groups', resolution => 0.02)),
    '<', 6::bigint, 'a low one is coarser');
SELECT is((SELECT count(*) FROM pcon_partition('groups', resolution => r)), 120::bigint,
    'resolution ' || r) FROM unnest('{1e-308, 1e308}'::float8[]) r;
SELECT is((SELECT max(n) FROM (SELECT count(*) n FROM pcon_partition('groups', 7) GROUP BY cluster) c),
    7::bigint, 'max_size is a hard cap');

SELECT results_eq($$SELECT DISTINCT level, cluster, parent FROM pcon_tree('barbell', 4) ORDER BY 2 LIMIT 2$$,
    'VALUES (0, 1::bigint, NULL::bigint), (0, 2, NULL)', 'the ids of a tree count from 1');
SELECT is((SELECT count(DISTINCT cluster) FROM pcon_tree('groups', 1) t
    WHERE NOT EXISTS (SELECT FROM pcon_tree('groups', 1) WHERE parent = t.cluster)), 120::bigint,
    'a tree can go down to single vertices');

SELECT is((SELECT count(*) FROM pcon_best('groups', 33, 33, effort => e)), 33::bigint,
    'an exact size, at effort ' || e) FROM generate_series(1, 2) e;
SELECT is((SELECT count(DISTINCT cluster) FROM pcon_top('groups', 8, 9, 9, 1)), 8::bigint,
    'top fills up with clusters of an awkward size');
SELECT is(members_of($$pcon_best('barbell', min_share => 0.4)$$), '1,2,3,4,5', 'min_share');
SELECT is(members_of($$pcon_best(query => 'SELECT 0, generate_series(1, 99)', min_share => 0.45)$$),
    '0', 'the hub of a star is its only cluster with that share');
SELECT is((SELECT count(*) FROM pcon_top(k => 1, min_size => 5, max_size => 20, query =>
    'SELECT a, b FROM generate_series(1, 200) a, generate_series(1, a) b')), 20::bigint,
    'top does not split a cluster whose parts are as close as can be');
SELECT is_empty($$SELECT * FROM pcon_best('barbell', 8)$$, 'no cluster is that large');
SELECT is_empty($$SELECT * FROM pcon_top('barbell', min_size => 9223372036854775807)$$, 'nor for top');
SELECT results_eq($$SELECT size, conductance FROM pcon_profile('barbell')$$,
    'VALUES (1::bigint, 1::float8), (3, 1 / 3::float8), (4, 1 / 13::float8)', 'the profile');

-- The ids of the two cliques, given the rows of an earlier run.
CREATE FUNCTION ids_after(earlier text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS old;
    EXECUTE 'CREATE TABLE old (cluster, vertex) AS ' || earlier;
    RETURN value_of($q$SELECT string_agg(cluster::text, ',' ORDER BY vertex)
        FROM pcon_partition('barbell', previous => 'old') WHERE vertex IN (1, 5)$q$);
END $$;
SELECT is(ids_after(earlier), expected, description) FROM (VALUES
    ('SELECT 1, 1 WHERE false', '1,5', 'nothing earlier'),
    ('VALUES (5, 2), (1, 9)', '5,1', 'each inherits'),
    ('VALUES (70, 1), (70, 2), (80, 3), (80, 3), (80, 3)', '70,5', 'the largest overlap counts'),
    ('VALUES (70, 1), (70, 6), (70, 7)', '1,70', 'no id is given twice'),
    ('VALUES (1, 1), (1, 6), (1, 7)', '6,1', 'a new id is not one that was inherited'),
    ('VALUES (5, 99), (40, 98)', '1,41', 'nor one of a cluster that has gone'),
    ('VALUES (1, 99), (9223372036854775807, 98)', '-9223372036854775808,5', 'the last bigint')
) c(earlier, expected, description);
CREATE TABLE yesterday AS SELECT cluster + 1000 AS cluster, vertex FROM truth;
SELECT set_eq($$SELECT cluster, vertex FROM pcon_top('groups', 6, 5, 30, previous => 'yesterday')$$,
    'TABLE yesterday', 'top inherits too');

SELECT throws_ok('SELECT * FROM ' || call, '22023', message, call) FROM (VALUES
    ($$pcon_best('barbell', 5, 4)$$, 'min_size (5) is larger than max_size (4)'),
    ($$pcon_best('barbell', min_share => 0.6)$$, 'min_share must be at least 0 and at most 0.5, not 0.6'),
    ($$pcon_best('barbell', effort => 0)$$, 'effort must be at least 1, not 0'),
    ($$pcon_top('barbell', -1)$$, 'k must be at least 1, not -1'),
    ($$pcon_tree('barbell', 0)$$, 'max_size must be at least 1, not 0'),
    ($$pcon_partition('barbell', 0)$$, 'max_size must be at least 1, not 0'),
    ($$pcon_partition('barbell', resolution => 0)$$, 'resolution must be above 0 and finite, not 0')
) e(call, message);

SELECT * FROM finish();
ROLLBACK;
