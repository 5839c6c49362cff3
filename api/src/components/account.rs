//! The parts of a patron's account that staff and the patron both see. Each row's button posts its form.

use carrel_query::wording::{capitalised, counted};
use carrel_services::Day;
use carrel_services::circulation::account::PatronAccount;
use carrel_services::circulation::fines::Fine;
use carrel_services::circulation::holds::Hold;
use carrel_services::circulation::loans::Loan;
use carrel_store::Store;

use super::{Cell, Form, Page, Style, Table, cell};
use crate::components::FormId;

pub(crate) fn title_cell(title: &str, record: u64) -> Cell {
    cell(title).to(format!("/record/{record}"))
}

/// With `recalls`, for staff.
pub(crate) fn add_loans(page: &mut Page, store: &Store, own: &PatronAccount, today: Day, recalls: bool) {
    let row = |loan: &Loan| {
        let note = match loan.renewals {
            _ if loan.due < today => format!("Overdue; {} so far", loan.fine_on(store, today)),
            _ if loan.recalled => "Recalled".to_owned(),
            0 => String::new(),
            count => counted(count, "renewal"),
        };
        let due = cell(loan.due).warning_if(loan.due < today);
        let button =
            |label: &str, name: &'static str| cell(label).style(Style::Button(name, loan.barcode.clone()));
        let cells = [
            title_cell(&loan.title, loan.record).note(&loan.barcode),
            due.note(note),
            button("Renew", "renew"),
        ];
        cells.into_iter().chain(recalls.then(|| button("Recall", "recall"))).collect()
    };
    page.heading(format!("Loans: {}", own.loans.len()));
    page.add(Form::of_rows(
        FormId::Loans,
        Table::of(&["Title", "#Due", "", ""][..3 + usize::from(recalls)], "", own.loans.iter().map(row)),
    ));
}

pub(crate) fn add_holds(page: &mut Page, own: &PatronAccount) {
    let row = |hold: &Hold| {
        let state = cell(capitalised(hold.state())).style(if hold.barcode.is_some() {
            Style::Badge
        } else {
            Style::Plain
        });
        vec![
            title_cell(&hold.title, hold.record),
            state,
            cell("Cancel").style(Style::Button("cancel", hold.id.to_string())),
        ]
    };
    if !own.holds.is_empty() {
        page.heading("Holds");
        page.add(Form::of_rows(
            FormId::Holds,
            Table::of(&["Title", "State", ""], "", own.holds.iter().map(row)),
        ));
    }
}

pub(crate) fn add_fines(page: &mut Page, own: &PatronAccount) {
    let row = |fine: &Fine| {
        vec![
            cell(&fine.title).note(capitalised(fine.cause.label())),
            cell(fine.on),
            cell(fine.amount),
            cell(fine.open),
        ]
    };
    if !own.fines.is_empty() {
        page.heading(format!("Owed: {}", own.owed));
        page.add(Table::of(&["For", "#Date", "#Charged", "#Open"], "", own.fines.iter().map(row)));
    }
}
