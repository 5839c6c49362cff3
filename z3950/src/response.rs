//! Writes what a server answers.

use crate::ber::{SEQUENCE, Writer};
use crate::{Diagnostic, Init, Retrieved};

type Outcome<T> = Result<T, Diagnostic>;

/// One APDU from the server.
pub enum Response {
    /// Accepts the session, on these terms.
    Init(Init),
    /// The count, and the records that come with it if any were wanted.
    Search(Outcome<(usize, Option<Outcome<Records>>)>),
    /// The records that were asked for.
    Present(Outcome<Records>),
    /// Each named set with whether it was there, or `None` when all were deleted.
    Delete(Option<Vec<(String, bool)>>),
    /// The terms of a scan.
    Scan(Outcome<ScanList>),
    /// Whether the sets were sorted.
    Sort(Outcome<()>),
    /// Ends the session, with a message.
    Close(CloseReason, String),
}

/// The terms, the place of the starting point among them counted from 1, and how many were asked for.
type ScanList = (Vec<ScanTerm>, usize, usize);

/// The records of one answer.
pub struct Records {
    /// The one that they are from.
    pub database: String,
    /// In the set's order.
    pub records: Vec<Retrieved>,
    /// The position after the last of them, or 0 at the end of the set.
    pub next: usize,
    /// Whether more were asked for than fit in one message.
    pub is_cut_short: bool,
}

/// One term of a scan.
pub struct ScanTerm {
    /// What to search for.
    pub term: Vec<u8>,
    /// For people to read.
    pub shown: Vec<u8>,
    /// How many records a search for it finds.
    pub records: usize,
}

/// Why a session ends.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum CloseReason {
    /// The client asked.
    Finished = 0,
    /// The server has no room for it.
    Resources = 4,
    /// The client broke the protocol.
    ProtocolError = 6,
    /// The client was silent for too long.
    LackOfActivity = 7,
}

impl Response {
    /// In BER, with the request's reference id.
    pub fn to_bytes(&self, reference: Option<&[u8]>) -> Vec<u8> {
        let tag = match self {
            Response::Init(..) => 21,
            Response::Search(_) => 23,
            Response::Present(_) => 25,
            Response::Delete(_) => 27,
            Response::Scan(_) => 36,
            Response::Sort(_) => 44,
            Response::Close(..) => 48,
        };
        let mut writer = Writer::default();
        writer.nest(tag, |writer| {
            reference.into_iter().for_each(|reference| writer.bytes(2, reference));
            self.write_fields(writer);
        });
        writer.0
    }

    fn write_fields(&self, writer: &mut Writer) {
        match self {
            Response::Init(init) => init.write_response(writer),
            Response::Search(outcome) => write_search(outcome, writer),
            Response::Present(outcome) => {
                write_extent(outcome.as_ref().ok(), 0, writer);
                write_records(outcome, writer);
            }
            Response::Delete(None) => writer.integer(0, 0),
            Response::Delete(Some(sets)) => write_deletions(sets, writer),
            Response::Scan(outcome) => write_scan(outcome, writer),
            Response::Sort(Ok(())) => writer.integer(3, 0),
            Response::Sort(Err(diagnostic)) => {
                // Failure, and the sets are unchanged.
                writer.integer(3, 2);
                writer.integer(4, 3);
                writer.nest(5, |writer| diagnostic.write(SEQUENCE, writer));
            }
            Response::Close(reason, cause) => {
                writer.integer(211, *reason as i64);
                if !cause.is_empty() {
                    writer.bytes(3, cause);
                }
            }
        }
    }
}

fn write_search(outcome: &Outcome<(usize, Option<Outcome<Records>>)>, writer: &mut Writer) {
    let (count, records) = outcome.as_ref().map_or((0, None), |(count, records)| (*count, records.as_ref()));
    writer.integer(23, count);
    write_extent(records.and_then(|records| records.as_ref().ok()), count.min(1), writer);
    writer.boolean(22, outcome.is_ok());
    if let Err(diagnostic) = outcome {
        // No result set was made.
        writer.integer(26, 3);
        diagnostic.write(130, writer);
    }
    records.into_iter().for_each(|records| write_records(records, writer));
}

fn write_extent(records: Option<&Records>, next_without: usize, writer: &mut Writer) {
    writer.integer(24, records.map_or(0, |records| records.records.len()));
    writer.integer(25, records.map_or(next_without, |records| records.next));
}

fn write_records(outcome: &Outcome<Records>, writer: &mut Writer) {
    match outcome {
        Ok(Records { database, records, is_cut_short, .. }) => {
            writer.integer(27, if *is_cut_short { 2 } else { 0 });
            writer.nest(28, |writer| records.iter().for_each(|record| record.write(database, writer)));
        }
        Err(diagnostic) => {
            writer.integer(27, 5);
            diagnostic.write(130, writer);
        }
    }
}

fn write_deletions(sets: &[(String, bool)], writer: &mut Writer) {
    writer.integer(0, if sets.iter().all(|(_, was_there)| *was_there) { 0 } else { 9 });
    writer.nest(1, |writer| {
        for (name, was_there) in sets {
            writer.nest(SEQUENCE, |writer| {
                writer.bytes(31, name);
                writer.integer(33, u8::from(!was_there));
            });
        }
    });
}

fn write_scan(outcome: &Outcome<ScanList>, writer: &mut Writer) {
    let (terms, position, wanted) = match outcome {
        Ok(list) => list,
        Err(diagnostic) => {
            writer.integer(4, 6);
            writer.integer(5, 0);
            return writer.nest(7, |writer| writer.nest(2, |writer| diagnostic.write(SEQUENCE, writer)));
        }
    };
    writer.integer(3, 0);
    // 5 says that the list has come to an end.
    writer.integer(4, if terms.len() < *wanted { 5 } else { 0 });
    writer.integer(5, terms.len());
    writer.integer(6, *position);
    let entry = |ScanTerm { term, shown, records }: &ScanTerm, writer: &mut Writer| {
        writer.nest(1, |writer| {
            writer.bytes(45, term);
            writer.bytes(0, shown);
            writer.integer(2, *records);
        });
    };
    writer.nest(7, |writer| writer.nest(1, |writer| terms.iter().for_each(|term| entry(term, writer))));
}
