-- What a user of this release may have stored. Each query has one right answer.
\ir ../0.1.0/views.sql

CREATE INDEX ON edges (src, dst);
CREATE INDEX ON edges (dst, src);
CREATE VIEW around AS SELECT vertex, conductance FROM pcon_around('edges', ARRAY[1], 3, 3);
CREATE VIEW split AS SELECT * FROM pcon_split('edges', k => 2, previous => 'labels');
CREATE VIEW shards AS SELECT * FROM pcon_split_as(NULL::text, 'ties', 2, imbalance => 0, effort => 1);
CREATE VIEW sized AS SELECT * FROM pcon_split('edges', min_size => 3, max_size => 4);
CREATE VIEW tree AS SELECT * FROM pcon_tree('edges', max_size => 4) WHERE level = 0;
CREATE VIEW memory AS SELECT pcon_memory_in_use() >= 0 AS is_counted;

-- Two markets of three users and three products, joined by one purchase.
CREATE TABLE purchases AS
SELECT u AS user_id, p AS product_id FROM generate_series(1, 6) u, generate_series(1, 6) p
WHERE (u <= 3) <> (p <= 3) OR (u, p) = (1, 2);
CREATE TABLE markets AS SELECT * FROM pcon_partition_as(NULL::pcon_node, 'purchases');
CREATE VIEW market_scores AS SELECT * FROM pcon_score_as(NULL::pcon_node, 'purchases', 'markets');
CREATE VIEW market_stats AS SELECT vertex_count FROM pcon_stats_as(NULL::pcon_text_node, 'purchases');
CREATE VIEW one_user AS SELECT pcon_conductance('purchases', ARRAY[('user_id', 1)::pcon_node]);
CREATE MATERIALIZED VIEW keyed AS
SELECT * FROM pcon_de_as(NULL::pcon_uuid_node, query => $$
    SELECT lpad(user_id::text, 32, '0')::uuid AS u, lpad(product_id::text, 32, '0')::uuid AS p
    FROM public.purchases$$);
