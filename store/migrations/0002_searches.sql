-- A run may be stopped early. SQLite cannot change a CHECK, so the table is made anew.
CREATE TABLE new_runs (
    series     INTEGER NOT NULL REFERENCES series,
    params     TEXT NOT NULL,
    seed       INTEGER NOT NULL,
    status     TEXT NOT NULL CHECK (status IN ('ok', 'diverged', 'failed', 'stopped')),
    value      REAL NOT NULL, -- infinite unless the status is ok or stopped
    evals      INTEGER NOT NULL,
    iterations INTEGER NOT NULL,
    batch      INTEGER NOT NULL,
    seconds    REAL NOT NULL,
    detail     INTEGER NOT NULL, -- details.id
    PRIMARY KEY (series, params, seed)
) STRICT, WITHOUT ROWID;
INSERT INTO new_runs SELECT * FROM runs;
DROP TABLE runs;
ALTER TABLE new_runs RENAME TO runs;

-- The JSON of a run's Notes, or NULL if it has none.
ALTER TABLE details ADD COLUMN notes TEXT;

-- The runs that a search has asked for, in its order.
CREATE TABLE proposals (
    search TEXT NOT NULL,    -- Search.Key
    number INTEGER NOT NULL, -- from 1
    params TEXT NOT NULL,    -- a JSON object
    seed   INTEGER NOT NULL,
    PRIMARY KEY (search, number)
) STRICT, WITHOUT ROWID;

-- The searches that have come to their end, with the largest cap on runs at which they did.
CREATE TABLE finished_searches (
    search TEXT PRIMARY KEY,
    runs   INTEGER NOT NULL
) STRICT;
