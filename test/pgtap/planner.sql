-- What the planner is told.
BEGIN;
SELECT no_plan();

CREATE TABLE large AS SELECT i AS src, i / 2 AS dst FROM generate_series(1, 50000) i;
ANALYZE large, groups;
CREATE FUNCTION planned(call text, field text) RETURNS float8
RETURN (value_of('EXPLAIN (FORMAT json) SELECT * FROM ' || call)::json -> 0 -> 'Plan' ->> field)::float8;

SELECT is(planned(call, 'Plan Rows'), expected::float8, call) FROM (VALUES
    ($$pcon_stats('large')$$, 1),
    ($$pcon_partition('large')$$, 10000),
    ($$pcon_peel_as(NULL::int, method => 'core', edges => 'large')$$, 10000),
    ($$pcon_partition(query => 'TABLE large')$$, 1000)) r(call, expected);
SELECT cmp_ok(planned($$pcon_de('large')$$, 'Startup Cost'), '>', 2 * planned('large', 'Total Cost'),
    'a call costs more than reading its table');
SELECT cmp_ok(planned($$pcon_de('large')$$, 'Startup Cost'), '>',
    10 * planned($$pcon_de('groups')$$, 'Startup Cost'), 'and more on a larger table');
SELECT is(reads_during($$EXPLAIN SELECT * FROM pcon_de('counted')$$), 0::bigint,
    'planning reads nothing');

CREATE TABLE scores AS SELECT g / 1000::float8 AS score, g::text AS label FROM generate_series(1, 1000) g;
CREATE INDEX ON scores (score);
ANALYZE scores;
CREATE FUNCTION inlined(v int) RETURNS float8 STABLE RETURN pcon_conductance('counted', ARRAY[v]);
SELECT is(reads_during('EXPLAIN SELECT * FROM scores ' || clause), 0::bigint, clause) FROM (VALUES
    ($$WHERE score < pcon_conductance('counted', ARRAY[1])$$),
    ($$WHERE score < pcon_conductance(members => '{1}', query => 'TABLE counted') / 2$$),
    ($$WHERE score = ANY (ARRAY[pcon_conductance('counted', ARRAY[1], largest_component => NULL)])$$),
    ($$WHERE score > inlined(1)$$),
    ($$WHERE label = pcon_dot('counted', ARRAY[1])$$),
    ($$, generate_series(1, length(pcon_dot('counted', ARRAY[1])))$$),
    ($$LIMIT pcon_conductance('counted', ARRAY[1])$$)) c(clause);
SELECT matches(value_of($$EXPLAIN (FORMAT json) SELECT * FROM scores
                          WHERE score = pcon_conductance('counted', ARRAY[1])$$), 'Index Cond',
    'a call can still be an index condition');

CREATE TABLE two_parts AS TABLE barbell UNION ALL VALUES (20, 21);
SELECT is(ARRAY[pcon_conductance('two_parts', '{5, 6, 7, 8, 9, 10}', largest_component => NULL),
                pcon_conductance('two_parts', '{5, 6, 7, 8, 9, 10}', largest_component => false),
                pcon_conductance('two_parts', '{5, 6, 7, 8, 9, 10}', largest_component => true)],
    ARRAY[1 / 15::float8, 1 / 15::float8, 1 / 13::float8], 'largest_component keeps its value');

-- The inner query gets the plan that it would get alone.
CREATE FUNCTION fails_in_parallel(v int) RETURNS bool PARALLEL SAFE LANGUAGE plpgsql
AS $$ BEGIN RETURN v > 1 OR nextval('reads') > 0; END $$;
SET LOCAL parallel_setup_cost = 0;
SET LOCAL parallel_tuple_cost = 0;
SET LOCAL min_parallel_table_scan_size = 0;
SET LOCAL max_parallel_workers_per_gather = 2;
SELECT throws_like($$SELECT pcon_de(query => 'SELECT * FROM large WHERE fails_in_parallel(src)')$$,
    '%parallel operation%', 'a filter runs in parallel');
SELECT results_eq(
    $$SELECT * FROM pcon_de(query => 'SELECT a.src, b.dst FROM large a JOIN large b USING (src)')$$,
    $$SELECT * FROM pcon_de(query => 'SELECT * FROM large WHERE currval(''reads'') > 0')$$,
    'a parallel join gives the rows of a serial read');

SELECT * FROM finish();
ROLLBACK;
