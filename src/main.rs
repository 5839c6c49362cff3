//! The `carrel` program.

mod arguments;
mod commands;
mod output;
mod progress;
mod warnings;

use std::io;
use std::process::ExitCode;

use carrel_services::ServiceError;
use carrel_services::matching::Candidate;
use clap::Parser;

use arguments::Arguments;
use output::Format;

/// How a command ended, short of a fault.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Ending {
    Done,
    /// Refused, or done with rejected input.
    Refused,
}

impl Ending {
    fn refused_if(is_refused: bool) -> Ending {
        if is_refused { Ending::Refused } else { Ending::Done }
    }
}

fn main() -> ExitCode {
    let Arguments { context, command } = Arguments::parse();
    match commands::run(command, &context) {
        Ok(Ending::Done) => ExitCode::SUCCESS,
        Ok(Ending::Refused) => ExitCode::from(1),
        Err(error) if is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            output::tell(format_args!("error: {error:#}"));
            let mut json = serde_json::json!({ "error": format!("{error:#}") });
            if let Some(ServiceError::Duplicates(duplicates)) = error.downcast_ref() {
                for Candidate { hit, judgement } in duplicates {
                    output::tell(format_args!(
                        "  {}\n    {}",
                        output::hit_line(hit, 2),
                        judgement.reasons.join("; ")
                    ));
                }
                output::tell("To take it all the same, add --force.");
                json["duplicates"] = serde_json::json!(duplicates);
            }
            if context.format == Format::Json {
                // The fault may be that standard output cannot be written.
                let _ = output::print_json(&json);
            }
            ExitCode::from(if error.downcast_ref().is_some_and(|error: &ServiceError| !error.is_fault()) {
                1
            } else {
                2
            })
        }
    }
}

fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
