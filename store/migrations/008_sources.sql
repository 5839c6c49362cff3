-- Whether the load read files, and was not staff's work.
ALTER TABLE loads ADD COLUMN is_import BIGINT NOT NULL DEFAULT 0;
UPDATE loads SET is_import = 1 WHERE description LIKE 'load % into %' AND is_act = 0;
ALTER TABLE loads ADD COLUMN copies_added BIGINT NOT NULL DEFAULT 0;
ALTER TABLE loads ADD COLUMN copies_removed BIGINT NOT NULL DEFAULT 0;

-- Derived: a hash of the exporting system's record number, or of the title of a brief record without a 001.
ALTER TABLE records ADD COLUMN second_key BIGINT;
CREATE INDEX records_by_second_key ON records (second_key) WHERE second_key IS NOT NULL;

-- A record as its source last sent it. Only one that staff have changed, merged or deleted has a current row.
CREATE TABLE source_versions (
    id BIGINT PRIMARY KEY,
    record_id BIGINT NOT NULL,
    is_current BIGINT NOT NULL,
    file TEXT NOT NULL,
    source TEXT NOT NULL,
    identity_key BIGINT NOT NULL,
    second_key BIGINT,
    fingerprint BIGINT NOT NULL,
    dictionary BIGINT NOT NULL,
    data BYTEA NOT NULL,
    merged_into BIGINT
);
CREATE INDEX source_versions_by_record ON source_versions (record_id) WHERE is_current = 1;
CREATE INDEX source_versions_by_identity ON source_versions (identity_key) WHERE is_current = 1;
CREATE INDEX source_versions_by_second_key ON source_versions (second_key) WHERE is_current = 1;
CREATE INDEX source_versions_by_merge ON source_versions (merged_into) WHERE is_current = 1;

-- Which of those rows was current before a load, for undoing it.
CREATE TABLE source_version_changes (
    load_id BIGINT NOT NULL,
    record_id BIGINT NOT NULL,
    version_before BIGINT,
    PRIMARY KEY (load_id, record_id)
);

CREATE TABLE conflicts (
    id BIGINT PRIMARY KEY,
    record_id BIGINT NOT NULL,
    load_id BIGINT NOT NULL,
    field_key TEXT NOT NULL,
    -- JSON, or NULL where staff have deleted the record.
    sides TEXT,
    UNIQUE (record_id, field_key)
);

-- Every copy of every title, whichever record or item gives it.
CREATE TABLE title_copies (
    record_id BIGINT NOT NULL,
    -- For a copy without a barcode, a space and a number.
    barcode_key TEXT NOT NULL,
    barcode TEXT NOT NULL,
    -- 0: the barcode is this copy's. 1: another title's copy has it. 2: the copy has moved to another title.
    claim BIGINT NOT NULL,
    -- Why the record says that it is not on the shelf, and whether it has come back since.
    absence TEXT NOT NULL,
    is_checked_in BIGINT NOT NULL,
    PRIMARY KEY (record_id, barcode_key)
);
CREATE INDEX title_copies_by_barcode ON title_copies (barcode_key);
CREATE INDEX title_copies_exceptions ON title_copies (record_id) WHERE claim + is_checked_in > 0;

-- Records that a complete load lacked, and that wait for someone to agree to their removal.
CREATE TABLE pending_removals (
    record_id BIGINT PRIMARY KEY,
    load_id BIGINT NOT NULL
);
