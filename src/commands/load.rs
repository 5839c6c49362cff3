use std::fs::{self, File};
use std::io::{self, Read};
use std::path::{Path, PathBuf};

use anyhow::Result;
use carrel_indexer::load::{Input, Load, Notice, Report, Severity, Watcher};
use carrel_record::formats::read::{ColumnMap, Options, TextEncoding, is_litter};
use carrel_store::{Counts, Destination, RecordFile, Rules};
use indicatif::ProgressBar;
use serde_json::Value;

use crate::Ending;
use crate::arguments::Context;
use crate::output::{self, Format, counted, number};
use crate::progress::Progress;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// MARC in any usual form, spreadsheets, references, ONIX, MODS or Dublin Core; archives or folders of these; - is standard input
    #[arg(required = true, value_name = "FILE")]
    files: Vec<PathBuf>,
    /// The file of records to load into: catalog, in-process or copy
    #[arg(long, default_value = "catalog", value_name = "FILE", value_parser = RecordFile::searched)]
    into: RecordFile,
    /// Where the records come from; they replace only records of the same source
    #[arg(long, value_name = "NAME")]
    source: Option<String>,
    /// Read the text as utf-8, marc-8, windows-1251, … instead of going by its bytes
    #[arg(long, value_name = "NAME")]
    encoding: Option<TextEncoding>,
    /// Say what a spreadsheet's column holds, as in 'Buchtitel=title'; may be repeated
    #[arg(long = "map", value_name = "HEADING=FIELD", value_parser = column_maps)]
    columns: Vec<Vec<ColumnMap>>,
    /// The files are the whole of their source: remove the titles that they lack
    #[arg(long)]
    complete: bool,
    /// Do not ask before removing more than a tenth of the source's titles
    #[arg(long, short, requires = "complete")]
    yes: bool,
    /// Let a record replace one with the same number, even if they have nothing else in common
    #[arg(long)]
    trust_numbers: bool,
    /// Let the records take the place of staff's edits and deletions
    #[arg(long)]
    overwrite: bool,
    /// Report what the load would do, and change nothing
    #[arg(long)]
    dry_run: bool,
}

/// One mapping, or several with commas between them.
pub(super) fn column_maps(text: &str) -> Result<Vec<ColumnMap>, String> {
    let is_list = text.split(',').all(|part| part.contains('='));
    text.split(|character| is_list && character == ',').map(str::parse).collect()
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let files = files_under(arguments.files, context);
    let mut progress = Progress::new(&files, arguments.dry_run);
    let reads_input = files.iter().any(|path| path.as_os_str() == "-");
    progress.agreement = (arguments.yes || arguments.dry_run || reads_input).then_some(arguments.yes);
    if let Some(faults) = files.iter().map(|path| missing(path)).collect::<Option<Vec<Notice>>>() {
        faults.iter().for_each(|fault| progress.notice(fault));
        let mut json = progress.finish(&Report { refused_inputs: faults.len() as u64, ..Report::default() });
        (json["load"], json["dry_run"]) = (Value::Null, arguments.dry_run.into());
        if context.format == Format::Json {
            output::print_json(&json)?;
        }
        return Ok(Ending::Refused);
    }
    let load = Load {
        inputs: files.into_iter().map(|path| input(path, progress.bar.clone())).collect(),
        into: Destination { file: arguments.into, source: arguments.source.as_deref().unwrap_or_default() },
        options: Options {
            encoding: arguments.encoding,
            columns: arguments.columns.concat(),
            ..Options::default()
        },
        rules: Rules {
            trusts_numbers: arguments.trust_numbers,
            overwrites: arguments.overwrite,
            is_complete: arguments.complete,
        },
        stamp: context.stamp(),
    };
    let report = if arguments.dry_run {
        load.rehearse(&context.data, &progress)
    } else {
        load.run(&context.data, &progress)
    }?;
    let mut json = progress.finish(&report);
    json["dry_run"] = arguments.dry_run.into();
    if arguments.dry_run {
        json["load"].take();
    }
    if context.format == Format::Json || report.refused_inputs == 0 || report.counts != Counts::default() {
        context.format.print(summary(&report, arguments.into, arguments.dry_run), &json)?;
    }
    Ok(Ending::refused_if(report.counts.rejected + report.refused_inputs > 0 || report.unremoved.is_some()))
}

fn missing(path: &Path) -> Option<Notice> {
    let cause = path.metadata().err().filter(|_| path.as_os_str() != "-")?;
    Some(Notice {
        severity: Severity::Refused,
        input: name_of(path),
        place: None,
        message: format!("cannot be opened: {cause}"),
    })
}

pub(super) fn files_under(paths: Vec<PathBuf>, context: &Context) -> Vec<PathBuf> {
    let (mut files, own_folder) = (Vec::new(), context.data.canonicalize().ok());
    paths.into_iter().for_each(|path| gather(path, own_folder.as_deref(), &mut files));
    files
}

/// Adds a file, or the files under a folder in the order of their names. A folder that gives none
/// is added itself, so that opening it says why.
fn gather(path: PathBuf, own_folder: Option<&Path>, files: &mut Vec<PathBuf>) {
    let mut entries: Vec<fs::DirEntry> = fs::read_dir(&path).into_iter().flatten().flatten().collect();
    entries.retain(|entry| !is_litter(&entry.file_name().to_string_lossy()));
    entries.sort_by_key(fs::DirEntry::file_name);
    let before = files.len();
    for entry in entries {
        let inner = entry.path();
        let is_own = || own_folder.is_some_and(|own| inner.canonicalize().is_ok_and(|inner| inner == own));
        match entry.file_type() {
            Ok(kind)
                if kind.is_dir()
                    && (is_own() || fs::read_dir(&inner).is_ok_and(|mut inside| inside.next().is_none())) => {
            }
            Ok(kind) if kind.is_dir() => gather(inner, own_folder, files),
            // A link to a folder is not followed, as it may lead in a circle.
            _ => files.push(inner),
        }
    }
    if files.len() == before {
        files.push(path);
    }
}

pub(super) fn name_of(path: &Path) -> String {
    if path.as_os_str() == "-" { "standard input".to_owned() } else { path.display().to_string() }
}

pub(super) fn open(path: &Path) -> io::Result<Box<dyn Read>> {
    if path.as_os_str() == "-" {
        return Ok(Box::new(io::stdin()));
    }
    if path.is_dir() {
        fs::read_dir(path)?;
        return Err(io::Error::other(if path.is_symlink() {
            "it is a link to a folder; name the folder itself"
        } else {
            "it is a folder with no file to load"
        }));
    }
    Ok(Box::new(File::open(path)?))
}

fn input<'a>(path: PathBuf, bar: ProgressBar) -> Input<'a> {
    Input { name: name_of(&path), open: Box::new(move || Ok(Box::new(bar.wrap_read(open(&path)?)))) }
}

fn summary(report: &Report, into: RecordFile, is_dry_run: bool) -> String {
    let start = if is_dry_run {
        "Nothing was changed. A load".to_owned()
    } else {
        format!("Load {}", report.change_set)
    };
    let mut summary = format!(
        "{start} into {into}{}: {}.",
        if is_dry_run { " would give" } else { "" },
        output::changes(report.counts)
    );
    for (count, noun, treatment) in [
        (report.authority_records, "authority record", "kept apart"),
        (report.holdings_records, "holdings record", "giving copies to the titles named in 004"),
        (report.unimarc_records, "UNIMARC record", "searched and shown by UNIMARC's tags"),
    ] {
        if count > 0 {
            summary += &format!("\nAmong them: {}, {treatment}.", counted(count, noun));
        }
    }
    let systems = report
        .systems
        .iter()
        .map(|(name, &count)| format!("Recognised {} as written by {name}.", counted(count, "record")));
    let remarks = [
        (report.joined, format!("Joined to an earlier record of the same title: {}.", number(report.joined))),
        (report.kept_edits, format!("Staff's work stands in {}.", counted(report.kept_edits, "record"))),
        (
            report.kept_deletions,
            format!(
                "Deleted by staff, and not brought back without --overwrite: {}.",
                counted(report.kept_deletions, "record")
            ),
        ),
        (
            report.conflicts,
            format!("To review with `carrel conflicts`: {}.", counted(report.conflicts, "conflict")),
        ),
        (
            report.unremoved.is_some_and(|unremoved| !unremoved.is_damaged).into(),
            "No title was removed. To remove those that it lacks, give --yes.".to_owned(),
        ),
    ];
    let remarks = remarks.into_iter().filter(|(count, _)| *count > 0).map(|(_, text)| text);
    std::iter::once(summary).chain(systems).chain(remarks).collect::<Vec<_>>().join("\n")
}
