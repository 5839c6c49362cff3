//! The pages in headless Chromium, with axe-core's checks for WCAG 2.1 AA.

use std::io::{BufRead, BufReader};
use std::os::unix::fs::MetadataExt;
use std::path::PathBuf;
use std::process::{Command, Stdio};

use carrel_corpora::{SAMPLE_CATALOG, SAMPLE_COPY, SAMPLE_IN_PROCESS};
use fantoccini::actions::{InputSource, KeyAction, KeyActions};
use fantoccini::elements::Element;
use fantoccini::key::Key;
use fantoccini::{Client, ClientBuilder, Locator};
use hyper_util::client::legacy::connect::HttpConnector;
use serde_json::json;

use crate::support::Library;
use crate::support::server::{Running, Server};

const AXE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/target/node/node_modules/axe-core/axe.min.js");
const RUN_AXE: &str = "
    const done = arguments[0];
    axe.run({ runOnly: ['wcag2a', 'wcag2aa', 'wcag21a', 'wcag21aa'] }).then(({ passes, violations }) => done({
        checked: passes.length > 5,
        violations: violations.map(({ id, nodes }) => `${id}: ${nodes[0].html}`),
        scrolls_sideways: document.documentElement.scrollWidth > document.documentElement.clientWidth,
    }));";

pub struct Browser {
    pub client: Client,
    site: String,
    pub folder: PathBuf,
    pub store: String,
}

/// Runs `visit` on the sample library, and closes the browser even if it fails.
pub fn in_browser<F: Future<Output = ()> + Send + 'static>(
    options: serde_json::Value,
    visit: impl FnOnce(Browser) -> F,
) {
    let library = Library::with(SAMPLE_CATALOG);
    library.load(SAMPLE_IN_PROCESS, &["--into", "in-process"]);
    library.load(SAMPLE_COPY, &["--into", "copy"]);
    let server = Server::of(library);
    server.add_user("clerk", "administrator");
    browse(&server, options, visit);
}

pub fn browse<F: Future<Output = ()> + Send + 'static>(
    server: &Server,
    mut options: serde_json::Value,
    visit: impl FnOnce(Browser) -> F,
) {
    let mut driver =
        Running(Command::new("chromedriver").arg("--port=0").stdout(Stdio::piped()).spawn().unwrap());
    let mut lines = BufReader::new(driver.0.stdout.take().unwrap()).lines().map(Result::unwrap);
    let port =
        lines.find_map(|line| Some(line.split_once("successfully on port ")?.1.replace('.', ""))).unwrap();
    let mut flags = options["args"].as_array().cloned().unwrap_or_default();
    flags.extend([json!("--headless"), json!("--disable-dev-shm-usage")]);
    // Chromium refuses to start its sandbox as root.
    if server.library.data().metadata().unwrap().uid() == 0 {
        flags.push(json!("--no-sandbox"));
    }
    options["args"] = flags.into();
    tokio::runtime::Runtime::new().unwrap().block_on(async {
        let client = ClientBuilder::new(HttpConnector::new())
            .capabilities([("goog:chromeOptions".to_owned(), options)].into_iter().collect())
            .connect(&format!("http://127.0.0.1:{port}"))
            .await
            .unwrap();
        let outcome = tokio::spawn(visit(Browser {
            client: client.clone(),
            site: server.url.clone(),
            folder: server.library.data(),
            store: server.library.store().to_owned(),
        }))
        .await;
        client.close().await.unwrap();
        outcome.unwrap();
    });
}

/// A light desktop and a dark phone, each with whether it is dark.
pub fn screens() -> [(serde_json::Value, bool); 2] {
    let desktop = json!({ "args": ["--window-size=1280,900"] });
    let phone = json!({ "args": ["--force-dark-mode"], "mobileEmulation": { "deviceMetrics": { "width": 360, "height": 740 } } });
    [(desktop, false), (phone, true)]
}

impl Browser {
    pub async fn open(&self, path: &str) {
        self.client.goto(&format!("{}{path}", self.site)).await.unwrap();
    }

    pub async fn wait_for(&self, selector: &str) -> Element {
        self.client
            .wait()
            .for_element(Locator::Css(selector))
            .await
            .unwrap_or_else(|_| panic!("no {selector}"))
    }

    pub async fn text_of(&self, selector: &str) -> String {
        self.wait_for(selector).await.text().await.unwrap()
    }

    pub async fn assert_accessible(&self) {
        self.client.execute(&std::fs::read_to_string(AXE).unwrap(), vec![]).await.unwrap();
        let found = self.client.execute_async(RUN_AXE, vec![]).await.unwrap();
        let address = self.client.current_url().await.unwrap();
        assert_eq!(
            found,
            json!({ "checked": true, "violations": [], "scrolls_sideways": false }),
            "{address}"
        );
    }

    /// Presses keys wherever the focus is.
    pub async fn press(&self, keys: &str) {
        let presses = keys.chars().fold(KeyActions::new("keyboard".to_owned()), |presses, value| {
            presses.then(KeyAction::Down { value }).then(KeyAction::Up { value })
        });
        self.client.perform_actions(presses).await.unwrap();
    }

    pub async fn tab_to(&self, selector: &str) {
        let wanted = self.wait_for(selector).await.element_id();
        for _ in 0..200 {
            if self.client.active_element().await.unwrap().element_id() == wanted {
                return;
            }
            self.press(&Key::Tab).await;
        }
        panic!("the Tab key never reaches {selector}");
    }

    pub async fn click(&self, selector: &str) {
        self.wait_for(selector).await.click().await.unwrap();
    }

    /// Types in the fields of a form, sends it, and waits for the next page.
    pub async fn submit(&self, form: &str, fields: &[(&str, &str)]) {
        for (name, text) in fields {
            self.wait_for(&format!("#{form}-{name}")).await.send_keys(text).await.unwrap();
        }
        self.follow(&format!("#{form} .actions button")).await;
    }

    pub async fn follow(&self, selector: &str) {
        self.client.execute("document.body.dataset.left = ''", vec![]).await.unwrap();
        self.click(selector).await;
        self.wait_for("body:not([data-left]) main").await;
    }

    pub async fn enter(&self, selector: &str, text: &str) {
        self.tab_to(selector).await;
        self.press(&(text.to_owned() + &Key::Enter)).await;
    }
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn a_patron_gets_everywhere_by_keyboard_without_javascript() {
    let no_scripts = json!({ "prefs": { "profile.managed_default_content_settings.javascript": 2 } });
    in_browser(no_scripts, |browser| async move {
        browser.open("/").await;
        browser.enter("#q", "darwin").await;
        let count = browser.text_of("#facet-language a .count").await;
        browser.enter("#facet-language a", "").await;
        browser.wait_for("#facet-language a[aria-current]").await;
        assert!(browser.text_of("h1").await.starts_with(&format!("{count} result")));

        browser.enter("#facet-topic a.more", "").await;
        browser.tab_to(".values input").await;
        browser.press(" ").await;
        let topic = browser.text_of(".values label").await;
        browser.enter(".values + p button", "").await;
        assert!(browser.text_of(".chips a:last-child").await.contains(&topic));

        let title = browser.text_of(".hit h3 a").await;
        browser.enter(".hit h3 a", "").await;
        assert_eq!(browser.text_of(".record h1").await, title);

        browser.enter("nav a[href^='/browse']", "").await;
        browser.enter(".tabs a[href='/browse/names']", "").await;
        browser.enter("form[action='/browse/names'] #from", "darwin").await;
        browser.wait_for("#from[value=darwin]").await;
        assert!(browser.text_of(".filed a").await.starts_with("Darwin, Charles"));

        browser.enter("nav a[href='/command']", "").await;
        browser.enter("#line", "FIND PN darwin").await;
        let first_step = browser.text_of(".stack").await;
        browser.enter("#line", "AND T origin").await;
        assert!(browser.text_of(".stack li:nth-child(2)").await.contains("AND T origin"));
        browser.enter("a[href$=BACKUP]", "").await;
        assert_eq!(browser.text_of(".stack li:only-child").await, first_step);
    });
}

#[test]
#[ignore = "needs chromium and chromedriver"]
fn the_box_suggests_while_typing() {
    in_browser(json!({}), |browser| async move {
        browser.open("/").await;
        browser.tab_to("#q").await;
        browser.press("darw").await;
        browser.wait_for("#suggestions option[value^='Darwin, Charles']").await;
    });
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn no_page_has_an_accessibility_fault_on_a_light_desktop_or_a_dark_phone() {
    for (options, is_dark) in screens() {
        in_browser(options, |browser| async move {
            for path in [
                "/",
                "/search?f=language:eng",
                "/facet/topic?or=topic:Whales",
                "/search?q=darwinn",
                "/search?q=zzzzqqqq",
                "/record/1",
                "/record/1/marc",
                "/record/0",
                "/record/1/cite",
                "/lists",
                "/advanced",
                "/new",
                "/bibliography?q=darwin",
                "/browse/names",
                "/browse/shelf",
                "/alerts/new?q=darwinn",
                "/command",
                "/command?step=FIND+PN+darwin&step=AND+T+origin&line=AND+(",
            ] {
                browser.open(path).await;
                browser.assert_accessible().await;
            }
            let scheme = "return matchMedia('(prefers-color-scheme: dark)').matches";
            assert_eq!(browser.client.execute(scheme, vec![]).await.unwrap(), is_dark);
        });
    }
}
