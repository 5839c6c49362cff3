use std::net::TcpListener;

use anyhow::{Context as _, Result};
use carrel_corpora::{
    ECOLOGY_COLLECTION, ECOLOGY_VOCABULARY, SAMPLE_CATALOG, SAMPLE_COPY, SAMPLE_IN_PROCESS, THINGS_TO_TRY,
};
use carrel_indexer::load::{Input, Load};
use carrel_services::administration::{self, FirstRun};
use carrel_services::vocabulary::{self, Source};
use carrel_store::{Destination, RecordFile, Store};

use super::serve::{DEFAULT_ADDRESS, url_of};
use crate::arguments::Context;
use crate::{Ending, output};

pub(super) fn run(context: &Context) -> Result<Ending> {
    let folder = tempfile::Builder::new()
        .prefix("carrel-demo-")
        .tempdir()
        .context("cannot make a temporary folder")?;
    let mut context = context.clone();
    context.data = folder.path().to_owned();
    let vocabulary =
        Source { name: "the sample vocabulary", input: ECOLOGY_VOCABULARY.as_bytes(), encoding: None };
    vocabulary::load(&context.data, vocabulary, &context.stamp(), &())?;
    for (file, texts) in [
        (RecordFile::Catalog, &[SAMPLE_CATALOG, ECOLOGY_COLLECTION][..]),
        (RecordFile::InProcess, &[SAMPLE_IN_PROCESS]),
        (RecordFile::Copy, &[SAMPLE_COPY]),
    ] {
        let inputs = texts.iter().map(|text| Input::from_bytes("the sample", text.as_bytes())).collect();
        let into = Destination { file, source: "" };
        Load::new(inputs, into, context.stamp()).run(&context.data, &())?;
    }
    output::tell(
        "A sample library of public-domain works, with made-up identifiers. It is gone when you leave.\n\nTry, in this order:",
    );
    for (command, shows) in THINGS_TO_TRY {
        let gap = " ".repeat(42_usize.saturating_sub(textwrap::core::display_width(command)));
        output::tell(format_args!("  {command}{gap}{shows}"));
    }
    output::tell("");
    let listener = TcpListener::bind(DEFAULT_ADDRESS)
        .or_else(|_| TcpListener::bind("127.0.0.1:0"))
        .context("cannot listen on this machine")?;
    output::tell(format_args!(
        "The same library is on the web at {} for as long as this prompt is open.",
        url_of(&listener)?
    ));
    let password = &carrel_services::secret()?[..12];
    administration::set_up(
        &Store::open(&context.data)?,
        &FirstRun { library: "Sample Library", name: "demo", password },
    )?;
    let settings = Store::open(&context.data)?.settings().clone();
    output::tell(format_args!(
        "Its staff pages are at {}staff: the name is demo, and the password {password}\n",
        url_of(&listener)?
    ));
    super::serve::start_log(context.format, false);
    // Dropped before the folder, in which it could otherwise make files while that is being removed.
    let _server = carrel_api::Server::start(listener, &context.data, settings, context.clock())?;
    super::shell::run(&context)
}
