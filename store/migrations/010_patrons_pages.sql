-- Derived from the authority records. Each see-also reference has a row for either direction.
CREATE TABLE see_also_references (
    record_id BIGINT NOT NULL,
    from_key TEXT NOT NULL,
    relation BIGINT NOT NULL,
    heading TEXT NOT NULL
);
CREATE INDEX see_also_references_by_key ON see_also_references (from_key);
CREATE INDEX see_also_references_by_record ON see_also_references (record_id);

ALTER TABLE outbox ADD COLUMN html TEXT;
ALTER TABLE subscribers ADD COLUMN language TEXT;
ALTER TABLE standing_searches ADD COLUMN is_daily BIGINT NOT NULL DEFAULT 0;

-- Covers, by the id of their record. Number 0 is the library's logo.
CREATE TABLE images (
    id BIGINT PRIMARY KEY,
    media_type TEXT NOT NULL,
    data BYTEA NOT NULL
);

-- The titles that patrons keep. An owner is a card, or the hash of a browser's key.
CREATE TABLE title_lists (
    id BIGINT PRIMARY KEY,
    owner TEXT NOT NULL,
    name TEXT NOT NULL,
    -- Their ids in order, with spaces between.
    records TEXT NOT NULL,
    share_key TEXT UNIQUE,
    changed_at BIGINT NOT NULL
);
CREATE INDEX title_lists_by_owner ON title_lists (owner);

-- Where an owner without an account has lists mailed.
CREATE TABLE list_addresses (
    owner TEXT PRIMARY KEY,
    address TEXT NOT NULL,
    -- Both are null once the address is confirmed. The list is mailed then.
    confirmation TEXT UNIQUE,
    list BIGINT,
    asked_at BIGINT NOT NULL
);

-- How much mail about lists an address has had today, by a hash of the address, the day and the kind of mail.
CREATE TABLE list_mail_counts (
    digest TEXT PRIMARY KEY,
    day TEXT NOT NULL,
    messages BIGINT NOT NULL
);

-- What patrons search for. The key is a hash of the words, so the order of the rows tells nothing of time.
CREATE TABLE search_counts (
    digest BIGINT PRIMARY KEY,
    -- Null until they have been searched for often enough to be reported.
    words TEXT,
    searches BIGINT NOT NULL,
    without_results BIGINT NOT NULL
);
