//! Runs a session's stack from the last step whose result is known.
//!
//! A segment never changes, so a step's result in it holds for as long as the segment does, and for any session.

use std::hash::{BuildHasher, RandomState};
use std::sync::{Arc, LazyLock, Mutex, MutexGuard, PoisonError};

use carrel_indexer::Segment;
use lru::LruCache;
use tantivy::DocId;
use tantivy::index::SegmentId;

use super::{BitSet, chain, refine};
use crate::Result;
use crate::tree::{Node, Operator};

const MOST_BYTES: usize = 32 << 20;
const BYTES_OF_AN_ENTRY: usize = 256;

static CACHE: LazyLock<Mutex<Cache>> =
    LazyLock::new(|| Mutex::new(Cache { results: LruCache::unbounded(), bytes: 0 }));
/// Keyed at random, so that nobody can make two stacks collide.
static HASHER: LazyLock<RandomState> = LazyLock::new(RandomState::new);

/// One step, with a hash of the whole stack up to it.
#[derive(Clone)]
pub(crate) struct StackStep {
    pub links: Vec<(Operator, Node)>,
    key: u64,
}

struct Cache {
    results: LruCache<(SegmentId, u64), Arc<Documents>>,
    bytes: usize,
}

/// Deleted ones too, in whichever form is smaller.
enum Documents {
    Few(Vec<DocId>),
    Many(BitSet),
}

impl StackStep {
    pub(crate) fn after(earlier: Option<&StackStep>, links: Vec<(Operator, Node)>) -> StackStep {
        StackStep { key: HASHER.hash_one((earlier.map(|step| step.key), &links)), links }
    }
}

/// With `is_new`, the last step is run even if its result is known.
pub(crate) fn evaluate(segment: &Segment, steps: &[&StackStep], is_new: bool) -> Result<Vec<DocId>> {
    let key = |step: &StackStep| (segment.segment_id(), step.key);
    let known = {
        let (mut cache, earlier) = (cache(), steps.iter().enumerate().rev().skip(is_new.into()));
        earlier
            .into_iter()
            .find_map(|(place, step)| Some((place, Arc::clone(cache.results.get(&key(step))?))))
    };
    let (done, mut documents) = known.map_or((0, Vec::new()), |(place, known)| (place + 1, known.to_list()));
    for (place, step) in steps.iter().enumerate().skip(done) {
        documents = match place {
            0 => chain(segment, &step.links.iter().collect::<Vec<_>>(), None)?,
            _ => refine(segment, documents, &step.links, None)?,
        };
        let kept = Documents::of(&documents, segment.document_limit());
        cache().put(key(step), kept);
    }
    Ok(documents)
}

fn cache() -> MutexGuard<'static, Cache> {
    CACHE.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Cache {
    fn put(&mut self, key: (SegmentId, u64), documents: Documents) {
        self.bytes += documents.bytes();
        self.bytes -= self.results.put(key, Arc::new(documents)).map_or(0, |replaced| replaced.bytes());
        while self.bytes > MOST_BYTES
            && let Some((_, oldest)) = self.results.pop_lru()
        {
            self.bytes -= oldest.bytes();
        }
    }
}

impl Documents {
    fn of(documents: &[DocId], limit: DocId) -> Documents {
        if documents.len() * 32 < limit as usize {
            return Documents::Few(documents.to_vec());
        }
        let mut set = BitSet::below(limit);
        documents.iter().for_each(|&document| set.insert(document));
        Documents::Many(set)
    }

    fn to_list(&self) -> Vec<DocId> {
        match self {
            Documents::Few(list) => list.clone(),
            Documents::Many(set) => set.to_list(),
        }
    }

    fn bytes(&self) -> usize {
        BYTES_OF_AN_ENTRY
            + match self {
                Documents::Few(list) => size_of_val(&list[..]),
                Documents::Many(set) => set.bytes(),
            }
    }
}

#[cfg(test)]
mod tests {
    use std::cell::Cell;
    use std::rc::Rc;
    use std::time::{Duration, Instant};

    use carrel_indexer::load::{Input, Load};
    use carrel_store::supervision::{Interruption, Supervisor, supervise};
    use carrel_store::{Destination, RecordFile, Warning};

    use crate::{Catalogue, Session};

    /// Query work asks its supervisor at each operand, so this counts the work.
    #[derive(Default)]
    struct Counter(Cell<usize>);

    impl Supervisor for Counter {
        fn check(&self) -> Result<(), Interruption> {
            self.0.set(self.0.get() + 1);
            Ok(())
        }
        fn will_wait(&self) {}
        fn has_begun_writing(&self) {}
        fn warn(&self, _: &Warning) {}
    }

    #[test]
    fn a_further_step_costs_the_same_however_many_came_before() {
        let folder = tempfile::tempdir().unwrap();
        let input = Input::from_bytes("a", b"=LDR  00000nam a2200000 a 4500\n=245  00$aSinging\n");
        let into = Destination { file: RecordFile::Catalog, source: "" };
        Load::new(vec![input], into, Default::default()).run(folder.path(), &()).unwrap();
        let (catalogue, mut session) = (Catalogue::open(folder.path()).unwrap(), Session::default());
        session.run(&catalogue, "FIND T singing", 0..14).unwrap();
        let mut cost_of_a_step = |_| {
            let (counter, step) = (Rc::new(Counter::default()), "OR ANY *ing*");
            session = Session::resume(&catalogue, session.save()).unwrap();
            let work = || session.run(&catalogue, step, 0..step.len()).unwrap();
            supervise(counter.clone(), Instant::now() + Duration::from_secs(600), work);
            counter.0.get()
        };
        let costs: Vec<usize> = (0..30).map(&mut cost_of_a_step).collect();
        assert!(costs[0] > 0 && costs.iter().all(|&cost| cost == costs[0]), "{costs:?}");
    }
}
