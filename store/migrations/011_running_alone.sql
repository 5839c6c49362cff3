-- What a step of acquisitions found and did, so that it can be taken back. It names no requester. data is JSON.
CREATE TABLE request_steps (
    request BIGINT NOT NULL,
    place BIGINT NOT NULL,
    data TEXT NOT NULL,
    PRIMARY KEY (request, place)
);

-- Counts alone: no patron, no title and no day.
CREATE TABLE loan_counts (
    month TEXT NOT NULL,
    item_type TEXT NOT NULL,
    loans BIGINT NOT NULL,
    renewals BIGINT NOT NULL,
    PRIMARY KEY (month, item_type)
);

-- As last counted in each fiscal year.
CREATE TABLE yearly_stock (
    year BIGINT PRIMARY KEY,
    titles BIGINT NOT NULL,
    items BIGINT NOT NULL
);

-- The numbers of lost cards, so that none is given out again by mistake. successor is a digest of the card that
-- replaced it, which alone can be changed back.
CREATE TABLE replaced_cards (
    card TEXT PRIMARY KEY,
    successor TEXT NOT NULL
);
