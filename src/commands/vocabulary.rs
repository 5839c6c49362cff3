use std::path::PathBuf;

use anyhow::Result;
use carrel_record::bibliographic::levels::Term;
use carrel_record::formats::read::TextEncoding;
use carrel_record::text::display::printable;
use carrel_services::ServiceError;
use carrel_services::vocabulary::{Loaded, Source, load};
use serde_json::json;

use super::load::{name_of, open};
use super::open_catalogue;
use crate::Ending;
use crate::arguments::Context;
use crate::output::counted;
use crate::progress::Progress;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Replace the vocabulary with a table of level, code, keyword, broader keyword and synonyms
    Load {
        /// CSV, TSV or xlsx; - is standard input
        file: PathBuf,
        /// Read the text as utf-8, windows-1252, … instead of going by its bytes
        #[arg(long, value_name = "NAME")]
        encoding: Option<TextEncoding>,
    },
    /// Print the vocabulary as a table that can be loaded again
    List,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let Action::Load { file, encoding } = action else { return list(context) };
    let name = name_of(&file);
    let input =
        open(&file).map_err(|error| ServiceError::Refused(format!("{name} cannot be opened: {error}")))?;
    let progress = Progress::new(&[file], false);
    let Loaded { report, records_changed } =
        load(&context.data, Source { name: &name, input, encoding }, &context.stamp(), &progress)?;
    let mut json = progress.finish(&report);
    json["terms"] = report.counts.added.into();
    json["records_changed"] = records_changed.into();
    let [terms, rows] = [(report.counts.added, "term"), (report.counts.rejected, "row")]
        .map(|(count, noun)| counted(count, noun));
    let text = format!(
        "Load {}: a vocabulary of {terms}, with {rows} rejected. It changed the subjects of {}.",
        report.change_set,
        counted(records_changed, "record")
    );
    context.format.print(text, &json)?;
    Ok(Ending::refused_if(report.counts.rejected + report.refused_inputs > 0))
}

fn list(context: &Context) -> Result<Ending> {
    let catalogue = open_catalogue(context)?;
    let vocabulary = catalogue.store().vocabulary(catalogue.store().vocabulary_version()?)?;
    let line = |term: &Term| {
        let cells = [&term.code, &term.keyword, &term.broader, &term.synonyms.join("; ")]
            .map(|cell| carrel_record::formats::write::as_text(printable(cell)));
        format!("\n{}\t{}", term.level, cells.join("\t"))
    };
    let text = "level\tcode\tkeyword\tbroader\tsynonyms".to_owned()
        + &vocabulary.terms().iter().map(line).collect::<String>();
    context.format.print(text, &json!({ "terms": vocabulary.terms() }))?;
    Ok(Ending::Done)
}
