use anyhow::Result;
use carrel_services::circulation::reserves;
use serde_json::json;

use super::arguments::{CourseDetails, NewReading};
use crate::Ending;
use crate::arguments::Context;
use crate::commands::{create_catalogue, open_catalogue};
use crate::output::hit_list;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Add a course, or change it; a new one needs --name and --ends
    Set(CourseDetails),
    /// Put a title on its list
    Add {
        code: String,
        #[command(flatten)]
        reading: NewReading,
    },
    /// Take a title off its list, or without one remove the course
    Remove {
        code: String,
        #[arg(long, value_name = "RECORD_ID")]
        record: Option<u64>,
    },
    /// List the courses that have these words, with their titles
    List { words: Vec<String> },
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let catalogue =
        &if matches!(action, Action::Set(_)) { create_catalogue(context) } else { open_catalogue(context) }?;
    let (actor, format) = (&context.actor(), context.format);
    match action {
        Action::Set(details) => {
            let course = reserves::set(catalogue, &details.into(), actor)?;
            format.print(format_args!("{course} runs until {}.", course.ends), &course)?;
        }
        Action::Add { code, reading } => {
            let reading = reserves::add_reading(catalogue, &code, &reading.into(), actor)?;
            format.print(&reading, &reading)?;
        }
        Action::Remove { code, record } => {
            let course = reserves::remove(catalogue, &code, record, actor)?;
            format.print(
                format_args!("Removed {}{course}.", if record.is_some() { "it from " } else { "" }),
                &course,
            )?;
        }
        Action::List { words } => {
            let all = reserves::lists(catalogue, &words.join(" "), None)?;
            let text: Vec<String> = all
                .iter()
                .map(|list| {
                    format!("{}, until {}\n{}", list.course, list.course.ends, hit_list(&list.titles))
                })
                .collect();
            format.print(
                if all.is_empty() {
                    "There are none.".to_owned()
                } else {
                    text.join("\n").trim_end().to_owned()
                },
                &json!({ "courses": all }),
            )?;
        }
    }
    Ok(Ending::Done)
}
