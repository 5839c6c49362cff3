//! The pages of circulation.

mod courses;
mod desk;
mod lists;
mod patrons;
mod scan;
mod stocktaking;

use axum::http::Method;
use carrel_services::accounts::Role;

use super::screens::Department;
use super::{StaffRoute, route};
use crate::address::Address;
use crate::components::{Cell, cell};

const TABS: &[(&str, &str)] = &[
    ("Lend and return", "/staff/circulation"),
    ("Patrons", "/staff/patrons"),
    ("Holds", "/staff/holds"),
    ("Overdue", "/staff/overdue"),
    ("Courses", "/staff/courses"),
    ("Missing and withdrawn", "/staff/stock"),
    ("Stocktaking", "/staff/stocktaking"),
];

pub(super) fn routes() -> Vec<StaffRoute> {
    let own = Department { role: Role::Circulation, tabs: TABS };
    let screens = [
        own.screen("/staff/circulation", desk::page, desk::perform),
        own.screen("/staff/patrons", patrons::all, patrons::perform),
        own.screen("/staff/patron", patrons::one, patrons::change),
        own.screen("/staff/courses", courses::all, courses::add),
        own.screen("/staff/courses/{id}", courses::one, courses::change),
        own.screen("/staff/stock", lists::stock, lists::mark),
        own.screen("/staff/stocktaking", stocktaking::page, stocktaking::perform),
    ];
    let others = [
        own.page("/staff/bill", patrons::bill),
        own.page("/staff/loan-slip", desk::loan_slip),
        own.page("/staff/holds", lists::holds),
        own.page("/staff/overdue", lists::overdue),
        own.own(StaffRoute { takes_file: true, ..route(Method::POST, "/staff/patrons/load", patrons::load) }),
    ];
    screens.into_iter().flatten().chain(others).collect()
}

fn for_patron(path: &str, id: &str) -> String {
    Address::default().with("patron", id).link(path)
}

fn patron_cell(id: &str) -> Cell {
    cell(id).to(for_patron("/staff/circulation", id))
}
