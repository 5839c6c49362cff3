//! Records, their versions and the change log.

pub(crate) mod annotations;
pub(crate) mod change_sets;
pub(crate) mod changes;
pub(crate) mod conflicts;
pub(crate) mod datestamps;
pub(crate) mod history;
pub(crate) mod import;
pub(crate) mod reading;
pub(crate) mod references;
pub(crate) mod source_versions;
pub(crate) mod vocabulary;
pub(crate) mod writer;
