//! Lucene, in a Java program of its own, with the very words that Carrel's index has.

use std::fs::{self, File};
use std::io::{BufRead, BufReader, BufWriter, Write};
use std::path::Path;
use std::process::{ChildStdin, ChildStdout, Command, Stdio};

use anyhow::{Context, Result};
use carrel_indexer::IndexField::{self, *};
use carrel_indexer::{EDGE, SearchIndex, Segment};
use carrel_query::Catalogue;
use tantivy::postings::Postings;
use tantivy::schema::IndexRecordOption;
use tantivy::{DocSet, TERMINATED};

use crate::Round;
use crate::requests::{Index, Request};

const FIELDS: [IndexField; 7] = [Title, PersonalName, CorporateName, Subject, Publisher, Summary, Note];
const JARS: &str = "/usr/share/java";

pub enum Counting {
    All,
    /// As Lucene does unless it is told otherwise: it stops at 1,000, and may then skip whole blocks.
    Some,
}

/// It ends when its input is closed.
pub struct Lucene {
    input: ChildStdin,
    output: BufReader<ChildStdout>,
}

impl Lucene {
    pub fn beside(catalogue: &Catalogue, folder: &Path) -> Result<Lucene> {
        let [documents, source] = ["documents.tsv", "Peer.java"].map(|name| folder.join(name));
        write_documents(catalogue, &documents)?;
        fs::write(&source, include_str!("Peer.java"))?;
        let is_needed = |name: &str| {
            ["core", "analyzers-common", "queryparser"]
                .iter()
                .any(|part| name.starts_with(&format!("lucene-{part}-8")))
        };
        let jars = fs::read_dir(JARS)?.flatten().filter(|jar| is_needed(&jar.file_name().to_string_lossy()));
        let mut java = Command::new("java");
        java.arg("-cp").arg(std::env::join_paths(jars.map(|jar| jar.path()))?);
        java.args([source, documents, folder.join("lucene")]).args(FIELDS.map(|field| format!("{field:?}")));
        let program = java.stdin(Stdio::piped()).stdout(Stdio::piped()).spawn();
        let program =
            program.context("cannot run Java; on Debian: apt-get install default-jdk liblucene8-java")?;
        let (input, output) = program.stdin.zip(program.stdout).context("Java has no pipes")?;
        Ok(Lucene { input, output: BufReader::new(output) })
    }

    pub fn search(&mut self, requests: &[Request], reads_entries: bool) -> Result<Round> {
        let term = |index, word: &str| match index {
            Index::Title => format!("Title:{word}"),
            Index::TitleStart => format!("Title:{word}*"),
            Index::Author => within(&[PersonalName, CorporateName], word),
            Index::Any => within(&FIELDS, word),
        };
        let queries: Vec<String> = requests.iter().map(|request| request.written(term)).collect();
        self.ask(if reads_entries { "entries" } else { "ids" }, &queries)
    }

    /// The first ten by BM25, of the records that have each word in some field.
    pub fn rank(&mut self, searches: &[Vec<String>], counting: Counting) -> Result<Round> {
        let query = |words: &Vec<String>| {
            Vec::from_iter(words.iter().map(|word| within(&FIELDS, word))).join(" AND ")
        };
        let mode = match counting {
            Counting::All => "ranked",
            Counting::Some => "pruned",
        };
        self.ask(mode, &Vec::from_iter(searches.iter().map(query)))
    }

    fn ask(&mut self, mode: &str, queries: &[String]) -> Result<Round> {
        writeln!(self.input, "{mode}\t{}", queries.join("\t"))?;
        let mut line = String::new();
        self.output.read_line(&mut line)?;
        let numbers = line.split_whitespace().map(str::parse).collect::<Result<Vec<usize>, _>>()?;
        let [nanoseconds, hits, entries] = *numbers.first_chunk().context("Lucene gave no answer")?;
        Ok(Round { seconds: nanoseconds as f64 / 1e9, hits, entries })
    }
}

fn within(fields: &[IndexField], word: &str) -> String {
    format!("({})", Vec::from_iter(fields.iter().map(|field| format!("{field:?}:{word}"))).join(" "))
}

fn write_documents(catalogue: &Catalogue, path: &Path) -> Result<()> {
    let mut file = BufWriter::new(File::create(path)?);
    for segment in SearchIndex::default().snapshot(catalogue.store())?.segments() {
        let texts =
            FIELDS.iter().map(|&field| words_by_document(segment, field)).collect::<Result<Vec<_>>>()?;
        for document in segment.living() {
            write!(
                file,
                "{}\t{}",
                segment.card_orders(0)(document),
                serde_json::json!(catalogue.hits(&[segment.id(document)])?)
            )?;
            texts.iter().try_for_each(|field| write!(file, "\t{}", field[document as usize]))?;
            writeln!(file)?;
        }
    }
    Ok(file.flush()?)
}

fn words_by_document(segment: &Segment, field: IndexField) -> Result<Vec<String>> {
    let (reader, mut texts) = (segment.field(field)?, vec![String::new(); segment.document_limit() as usize]);
    let mut terms = reader.terms().stream()?;
    while let Some((word, term)) = terms.next() {
        let word = String::from_utf8_lossy(word);
        let mut postings = reader.read_postings_from_terminfo(term, IndexRecordOption::WithFreqs)?;
        while word != EDGE && postings.doc() != TERMINATED {
            texts[postings.doc() as usize]
                .push_str(&format!("{word} ").repeat(postings.term_freq() as usize));
            postings.advance();
        }
    }
    Ok(texts)
}
