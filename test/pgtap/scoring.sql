-- Judging clusters.
BEGIN;
SELECT no_plan();

SELECT is(pcon_conductance('barbell', members), expected, coalesce(members::text, 'NULL'))
FROM (VALUES ('{1, 2, 3, 4}'::int[], 1 / 13::float8), ('{5, 6, 7, 8, 9, 10}', 1 / 13::float8),
    ('{{1, 2}, {2, 1}}', 4 / 6::float8), ('{}', NULL), (NULL, NULL),
    ('{1, 2, 3, 4, 5, 6, 7, 8, 9, 10}', 1)) c(members, expected);
SELECT is(pcon_conductance('barbell'), NULL, 'no members at all');
SELECT throws_ok($$SELECT pcon_conductance('barbell', ARRAY[0])$$, '22023',
    'member 0 is not in the graph');

SELECT results_eq(
    $$SELECT * FROM pcon_score('barbell', clusters_query =>
        'VALUES (7, 1), (7, 2), (7, 3), (7, 4), (7, 4), (-2, 4), (-2, 5)')$$,
    $$VALUES (-2::bigint, 2::bigint, 10::float8, 8::float8, 0.8::float8), (7, 4, 13, 1, 1 / 13::float8)$$,
    'clusters may overlap, and a repeated row counts once');
SELECT is((SELECT cluster FROM pcon_score('barbell', clusters_query => query)), 70::bigint, query)
FROM (VALUES ('SELECT 1 AS vertex, 70'), ('SELECT 1, 70 AS cluster'),
    ('SELECT 0, 1 AS "Vertex", 70 AS cluster')) q(query);
SELECT throws_ok(format($$SELECT pcon_score('barbell', NULL, %L)$$, query), state, NULL, query)
FROM (VALUES ('SELECT 1, 99', '22023'), ('SELECT NULL::int, 1', '22004'),
    ($$SELECT 'a', 1$$, '42804'), ('SELECT 1', '42702')) q(query, state);

SELECT is(value_of('SELECT pcon_nmi(a, b) FROM (' || query || ') t(a, b)')::float8, expected, query)
FROM (VALUES
    ($$SELECT i % 7, 'x' || (i + 1) % 7 FROM generate_series(1, 50) i$$, 1::float8),
    ('SELECT i % 2, i / 2 FROM generate_series(0, 3) i', 0),
    ('SELECT 1, 1', 1),
    ('VALUES (1, 1), (1, 2)', 0),
    ('VALUES (1.0, true), (1.00, true), (2, false), (NULL, true), (3, NULL)', 1),
    ($$VALUES ('a'::citext, 1), ('A', 1), ('b', 2)$$, 1),
    ('SELECT NULL::int, 1', NULL),
    ('SELECT 1, 1 WHERE false', NULL)) n(query, expected);
SELECT results_eq(
    'SELECT pcon_nmi(src / 20, dst / 30) OVER (PARTITION BY src % 3 ORDER BY dst) FROM groups
     WHERE dst < 45 ORDER BY src, dst',
    'SELECT (SELECT pcon_nmi(src / 20, dst / 30 ORDER BY w) FROM groups
             WHERE src % 3 = g.src % 3 AND dst <= g.dst) FROM groups g WHERE dst < 45 ORDER BY src, dst',
    'pcon_nmi works over a window, and in any order');
SELECT throws_ok('SELECT pcon_nmi(point(1, 1), 1)', '42883');

-- Each label is compared under its own collation.
CREATE TABLE spellings (a text COLLATE "C", b text COLLATE "POSIX");
INSERT INTO spellings VALUES ('x', 'p'), ('X', 'p'), ('y', 'P'), ('Y', 'P');
SELECT is_close(pcon_nmi(a, b), 2 / 3::float8, 'two collations that conflict') FROM spellings;
SELECT count(*) > 0 AS has_icu FROM pg_collation WHERE collname = 'und-x-icu' \gset
\if :has_icu
CREATE COLLATION any_case (provider = icu, locale = '@colStrength=secondary',
    deterministic = false);
ALTER TABLE spellings ALTER a TYPE text COLLATE any_case, ALTER b TYPE text;
SELECT is(value_of(format('SELECT %s FROM spellings', call)), '1', call) FROM (VALUES
    ('pcon_nmi(a, b)'), ('pcon_nmi(b, a)'), ('least(pcon_nmi(a, b), pcon_nmi(b, a))'),
    ('pcon_nmi(a, b ORDER BY b, a)'), ('pcon_nmi(ARRAY[a], ARRAY[b])'),
    ('pcon_nmi(b, a) OVER () * sign(count(*) OVER ())')) c(call);
SELECT throws_ok('SELECT pcon_nmi(a, b) OVER (), pcon_nmi(b, a) OVER () FROM spellings', '42P22');
\else
SELECT skip('this server has no ICU');
\endif

SET LOCAL enable_sort = off;
SET LOCAL work_mem = '1MB';
SET LOCAL pcon.memory_limit = '8MB';
SELECT is((SELECT sum(nmi) FROM (SELECT pcon_nmi(g % 2, g % 2 = 0) AS nmi
                                 FROM generate_series(0, 79999) g GROUP BY g / 4) t), 20000::float8,
    'a hash aggregate sees the states of its groups, and spills them');
SELECT is((SELECT max(contexts) FROM (
    SELECT pcon_nmi(g, g), (SELECT count(*) FROM pg_backend_memory_contexts
                            WHERE name LIKE 'pcon%' AND g IS NOT NULL) AS contexts
    FROM generate_series(1, 20) g GROUP BY g) t WHERE pcon_nmi > 0), 2::bigint,
    'groups add no memory contexts, which a hash aggregate would walk for each new one');

SELECT * FROM finish();
ROLLBACK;
