//! Typesense on loopback, with the records' text and eight of their facets.

use std::fs::{self, File};
use std::net::{Ipv4Addr, TcpListener};
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail, ensure};
use carrel_record::Record;
use carrel_record::bibliographic::material::Material;
use carrel_record::bibliographic::{headings, languages};
use carrel_record::formats::read::{Event, Options, read};
use serde_json::{Value, json};
use ureq::Agent;

use crate::serving::{Running, client};

const KEY: &str = "benchmark";
const FACETS: [&str; 8] = ["type", "language", "author", "topic", "place", "studied", "aspect", "form"];
/// Each with its tags.
const TEXTS: [(&str, &[std::ops::RangeInclusive<u16>]); 5] = [
    ("titles", &[130..=130, 222..=247, 440..=490, 730..=740, 830..=830]),
    ("names", &[100..=111, 700..=711, 800..=811]),
    ("subjects", &[600..=699]),
    ("publisher", &[260..=264]),
    ("notes", &[500..=589]),
];
const RECORDS_AT_A_TIME: usize = 2_000;

pub struct Typesense {
    _server: Running,
    address: String,
    agent: Agent,
}

impl Typesense {
    pub fn with(program: &Path, records: &Path, folder: &Path) -> Result<Typesense> {
        fs::create_dir(folder)?;
        let listeners = [(); 2].map(|()| TcpListener::bind((Ipv4Addr::LOCALHOST, 0)));
        let [api, peering] =
            listeners.map(|listener| listener.and_then(|own| own.local_addr()).map(|own| own.port()));
        let (api, mut command) = (api?, Command::new(program));
        command.arg("--data-dir").arg(folder).args(["--api-key", KEY]);
        command.args(["--api-address", "127.0.0.1", "--api-port", &api.to_string()]);
        command.args(["--peering-address", "127.0.0.1", "--peering-port", &peering?.to_string()]);
        let server =
            command.stdout(Stdio::null()).stderr(Stdio::null()).spawn().context("cannot run Typesense")?;
        let typesense = Typesense {
            _server: Running(server),
            address: format!("http://127.0.0.1:{api}"),
            agent: client(),
        };
        typesense.wait_until_ready()?;
        typesense.load(records).map(|()| typesense)
    }

    fn wait_until_ready(&self) -> Result<()> {
        for _ in 0..300 {
            if self.agent.get(format!("{}/health", self.address)).call().is_ok() {
                return Ok(());
            }
            std::thread::sleep(Duration::from_millis(100));
        }
        bail!("Typesense did not start")
    }

    fn post(&self, path: &str, body: &str) -> Result<String> {
        let request = self.agent.post(format!("{}{path}", self.address)).header("x-typesense-api-key", KEY);
        Ok(request.send(body)?.body_mut().read_to_string()?)
    }

    fn load(&self, records: &Path) -> Result<()> {
        let texts = TEXTS.map(|(name, _)| json!({ "name": name, "type": "string" }));
        let facets = FACETS.map(|name| json!({ "name": name, "type": "string[]", "facet": true }));
        self.post(
            "/collections",
            &json!({ "name": "records", "fields": ([&texts[..], &facets].concat()) }).to_string(),
        )?;
        let mut lines = Vec::new();
        read(File::open(records)?, &Options::default(), &mut |event: Event| {
            if let Event::Record { record, .. } = event {
                lines.push(document(&record).to_string());
            }
            Ok(())
        })?;
        for lines in lines.chunks(RECORDS_AT_A_TIME) {
            let answer =
                self.post("/collections/records/documents/import?batch_size=1000", &lines.join("\n"))?;
            ensure!(answer.matches("\"success\":true").count() == lines.len(), "Typesense refused records");
        }
        Ok(())
    }

    /// Ten hits and seven values of each facet. What it could do besides, such as forgiving typos, is turned off.
    pub fn search(&self, words: &[String]) -> Result<Duration> {
        let address = format!(
            "{}/collections/records/documents/search?q={}&query_by={}&facet_by={}&max_facet_values=7&per_page=10\
             &num_typos=0&prefix=false&drop_tokens_threshold=0&highlight_fields=none&include_fields=titles,names,publisher",
            self.address,
            words.join("+"),
            TEXTS.map(|(name, _)| name).join(","),
            FACETS.join(",")
        );
        let started = Instant::now();
        let answer =
            self.agent.get(&address).header("x-typesense-api-key", KEY).call()?.body_mut().read_to_vec()?;
        let (time, answer) = (started.elapsed(), serde_json::from_slice::<Value>(&answer)?);
        ensure!(
            answer["facet_counts"].as_array().map(Vec::len) == Some(FACETS.len()),
            "Typesense gave no facets"
        );
        ensure!(answer["found"].as_u64() > Some(0), "Typesense found nothing for {words:?}");
        Ok(time)
    }
}

fn document(record: &Record) -> Value {
    let mut document = json!({});
    for (name, tags) in TEXTS {
        let is_wanted = |tag: u16| tags.iter().any(|tags| tags.contains(&tag));
        let subfields = record
            .fields()
            .filter(|field| field.meaning().is_some_and(is_wanted))
            .flat_map(|field| field.subfields());
        let texts = subfields.filter(|subfield| subfield.code.is_alphabetic()).map(|subfield| subfield.text);
        document[name] = Vec::from_iter(texts).join(" ").into();
    }
    let mut values: Vec<(&str, String)> =
        Material::of(record).iter().map(|own| ("type", own.name().to_owned())).collect();
    values.extend(languages::codes_of(record).into_iter().map(|code| ("language", code)));
    headings::each(record, |list, text| values.push((list.name(), list.shown(text))));
    values.sort_unstable();
    values.dedup();
    for name in FACETS {
        document[name] =
            values.iter().filter(|(own, _)| *own == name).map(|(_, text)| text.as_str()).collect();
    }
    document
}
