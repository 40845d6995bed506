-- Vertex ids of every type.
BEGIN;
SELECT no_plan();

CREATE DOMAIN positive AS integer CHECK (VALUE > 0);
CREATE DOMAIN above_two AS integer CHECK (VALUE > 2);
CREATE TYPE label AS ENUM ('1', '2', '3', '4', '5', '6', '7', '8', '9', '10');

SELECT is(members_of(format('pcon_de_as(NULL::%s, query => %L)', id_type,
        format('SELECT src::text::%s, dst::text::%s FROM barbell', source, target))),
    '1,2,3,4', format('%s and %s as %s', source, target, id_type))
FROM (VALUES ('smallint', 'bigint', 'integer'), ('positive', 'integer', 'smallint'),
    ('bigint', 'bigint', 'positive'), ('varchar(5)', 'text', 'varchar'), ('citext', 'citext', 'text'),
    ('name', 'name', 'name'), ('float8', 'float8', 'float8'), ('label', 'label', 'label'),
    ('jsonb', 'jsonb', 'jsonb'), ('char(3)', 'char(4)', 'bpchar')) t(source, target, id_type);
SELECT is(members_of($$pcon_de_as(NULL::inet, query =>
    'SELECT ''10.0.0.0''::inet + src, ''10.0.0.0''::inet + dst FROM barbell')$$),
    '10.0.0.1/32,10.0.0.2/32,10.0.0.3/32,10.0.0.4/32', 'inet');
SELECT is(members_of($$pcon_de_as(NULL::bigint[], query =>
    'SELECT ARRAY[src::bigint], ARRAY[dst::bigint] FROM barbell')$$), '{1},{2},{3},{4}', 'arrays');

-- Equal ids are one vertex, and its spelling does not depend on the order of rows.
CREATE TABLE spelled AS SELECT chr(96 + src)::citext AS src, chr(64 + dst)::citext AS dst FROM barbell;
INSERT INTO spelled VALUES ('z', 'Z');
SELECT is(members_of(format($$pcon_de_as(NULL::citext, query => 'TABLE spelled ORDER BY 1 %s')$$, way)),
    'a,B,C,D', 'citext, ' || way)
FROM unnest('{ASC, DESC}'::text[]) way;
SELECT is((SELECT (vertex_count, self_loops)::text FROM pcon_stats('spelled')), '(10,1)',
    'two spellings of one id make a loop');
SELECT unnest(ARRAY[
    is(members_of(format(call, 'ASC')), members_of(format(call, 'DESC')), 'numeric, in any order'),
    is(('{' || members_of(format(call, 'ASC')) || '}')::numeric[], '{1, 2, 3, 4}', 'and by value')])
FROM (VALUES ($$pcon_de_as(NULL::numeric,
    query => 'SELECT src * 1.00, dst * 1.0 FROM barbell ORDER BY 1 %s')$$)) c(call);

SELECT EXISTS (SELECT FROM pg_collation WHERE collname = 'und-x-icu') AS has_icu \gset
\if :has_icu
CREATE COLLATION by_number (provider = icu, locale = 'und-u-kn');
CREATE COLLATION any_case (provider = icu, locale = '@colStrength=secondary',
    deterministic = false);
SELECT is((SELECT vertex_count FROM pcon_stats(query =>
    'SELECT src::text COLLATE any_case, dst::text FROM spelled')), 10::bigint,
    'a nondeterministic collation decides what is equal');
\else
SELECT skip('the server has no ICU', 3);
\endif
CREATE TABLE words AS
SELECT left(translate(md5(i::text), 'abc', 'Aé_'), 3 + i % 20) AS src, 'hub' AS dst
FROM generate_series(1, 2000) i;
SELECT results_eq(
    format($$SELECT vertex FROM pcon_partition_as(NULL::text,
        query => 'SELECT src COLLATE %I, dst FROM words', max_size => 1)$$, name),
    format($$SELECT v FROM (SELECT src FROM words UNION SELECT 'hub') w(v) ORDER BY v COLLATE %I$$,
        name), 'vertices are in the order of collation ' || name)
FROM (SELECT collname FROM pg_collation
    WHERE collname IN ('C', 'default', 'und-x-icu', 'by_number')) c(name);

SELECT results_eq(
    format($$SELECT vertex FROM pcon_partition_as(NULL::bytea, query => %L, max_size => 1)$$, edges),
    format('SELECT DISTINCT unnest(ARRAY[a, b]) FROM (%s) e(a, b) ORDER BY 1', edges),
    format('ids that share %s bytes are in byte order', shared))
FROM generate_series(0, 13) shared, format(
    $$SELECT %1$L || substr(int8send(hashint8extended(i, 0)), 1, 1 + i %% 8)
        || substr(int4send(0), 1 + i %% 5), %1$L::bytea
    FROM generate_series(1, 500) i$$, repeat('x', shared)) edges;

SELECT results_eq(format('SELECT * FROM pcon_de_as(NULL::%s, query => %L)', id_type,
        format('SELECT %s, %s FROM barbell', format(id, 'src'), format(id, 'dst'))),
    format('SELECT %s, 1 / 13::float8 FROM generate_series(1, 4) v', format(id, 'v')),
    'whole rows with ids of type ' || id_type)
FROM (VALUES ('smallint', '%s::smallint'), ('"char"', '(%s::int + 64)::"char"'),
    ('macaddr', 'lpad(%s::text, 12, ''0'')::macaddr'),
    ('uuid', 'lpad(%s::text, 32, ''0'')::uuid')) t(id_type, id);

CREATE TABLE toasted (src text, dst text);
ALTER TABLE toasted ALTER src SET STORAGE EXTERNAL;
INSERT INTO toasted SELECT repeat('x', 50000) || src, repeat('x', 50000) || dst FROM barbell;
SELECT results_eq($$SELECT length(vertex), right(vertex, 1) FROM pcon_de_as(NULL::text, 'toasted')$$,
    $$SELECT 50001, v::text FROM generate_series(1, 4) v$$, 'external and compressed ids');
SELECT is(pcon_conductance('toasted', ARRAY(SELECT dst FROM toasted WHERE dst LIKE '%2')), 1::float8,
    'a toasted member');

SELECT is(pcon_conductance(members => ARRAY[1, 2, 3, 4],
    query => 'SELECT src::numeric, dst::numeric FROM barbell'), 1 / 13::float8, 'members are cast');
SELECT is(pcon_conductance('barbell', '{1, 2, 3, 4}'), 1 / 13::float8, 'or parsed');
SELECT is(pcon_conductance('spelled', ARRAY['A', 'b', 'C', 'd']), 1 / 13::float8,
    'and compared as the column compares');

SELECT throws_ok('SELECT * FROM ' || call, state, NULL, call) FROM (VALUES
    ($$pcon_de('spelled')$$, '42804'),
    ($$pcon_de_as(NULL::uuid, 'barbell')$$, '42804'),
    ($$pcon_de_as(NULL::text, 'barbell')$$, '42804'),
    ($$pcon_de_as(NULL::above_two, 'barbell')$$, '23514'),
    ($$pcon_peel_as(NULL::smallint, query => 'SELECT 1, 40000')$$, '22003'),
    ($$pcon_de(query => 'SELECT 1 src, true dst')$$, '42804'),
    ($$pcon_stats(query => 'SELECT point(1, 1), point(1, 2)')$$, '42883'),
    ($$pcon_stats(query => 'SELECT ''1''::xid, ''2''::xid')$$, '42883'),
    ($$pcon_stats(query => 'SELECT src COLLATE "C", dst COLLATE "POSIX" FROM words')$$, '42P22'),
    ($$pcon_conductance('barbell', ARRAY[now()])$$, '42804'),
    ($$pcon_de_as(edges => 'spelled', id_type => NULL::citext)$$, '42804'),
    ($$(SELECT (pcon_de_as(edges => 'spelled', id_type => NULL::citext)).*) s$$, '42804'),
    ($$pcon_de_as(query => 'TABLE barbell', id_type => NULL::int)$$, '42804'),
    ($$pcon_stats('spelled') s, LATERAL pcon_de(CASE WHEN s.row_count > 0 THEN 'spelled'::regclass END)$$,
        '42804')) e(call, state);

SELECT * FROM finish();
ROLLBACK;
