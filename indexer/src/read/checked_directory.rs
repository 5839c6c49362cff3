//! The index's files, with a checksum for each block that is tested when the block is first read.
//!
//! tantivy has one checksum for a whole file, which takes too long to test at every start, and it trusts what it reads.
//! Here a file is its content, a CRC-32 of each block, and the content's length.

use std::collections::BTreeMap;
use std::io::{self, BufWriter, Write};
use std::ops::Range;
use std::path::{Path, PathBuf};
use std::sync::atomic::{AtomicBool, Ordering::Relaxed};
use std::sync::{Arc, Mutex, MutexGuard, PoisonError, Weak};
use std::time::SystemTime;
use std::{fmt, fs};

use tantivy::HasLen;
use tantivy::directory::error::{DeleteError, LockError, OpenReadError, OpenWriteError};
use tantivy::directory::{
    AntiCallToken, Directory, DirectoryLock, FileHandle, Lock, MmapDirectory, OwnedBytes, TerminatingWrite,
    WatchCallback, WatchHandle, WritePtr,
};

use crate::sync::folder::META_FILE;

pub(crate) const BLOCK: usize = 16 << 10;
/// Tells every program that the index must be built anew.
const DAMAGE_MARKER: &str = "damaged";

/// Snapshots share a file, so that an edit does not have every block tested again.
static OPEN_FILES: Mutex<BTreeMap<PathBuf, Weak<CheckedFile>>> = Mutex::new(BTreeMap::new());
/// Spares searches a look at each file.
static HAS_SEEN_DAMAGE: AtomicBool = AtomicBool::new(false);

#[derive(Clone, Debug)]
pub(crate) struct CheckedDirectory {
    inner: MmapDirectory,
    path: PathBuf,
    files: Arc<Mutex<Vec<Weak<CheckedFile>>>>,
}

pub(crate) struct CheckedFile {
    path: PathBuf,
    modified: Option<SystemTime>,
    content: OwnedBytes,
    checksums: OwnedBytes,
    is_tested: Box<[AtomicBool]>,
    is_damaged: AtomicBool,
}

struct ChecksumWriter {
    inner: WritePtr,
    length: usize,
    block: crc32fast::Hasher,
    checksums: Vec<u8>,
}

fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}

fn damage(path: &Path) -> io::Error {
    io::Error::new(io::ErrorKind::InvalidData, format!("{} is damaged", path.display()))
}

fn modified(path: &Path) -> Option<SystemTime> {
    path.metadata().and_then(|about| about.modified()).ok()
}

/// What stands for the opening brace of `meta.json`, before `rest`.
fn meta_head(rest: &[u8]) -> String {
    format!("{{\"crc32\":\"{:08x}\",", crc32fast::hash(rest))
}

impl CheckedDirectory {
    pub(crate) fn open(path: &Path) -> tantivy::Result<CheckedDirectory> {
        if path.join(DAMAGE_MARKER).exists() {
            return Err(damage(path).into());
        }
        Ok(CheckedDirectory {
            inner: MmapDirectory::open(path)?,
            path: path.to_owned(),
            files: Arc::default(),
        })
    }

    /// Whether a read from one of its open files has failed.
    pub(crate) fn is_damaged(&self) -> bool {
        HAS_SEEN_DAMAGE.load(Relaxed) && self.any_file(|file| file.is_damaged.load(Relaxed))
    }

    /// Whether something has written to one of its open files, whose tests then no longer hold.
    pub(crate) fn has_changed(&self) -> bool {
        self.any_file(|file| modified(&file.path).is_some_and(|time| Some(time) != file.modified))
    }

    pub(crate) fn unless_damaged(&self) -> io::Result<()> {
        if self.is_damaged() { Err(damage(&self.path)) } else { Ok(()) }
    }

    /// For files that were opened through another, and are still read.
    pub(crate) fn watch_files_of(&self, other: &CheckedDirectory) {
        let others = locked(&other.files).clone();
        let mut files = locked(&self.files);
        files.extend(others);
        files.retain(|file| file.strong_count() > 0);
        files.sort_unstable_by_key(Weak::as_ptr);
        files.dedup_by_key(|file| file.as_ptr());
    }

    pub(crate) fn checked_file(&self, name: &Path) -> Result<Arc<CheckedFile>, OpenReadError> {
        let path = self.path.join(name);
        let (time, mut open) = (modified(&path), locked(&OPEN_FILES));
        let file = match open
            .get(&path)
            .and_then(Weak::upgrade)
            .filter(|file| time.is_some() && file.modified == time)
        {
            Some(file) => file,
            None => {
                let file = self
                    .inner
                    .open_read(name)?
                    .read_bytes()
                    .and_then(|bytes| CheckedFile::of(&path, time, &bytes));
                let file = Arc::new(file.map_err(|error| OpenReadError::wrap_io_error(error, path.clone()))?);
                open.retain(|_, file| file.strong_count() > 0);
                open.insert(path, Arc::downgrade(&file));
                file
            }
        };
        locked(&self.files).push(Arc::downgrade(&file));
        Ok(file)
    }

    fn any_file(&self, test: impl Fn(&CheckedFile) -> bool) -> bool {
        locked(&self.files).iter().filter_map(Weak::upgrade).any(|file| test(&file))
    }
}

impl Directory for CheckedDirectory {
    fn get_file_handle(&self, name: &Path) -> Result<Arc<dyn FileHandle>, OpenReadError> {
        Ok(self.checked_file(name)?)
    }

    fn open_write(&self, name: &Path) -> Result<WritePtr, OpenWriteError> {
        let inner = self.inner.open_write(name)?;
        let writer = ChecksumWriter { inner, length: 0, block: Default::default(), checksums: Vec::new() };
        Ok(BufWriter::new(Box::new(writer)))
    }

    fn atomic_read(&self, name: &Path) -> Result<Vec<u8>, OpenReadError> {
        let bytes = self.inner.atomic_read(name)?;
        let is_sound = |(head, rest): (&[u8], &[u8])| head == meta_head(rest).as_bytes();
        if name == Path::new(META_FILE) && !bytes.split_at_checked(meta_head(&[]).len()).is_some_and(is_sound)
        {
            return Err(OpenReadError::wrap_io_error(damage(name), name.to_owned()));
        }
        Ok(bytes)
    }

    fn atomic_write(&self, name: &Path, bytes: &[u8]) -> io::Result<()> {
        match bytes.strip_prefix(b"{").filter(|_| name == Path::new(META_FILE)) {
            Some(rest) => self.inner.atomic_write(name, &[meta_head(rest).as_bytes(), rest].concat()),
            None => self.inner.atomic_write(name, bytes),
        }
    }

    fn delete(&self, name: &Path) -> Result<(), DeleteError> {
        self.inner.delete(name)
    }

    fn exists(&self, name: &Path) -> Result<bool, OpenReadError> {
        self.inner.exists(name)
    }

    fn sync_directory(&self) -> io::Result<()> {
        self.inner.sync_directory()
    }

    fn acquire_lock(&self, lock: &Lock) -> Result<DirectoryLock, LockError> {
        self.inner.acquire_lock(lock)
    }

    fn watch(&self, callback: WatchCallback) -> tantivy::Result<WatchHandle> {
        self.inner.watch(callback)
    }
}

impl CheckedFile {
    fn of(path: &Path, modified: Option<SystemTime>, bytes: &OwnedBytes) -> io::Result<CheckedFile> {
        let (rest, &length) = bytes.split_last_chunk().ok_or_else(|| damage(path))?;
        let length = u64::from_le_bytes(length) as usize;
        let blocks = length.div_ceil(BLOCK);
        if rest.len().checked_sub(length) != Some(4 * blocks) {
            return Err(damage(path));
        }
        Ok(CheckedFile {
            path: path.to_owned(),
            modified,
            content: bytes.slice(0..length),
            checksums: bytes.slice(length..rest.len()),
            is_tested: (0..blocks).map(|_| AtomicBool::new(false)).collect(),
            is_damaged: AtomicBool::new(false),
        })
    }

    /// Ask [`CheckedFile::is_sound`] before trusting any part of it.
    pub(crate) fn untested_content(&self) -> OwnedBytes {
        self.content.clone()
    }

    #[inline]
    pub(crate) fn is_sound(&self, range: Range<usize>) -> bool {
        let block = range.start / BLOCK;
        (range.end <= (block + 1) * BLOCK && self.is_tested.get(block).is_some_and(|is| is.load(Relaxed)))
            || self.test_all(range).is_ok()
    }

    fn test_all(&self, range: Range<usize>) -> io::Result<()> {
        let blocks = range.start / BLOCK..range.end.div_ceil(BLOCK);
        blocks.filter(|&block| !self.is_tested[block].load(Relaxed)).try_for_each(|block| self.test(block))
    }

    #[cold]
    fn test(&self, block: usize) -> io::Result<()> {
        // Tables go on reading after a failure.
        if self.is_damaged.load(Relaxed) {
            return Err(damage(&self.path));
        }
        let bytes = &self.content[block * BLOCK..self.content.len().min((block + 1) * BLOCK)];
        if crc32fast::hash(bytes).to_le_bytes() == self.checksums[4 * block..][..4] {
            self.is_tested[block].store(true, Relaxed);
            return Ok(());
        }
        self.is_damaged.store(true, Relaxed);
        HAS_SEEN_DAMAGE.store(true, Relaxed);
        // The index may have been built anew since. If the marker cannot be written, the next read finds the damage again.
        if self.path.exists() {
            let _ = fs::write(self.path.with_file_name(DAMAGE_MARKER), "");
        }
        Err(damage(&self.path))
    }
}

impl FileHandle for CheckedFile {
    fn read_bytes(&self, range: Range<usize>) -> io::Result<OwnedBytes> {
        self.test_all(range.clone())?;
        Ok(self.content.slice(range))
    }
}

impl HasLen for CheckedFile {
    fn len(&self) -> usize {
        self.content.len()
    }
}

impl fmt::Debug for CheckedFile {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.path.fmt(formatter)
    }
}

impl ChecksumWriter {
    fn end_block(&mut self) {
        self.checksums.extend(std::mem::take(&mut self.block).finalize().to_le_bytes());
    }
}

impl Write for ChecksumWriter {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let count = self.inner.write(&bytes[..bytes.len().min(BLOCK - self.length % BLOCK)])?;
        self.block.update(&bytes[..count]);
        self.length += count;
        if count > 0 && self.length.is_multiple_of(BLOCK) {
            self.end_block();
        }
        Ok(count)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.inner.flush()
    }
}

impl TerminatingWrite for ChecksumWriter {
    fn terminate_ref(&mut self, token: AntiCallToken) -> io::Result<()> {
        if !self.length.is_multiple_of(BLOCK) {
            self.end_block();
        }
        self.inner.write_all(&self.checksums)?;
        self.inner.write_all(&(self.length as u64).to_le_bytes())?;
        self.inner.terminate_ref(token)
    }
}
