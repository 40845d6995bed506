-- The made-up bank of the manual's examples: three tenants with 1,000 accounts each, who pay one
-- another at random through 2026. Four rings of 12 to 140 accounts pay mostly among themselves.
-- Accounts also use devices and cards at random, but the two smallest rings share a few of each.
CREATE TABLE accounts (id uuid PRIMARY KEY, tenant int NOT NULL, name text NOT NULL UNIQUE);
CREATE TABLE transfers (
    id bigint GENERATED ALWAYS AS IDENTITY PRIMARY KEY,
    tenant int NOT NULL,
    from_account uuid NOT NULL REFERENCES accounts,
    to_account uuid NOT NULL REFERENCES accounts,
    amount numeric(12, 2) NOT NULL,
    at timestamptz NOT NULL
);
CREATE INDEX ON transfers (tenant);
CREATE TABLE devices (id bigint PRIMARY KEY, model text NOT NULL);
CREATE TABLE cards (id bigint PRIMARY KEY, issuer text NOT NULL);
CREATE TABLE logins (account uuid REFERENCES accounts, device bigint REFERENCES devices);
CREATE TABLE top_ups (account uuid REFERENCES accounts, card bigint REFERENCES cards);

INSERT INTO accounts
SELECT md5(n::text)::uuid, 1 + n / 1000, 'account ' || n FROM generate_series(0, 2999) n;

WITH rings (first, size) AS (VALUES (100, 12), (500, 25), (1200, 60), (2300, 140)),
draws AS (
    SELECT n, turn, ('x' || left(md5(n || '/' || turn), 8))::bit(32)::bigint AS draw
    FROM generate_series(0, 2999) n, generate_series(1, 10) turn
),
payments AS (
    SELECT n, turn, draw,
        CASE WHEN size IS NOT NULL AND draw % 100 < 95 THEN first + draw / 100 % size
             ELSE n / 1000 * 1000 + draw / 100 % 1000 END AS payee
    FROM draws LEFT JOIN rings ON n >= first AND n < first + size
)
INSERT INTO transfers (tenant, from_account, to_account, amount, at)
SELECT 1 + n / 1000, md5(n::text)::uuid, md5(payee::text)::uuid, 10 + draw % 49000 / 100.0,
    timestamptz '2026-01-01 00:00+00' + draw % 8760 * interval '1 hour'
FROM payments
WHERE payee <> n AND (draw % 10 = 0 OR NOT EXISTS (
    SELECT FROM rings WHERE payee - first BETWEEN 0 AND size - 1
        AND n - first NOT BETWEEN 0 AND size - 1))
ORDER BY n, turn;

INSERT INTO devices
SELECT n, CASE WHEN n > 1000 THEN 'emulator' ELSE 'phone' END FROM generate_series(1, 1008) n;
INSERT INTO cards
SELECT n, CASE WHEN n > 1000 THEN 'prepaid' ELSE 'bank' END FROM generate_series(1, 1008) n;

WITH rings (first, size, shared) AS (VALUES (100, 12, 1001), (500, 25, 1005)),
uses AS (
    SELECT md5(n::text)::uuid AS account, turn,
        CASE WHEN size IS NOT NULL AND (turn > 1 OR draw % 4 > 0) THEN shared + draw / 100 % 4
             ELSE 1 + draw / 100 % 1000 END AS used
    FROM generate_series(0, 2999) n
    CROSS JOIN generate_series(1, 5) turn
    CROSS JOIN LATERAL (SELECT ('x' || left(md5(n || ':' || turn), 8))::bit(32)::bigint) d(draw)
    LEFT JOIN rings ON n >= first AND n < first + size
),
logged_in AS (INSERT INTO logins SELECT account, used FROM uses WHERE turn <= 3)
INSERT INTO top_ups SELECT account, used FROM uses WHERE turn > 3;

ANALYZE accounts, transfers, devices, cards, logins, top_ups;
