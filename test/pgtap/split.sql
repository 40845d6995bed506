-- The arguments of pcon_split, its errors and its ids.
BEGIN;
SELECT no_plan();

SELECT throws_ok(format($$SELECT * FROM pcon_split('barbell'%s)$$, arguments), '22023', message)
FROM (VALUES
    ('', 'pcon_split needs k, min_size or max_size'),
    (', imbalance => 0.1, max_size => 5', 'imbalance needs k'),
    (', k => 0', 'k must be at least 1, not 0'),
    (', k => 2, effort => 0', 'effort must be at least 1, not 0'),
    (', k => 2, imbalance => -0.1', 'imbalance must be at least 0 and finite, not -0.1'),
    ($$, k => 2, imbalance => 'NaN'$$, 'imbalance must be at least 0 and finite, not NaN'),
    (', min_size => 5, max_size => 4', 'min_size (5) is larger than max_size (4)'),
    (', k => 11', 'cannot split 10 vertices into 11 clusters'),
    (', k => 3, min_size => 4', '3 clusters of at least 4 vertices need 12, but the graph has 10'),
    (', k => 3, min_size => 9223372036854775807', '3 clusters of at least 9223372036854775807 '
        'vertices need 27670116110564327421, but the graph has 10'),
    (', k => 3, max_size => 3, imbalance => 1',
        '3 clusters of at most 3 vertices hold 9, but the graph has 10'),
    (', min_size => 11', 'min_size is 11, but the graph has 10 vertices'),
    (', min_size => 4, max_size => 4', 'cannot split 10 vertices into clusters of 4 to 4: '
        '2 hold at most 8, and 3 need at least 12')) bad(arguments, message);

SELECT is(
    value_of(format($$SELECT string_agg(cluster || ':' || size, ' ' ORDER BY cluster)
        FROM (SELECT cluster, count(*) AS size FROM pcon_split('barbell', %s) GROUP BY 1) c$$,
        arguments)),
    sizes, arguments)
FROM (VALUES
    ('k => 1', '1:10'),
    ('k => 2', '1:4 5:6'),
    ('k => 2, imbalance => 0', '1:5 6:5'),
    ('k => 2, imbalance => 0.19', '1:5 6:5'),
    ('k => 2, imbalance => 0.2', '1:4 5:6'),
    ('k => 2, imbalance => 1e300', '1:4 5:6'),
    ('k => 2, imbalance => 0.2, max_size => 5', '1:5 6:5'),
    ('k => 2, min_size => 5', '1:5 6:5'),
    ('min_size => 1', '1:4 5:6'),
    ('min_size => 5', '1:10'),
    ('min_size => 5, max_size => 5', '1:5 6:5')) good(arguments, sizes);

CREATE TABLE parts AS SELECT * FROM pcon_split('groups', 6, weight => 'w');
SELECT set_eq('SELECT cluster, vertex FROM parts',
    'SELECT v / 20 * 20, v FROM generate_series(0, 119) v', 'the six groups');
SELECT is_close(min(conductance), plain_conductance('groups', 'w', array_agg(vertex)),
    'exact: cluster ' || cluster)
FROM parts GROUP BY cluster;

CREATE TABLE renamed AS SELECT 1000 - cluster AS cluster, vertex FROM parts;
SELECT set_eq(
    format($$SELECT cluster, vertex FROM pcon_split('groups', %s, previous => 'renamed')$$, arguments),
    'TABLE renamed', 'ids are inherited: ' || arguments)
FROM unnest('{"k => 6", "k => 6, imbalance => 0", "max_size => 30"}'::text[]) arguments;

SELECT * FROM finish();
ROLLBACK;
