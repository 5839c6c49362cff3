CREATE TABLE properties (
    name TEXT PRIMARY KEY,
    value TEXT NOT NULL
);

-- Trained zstd dictionaries. Dictionary 0 means none.
CREATE TABLE dictionaries (
    id BIGINT PRIMARY KEY,
    data BYTEA NOT NULL
);

-- A deleted record keeps its row, without data, so that its id is never used again.
CREATE TABLE records (
    id BIGINT PRIMARY KEY,
    file TEXT NOT NULL,
    source TEXT NOT NULL,
    -- The last change to the record, or to what is indexed with it.
    sequence BIGINT NOT NULL,
    -- What an OAI-PMH repository calls the record.
    harvest_id TEXT,
    -- A hash of the 001, or of the content if there is none.
    identity_key BIGINT,
    -- Of a holdings record: the identity key of the title that its 004 names.
    owner_key BIGINT,
    fingerprint BIGINT,
    dictionary BIGINT,
    data BYTEA
);
CREATE INDEX records_by_identity ON records (identity_key);
CREATE INDEX records_by_owner ON records (owner_key) WHERE owner_key IS NOT NULL;
CREATE INDEX records_by_harvest_id ON records (harvest_id) WHERE harvest_id IS NOT NULL;

-- What a record was before the change with this sequence number.
CREATE TABLE earlier_versions (
    sequence BIGINT PRIMARY KEY,
    record_id BIGINT NOT NULL,
    file TEXT NOT NULL,
    dictionary BIGINT NOT NULL,
    data BYTEA NOT NULL
);
CREATE INDEX earlier_versions_by_record ON earlier_versions (record_id);

CREATE TABLE changes (
    sequence BIGINT PRIMARY KEY,
    record_id BIGINT NOT NULL,
    kind TEXT NOT NULL,
    load_id BIGINT NOT NULL
);

CREATE TABLE loads (
    id BIGINT PRIMARY KEY,
    started_at TEXT NOT NULL,
    description TEXT NOT NULL,
    is_finished BIGINT NOT NULL DEFAULT 0,
    undone_by BIGINT,
    vocabulary_before BIGINT,
    vocabulary_after BIGINT,
    added BIGINT NOT NULL DEFAULT 0,
    replaced BIGINT NOT NULL DEFAULT 0,
    unchanged BIGINT NOT NULL DEFAULT 0,
    deleted BIGINT NOT NULL DEFAULT 0,
    rejected BIGINT NOT NULL DEFAULT 0,
    warnings BIGINT NOT NULL DEFAULT 0
);

-- Every vocabulary that was ever loaded. The property 'vocabulary' names the one in force.
CREATE TABLE vocabulary_terms (
    vocabulary BIGINT NOT NULL,
    place BIGINT NOT NULL,
    level BIGINT NOT NULL,
    code TEXT NOT NULL,
    keyword TEXT NOT NULL,
    broader TEXT NOT NULL,
    -- One on each line.
    synonyms TEXT NOT NULL,
    PRIMARY KEY (vocabulary, place)
);

-- Derived from the authority records: a row for each key under which a reference is searched.
CREATE TABLE see_references (
    record_id BIGINT NOT NULL,
    list TEXT NOT NULL,
    search_key TEXT NOT NULL,
    filing_key TEXT NOT NULL,
    variant TEXT NOT NULL,
    established TEXT NOT NULL
);
CREATE INDEX see_references_by_record ON see_references (record_id);
CREATE INDEX see_references_by_search_key ON see_references (search_key);
CREATE INDEX see_references_by_filing_key ON see_references (filing_key);
