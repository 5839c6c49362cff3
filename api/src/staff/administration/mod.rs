//! The pages of administrators.

mod accounts;
mod backups;
mod figures;
mod mail;
pub(super) mod settings;
mod status;

use axum::http::Method;
use carrel_services::accounts::Role;
use carrel_services::administration::groups::{
    CLOSED, HARVESTS, LENDING, LOCATIONS, RULES, SOURCES, TARGETS, WEEKLY,
};

use super::screens::{Department, Scene};
use super::{StaffRoute, locations, route, text};
use crate::Failure;
use crate::components::{Page, Table, cell};
use settings::{add_group, save};

pub(super) const ADMINISTRATION: Department = Department {
    role: Role::Administrator,
    tabs: &[
        ("Status", "/staff/status"),
        ("Accounts", "/staff/accounts"),
        ("Name and look", "/staff/look"),
        ("Lending rules", "/staff/rules"),
        ("Closed days", "/staff/closed"),
        ("Locations", "/staff/locations"),
        ("Mail", "/staff/mail"),
        ("Remote targets", "/staff/targets"),
        ("Sources", "/staff/sources"),
        ("Weekly routine", "/staff/weekly"),
        ("Backups", "/staff/backups"),
        ("Yearly figures", "/staff/figures"),
        ("Searches", "/staff/searches"),
    ],
};

pub(super) fn routes() -> Vec<StaffRoute> {
    let own = ADMINISTRATION;
    let screens = [
        own.screen("/staff/status", status::page, status::dismiss),
        own.screen("/staff/accounts", accounts::all, accounts::add),
        own.screen("/staff/account", accounts::one, accounts::change),
        own.screen("/staff/rules", rules, |scene, posted| {
            save(scene, posted, "/staff/rules", &[&RULES, &LENDING])
        }),
        own.screen("/staff/closed", closed, |scene, posted| save(scene, posted, "/staff/closed", &[&CLOSED])),
        own.screen("/staff/locations", locations, |scene, posted| {
            save(scene, posted, "/staff/locations", &[&LOCATIONS])
        }),
        own.screen("/staff/mail", mail::page, mail::perform),
        own.screen("/staff/targets", targets, |scene, posted| {
            save(scene, posted, "/staff/targets", &[&TARGETS, &HARVESTS])
        }),
        own.screen("/staff/sources", sources, |scene, posted| {
            save(scene, posted, "/staff/sources", &[&SOURCES])
        }),
        own.screen("/staff/weekly", weekly, |scene, posted| save(scene, posted, "/staff/weekly", &[&WEEKLY])),
        own.screen("/staff/backups", backups::page, backups::perform),
    ];
    let others = [
        own.page("/staff/figures", figures::page),
        own.own(route(Method::GET, "/staff/figures.csv", figures::file)),
        own.own(route(Method::POST, "/staff/backups/new", backups::make)),
        own.own(route(Method::GET, "/staff/backups/download", backups::download)),
    ];
    screens.into_iter().flatten().chain(others).collect()
}

fn rules(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/rules", "Lending rules");
    page.text("Without a rule, a patron may have 4 loans of 14 days and renew each twice, and a late day costs 0.10. What a rule leaves empty comes from a wider one. With 0 days a copy is not lent.");
    add_group(&mut page, scene, &RULES)?;
    page.heading(LENDING.title);
    add_group(&mut page, scene, &LENDING).map(|()| page)
}

fn closed(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/closed", CLOSED.title);
    page.text("Nothing falls due on a closed day, and no fine is charged for it. Name a weekday (sunday), a day of every year (12-25), a date (2027-04-02) or a span (2027-08-01..2027-08-15).");
    add_group(&mut page, scene, &CLOSED).map(|()| page)
}

fn locations(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/locations", LOCATIONS.title);
    page.text("Once there is a list, staff choose each copy's location from it. After a code and =, write the name that patrons see.");
    add_group(&mut page, scene, &LOCATIONS)?;
    page.heading("In use");
    let listed: Vec<String> = scene.store.settings().locations.codes().map(str::to_lowercase).collect();
    let row = |(code, count): (String, u32)| {
        let is_listed = listed.contains(&code.to_lowercase());
        vec![cell(code), cell(text::number(count)), cell(if is_listed { "Yes" } else { "No" })]
    };
    page.add(Table::of(
        &["Location", "#Titles", "On the list"],
        "No copy has a location.",
        locations::in_use(scene.catalogue)?.into_iter().map(row),
    ));
    page.links([cell("Move many copies at once").to("/staff/change")]);
    Ok(page)
}

fn targets(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/targets", "Remote targets");
    page.text("Other libraries from which cataloguers get MARC copy. Carrel asks no others.");
    for group in [&TARGETS, &HARVESTS] {
        page.heading(group.title);
        add_group(&mut page, scene, group)?;
    }
    Ok(page)
}

fn sources(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/sources", SOURCES.title);
    page.text("A source is a system or a vendor whose files are loaded again and again under its name. It needs an entry only if it has rules of its own. Adding one rebuilds the index.");
    add_group(&mut page, scene, &SOURCES).map(|()| page)
}

fn weekly(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new("/staff/weekly", WEEKLY.title);
    page.text("It harvests, loads the new files of the inbox, runs the standing searches, claims late orders and sends the mail. Times are the server's.");
    add_group(&mut page, scene, &WEEKLY).map(|()| page)
}
