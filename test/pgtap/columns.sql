-- Finding the endpoint columns.
BEGIN;
SELECT no_plan();

-- Fills columns x and y of a new table with the barbell, and clusters it.
CREATE FUNCTION found_in(columns text, x text, y text, more text DEFAULT '') RETURNS text
LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS t;
    EXECUTE format('CREATE TABLE t (%s); INSERT INTO t (%I, %I) TABLE barbell', columns, x, y);
    RETURN members_of($q$pcon_de('t'$q$ || more || ')');
EXCEPTION WHEN ambiguous_column THEN
    RETURN 'ambiguous';
END $$;

SELECT is(found_in(format('a int, %I int, b int, %I int', y, x), x, y), '1,2,3,4', x || '/' || y)
FROM (VALUES ('source', 'target'), ('Source', 'TARGET'), ('src', 'dst'), ('from', 'to'),
    ('start_id', 'end_id'), ('u', 'v'), ('node1', 'node2'), ('source_id', 'target_id'),
    ('FromNodeId', 'ToNodeId'), ('from_account_id', 'to_account_id'), ('id_from', 'id_to'),
    ('node_1', 'node_2'), ('src_node', 'dst_node')) p(x, y);

SELECT is(found_in(columns, 'x', 'y', more), expected, columns || more) FROM (VALUES
    ('x smallint, note text, y bigint', '', '1,2,3,4'),
    ('id serial PRIMARY KEY, x int, y int', '', '1,2,3,4'),
    ('x int, y int, PRIMARY KEY (x, y)', '', '1,2,3,4'),
    ('n int DEFAULT 1, x int, y int', $$, weight => 'n'$$, '1,2,3,4'),
    ('x int, y int, z int', $$, source => 'y', target => 'x'$$, '1,2,3,4'),
    ('x int, y int, a text, b text', $$, target => 'y'$$, '1,2,3,4'),
    ('x int, y int, z int', '', 'ambiguous'),
    ('x int, y int, z int', $$, source => 'x'$$, 'ambiguous'),
    ('x int, y int, valid_from date, valid_to date', '', 'ambiguous'),
    ('x int, y int, start date, "end" date', '', 'ambiguous'),
    ('x int, y int, from_user_id int, to_user_id int, from_bank_id int, to_bank_id int', '',
        'ambiguous')) c(columns, more, expected);

SELECT is(members_of(format('pcon_de(query => %L)', query)), '1,2,3,4', query) FROM (VALUES
    ('SELECT src AS a, dst AS b, 7 AS c FROM barbell'),
    ('SELECT 7 AS c, src, dst FROM barbell'),
    ($$SELECT 'x' AS c, src AS a, dst AS b FROM barbell$$),
    ('WITH e AS (TABLE barbell) TABLE e; -- done'),
    ('SELECT src + 0, dst + 0 FROM barbell ORDER BY random()')) q(query);

-- The kinds of the nodes that are read from a new table's one row.
CREATE TABLE things (id int PRIMARY KEY, code text UNIQUE);
INSERT INTO things VALUES (1, '1');
CREATE FUNCTION kinds_in(node text, columns text) RETURNS text LANGUAGE plpgsql AS $$
BEGIN
    DROP TABLE IF EXISTS t;
    EXECUTE format('CREATE TABLE t (%s)', columns);
    EXECUTE format('INSERT INTO t VALUES (%s)', regexp_replace(columns, '[^,]+', '''1''', 'g'));
    RETURN value_of(format($q$SELECT string_agg((vertex).kind, ',')
        FROM pcon_partition_as(NULL::%s, 't')$q$, node));
EXCEPTION WHEN ambiguous_column THEN
    RETURN 'ambiguous';
END $$;

SELECT is(kinds_in(node, columns), expected, node || ': ' || columns) FROM (VALUES
    ('pcon_node', 'id int PRIMARY KEY, x int, y bigint, a text, b text', 'x,y'),
    ('pcon_node', 'n int, x int REFERENCES things, y int REFERENCES things', 'x,y'),
    ('pcon_node', 'n int, x int REFERENCES things, y int', 'ambiguous'),
    ('pcon_text_node', 'x int, price numeric, y text, cost numeric', 'x,y'),
    ('pcon_text_node', 'x int REFERENCES things, n int, y text REFERENCES things (code)', 'x,y'),
    ('pcon_text_node', 'x text, n int, y varchar', 'x,y'),
    ('pcon_text_node', 'x numeric, y boolean', 'x,y'),
    ('pcon_text_node', 'x int, n int, y text', 'ambiguous')) c(node, columns, expected);

SELECT throws_ok(format('SELECT pcon_de(%s)', arguments), state, NULL, arguments) FROM (VALUES
    ($$query => 'SELECT 1'$$, '42702'),
    ($$query => 'SELECT'$$, '42702'),
    ($$query => 'SELECT 1 a, 2 a, 3 b', source => 'a'$$, '42702'),
    ($$'barbell', source => 'src', target => 'src'$$, '22023'),
    ($$'barbell', source => 'ctid'$$, '42703'),
    ($$'barbell', weight => 'src); DROP TABLE barbell; --'$$, '42703')) e(arguments, state);

SELECT * FROM finish();
ROLLBACK;
