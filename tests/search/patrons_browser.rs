//! A patron's walks in Chromium: by keyboard, on a desktop and a phone, in English and Arabic.

use fantoccini::key::Key;
use serde_json::json;

use super::browser::{Browser, in_browser, screens};

impl Browser {
    /// Presses Enter on it, and checks the page that comes.
    async fn take(&self, selector: &str, text: &str) {
        self.tab_to(selector).await;
        self.client.execute("document.body.dataset.left = ''", vec![]).await.unwrap();
        self.press(&(text.to_owned() + &Key::Enter)).await;
        self.wait_for("body:not([data-left]) footer").await;
        self.assert_accessible().await;
    }

    async fn tick(&self, selector: &str) {
        self.tab_to(selector).await;
        self.press(" ").await;
    }
}

async fn search_and_keep_a_list(browser: &Browser) {
    browser.take("#q", "darwin origin").await;
    assert!(browser.text_of(".hit h3 mark").await.eq_ignore_ascii_case("origin"));
    let title = browser.text_of(".hit h3").await;
    browser.take(".hit h3 a", "").await;
    browser.take(".in-result a[rel=next]", "").await;
    browser.take(".in-result > a", "").await;
    browser.open("/search?q=darwin+origin").await;
    browser.tick(".hit > input").await;
    browser.take("#ticked button", "").await;
    assert_eq!(browser.text_of(".hit h3").await, title);
    browser.take("#name", "Evolution").await;
    assert!(browser.text_of("h1").await.contains("Evolution"));
    browser.take("#share button", "").await;
    browser.take("#share a", "").await;
    browser.take("a[href$='style=plain']", "").await;
    browser.take(".tabs a[href$=apa]", "").await;
    assert!(browser.text_of(".bibliography li").await.starts_with("Darwin, C."));
}

async fn explore_and_follow(browser: &Browser) {
    browser.take("nav a[href='/subjects']", "").await;
    let topic = browser.text_of("#level-topic .terms bdi").await;
    browser.take("#level-topic .terms a", "").await;
    assert_eq!(browser.text_of("#level-topic .chosen p").await, topic);
    browser.take("#level-topic .chosen p a", "").await;
    assert_eq!(browser.text_of("h1").await, topic);
    browser.take(".follow button", "").await;
    browser.wait_for(".hits .hit").await;
    browser.tab_to("[name=every]").await;
    browser.press(&Key::Down).await;
    browser.take("button[value=feed]", "").await;
    assert!(browser.text_of(".standing strong").await.contains(&topic));
    browser.take("button[name=weekly]", "").await;
    browser.wait_for("button[name=daily]").await;
}

#[test]
#[ignore = "needs chromium, chromedriver and axe-core, which .ci/run installs"]
fn a_patron_searches_explores_follows_and_keeps_a_list() {
    for ((options, _), language) in
        screens().into_iter().flat_map(|screen| [(screen.clone(), "en"), (screen, "ar")])
    {
        in_browser(options, |browser| async move {
            browser.open("/").await;
            browser.enter(".languages summary", "").await;
            browser.take(&format!(".languages [value={language}]"), "").await;
            let found = browser
                .client
                .execute("return [document.documentElement.lang, document.dir]", vec![])
                .await
                .unwrap();
            assert_eq!(found, json!([language, if language == "ar" { "rtl" } else { "" }]));
            search_and_keep_a_list(&browser).await;
            explore_and_follow(&browser).await;
        });
    }
}
