use std::net::TcpListener;

use anyhow::{Context as _, Result};
use carrel_store::Store;
use serde_json::json;
use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::iterator::Signals;
use tracing_subscriber::filter::LevelFilter;

use crate::Ending;
use crate::arguments::Context;
use crate::output::Format;

pub(super) const DEFAULT_ADDRESS: &str = "127.0.0.1:8080";

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The address and port, or only a port; 0.0.0.0:8080 admits other machines
    #[arg(long, default_value = DEFAULT_ADDRESS, value_name = "ADDR")]
    listen: String,
    /// Also answers Z39.50 there; its usual port is 210
    #[arg(long, value_name = "ADDR")]
    z3950: Option<String>,
    /// Log each request's route, status and time
    #[arg(long)]
    log_requests: bool,
}

pub(crate) fn run(arguments: Arguments, context: &Context) -> Result<Ending> {
    let (listener, z3950) = (listen(&arguments.listen)?, arguments.z3950.as_deref().map(listen).transpose()?);
    let (url, mut signals) = (url_of(&listener)?, Signals::new([SIGTERM, SIGINT])?);
    start_log(context.format, arguments.log_requests);
    let settings = Store::create(&context.data)?.settings().clone();
    let server = carrel_api::Server::start(listener, &context.data, settings, context.clock())?;
    let (mut text, mut json) = (format!("Serving the catalogue at {url}"), json!({ "url": url }));
    if let Some(listener) = z3950 {
        let address = listener.local_addr()?.to_string();
        server.answer_z3950(listener)?;
        text += &format!("\nServing Z39.50 at {address}, database Default");
        json["z3950"] = address.into();
    }
    if let Some(path) = server.setup_path() {
        // A browser cannot open the address that stands for every interface.
        let address =
            format!("{}{path}", url.replace("//0.0.0.0:", "//127.0.0.1:").replace("//[::]:", "//[::1]:"));
        text += &format!(
            "\nTo set the library up, open this address. It works once, and until the server stops:\n{address}"
        );
        json["setup"] = address.into();
    }
    context.format.print(text, &json)?;
    signals.forever().next();
    // Leaving at once is as safe as a kill.
    std::thread::spawn(move || signals.forever().next().map(|_| std::process::exit(0)));
    server.stop()?;
    if Store::is_file(&context.data) {
        Store::open(&context.data)?.erase_deleted()?;
    }
    Ok(Ending::Done)
}

pub(super) fn start_log(format: Format, has_requests: bool) {
    let level = if has_requests { LevelFilter::DEBUG } else { LevelFilter::INFO };
    // Where standard error is closed there is nobody to tell.
    let log = tracing_subscriber::fmt()
        .with_writer(std::io::stderr)
        .with_max_level(level)
        .with_target(false)
        .log_internal_errors(false);
    if format == Format::Json { log.json().flatten_event(true).init() } else { log.init() }
}

/// Also takes Zebra's way of writing an address, `tcp:@:210`.
fn listen(given: &str) -> Result<TcpListener> {
    let given = given.trim_start_matches("tcp:").replace('@', "0.0.0.0");
    let port = given.trim_start_matches(':').parse::<u16>();
    let address = port.map_or(given, |port| format!("127.0.0.1:{port}"));
    TcpListener::bind(&address).with_context(|| format!("cannot listen on {address}"))
}

pub(super) fn url_of(listener: &TcpListener) -> Result<String> {
    Ok(format!("http://{}/", listener.local_addr()?))
}
