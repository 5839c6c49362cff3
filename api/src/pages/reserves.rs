//! The reading lists of running courses.

use askama::Template;
use axum::extract::State;
use axum::response::Response;
use carrel_services::circulation::reserves::{self, Course};
use carrel_services::locale::Argument::{Count, Text};

use super::summary::Summary;
use super::{Frame, Link, respond};
use crate::Failure;
use crate::address::Address;
use crate::state::App;

#[derive(Template)]
#[template(path = "reserves.html")]
struct ReservesPage {
    frame: Frame,
    words: String,
    /// Each with its teacher.
    courses: Vec<(Link, String)>,
    /// Where there is just one course: its terms and its titles.
    list: Option<(String, Vec<Summary>)>,
}

pub(super) fn link_to(course: &Course) -> Link {
    Link { text: course.to_string(), href: Address::default().with("course", &course.code).link("/reserves") }
}

pub(super) async fn page(State(app): State<App>, address: Address) -> Response {
    let clock = app.clock;
    respond(app, "", move |catalogue, frame| {
        let (store, code) = (catalogue.store(), address.text("course"));
        let mut courses = reserves::search(catalogue, address.text("words"), Some(clock.today_in(store)))?;
        courses.retain(|course| code.is_empty() || course.code == code);
        let list = match &courses[..] {
            [course] => {
                let terms = frame.format(
                    "reserve-terms",
                    &[("count", Count(course.days.into())), ("day", Text(&course.ends))],
                );
                Some((terms, Summary::all(catalogue, reserves::readings(store, course)?)?))
            }
            _ => None,
        };
        let courses = courses.into_iter().map(|course| (link_to(&course), course.teacher)).collect();
        Ok::<_, Failure>(ReservesPage { frame, words: address.text("words").to_owned(), courses, list })
    })
    .await
}
