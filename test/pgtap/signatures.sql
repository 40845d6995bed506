-- Entry points are held against their declarations. The checklist calls each true one.
BEGIN;
SELECT no_plan();

CREATE FUNCTION call_copy(function name, old text, new text) RETURNS void LANGUAGE plpgsql AS $$
BEGIN
    EXECUTE replace(regexp_replace(pg_get_functiondef(function::regproc), 'public\.\w+', 'pg_temp.copy'),
                    old, new);
    PERFORM * FROM pg_temp.copy('barbell');
    DROP FUNCTION pg_temp.copy;
END $$;

SELECT lives_ok($$SELECT call_copy('pcon_partition', '', '')$$, 'a faithful copy runs');
SELECT throws_ok(format('SELECT call_copy(%L, %L, %L)', function, old, new), '55000', NULL, new)
FROM (VALUES
    ('pcon_partition', 'resolution double', 'coarseness double'),
    ('pcon_partition', 'max_size bigint DEFAULT NULL::bigint', 'max_size integer DEFAULT NULL'),
    ('pcon_partition', 'cluster bigint', 'label bigint'),
    ('pcon_partition', 'conductance double precision', 'conductance real'),
    ('pcon_partition', 'conductance double precision', 'conductance float8, extra float8'),
    ('pcon_de', 'DEFAULT false', 'DEFAULT false, extra integer DEFAULT 0'),
    ('pcon_de', 'target name', 'destination name'),
    ('pcon_conductance', 'RETURNS double precision', 'RETURNS text')) c(function, old, new);

SELECT * FROM finish();
ROLLBACK;
