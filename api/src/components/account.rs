//! The parts of a patron's account that staff and the patron both see. Each row's button posts its form.

use carrel_services::Day;
use carrel_services::circulation::account::PatronAccount;
use carrel_services::circulation::fines::Fine;
use carrel_services::circulation::holds::Hold;
use carrel_services::circulation::loans::Loan;
use carrel_services::locale::Locale;
use carrel_store::Store;

use super::{Cell, Form, Page, Style, Table, cell};
use crate::components::FormId;

/// Takes the ids of messages. As in a head, `#` marks a column of numbers.
pub(crate) fn table(
    locale: &Locale,
    heads: &[&str],
    empty: &'static str,
    rows: impl IntoIterator<Item = Vec<Cell>>,
) -> Table {
    let head = |id: &&str| match id.strip_prefix('#') {
        _ if id.is_empty() => String::new(),
        Some(id) => format!("#{}", locale.text(id)),
        None => locale.text(id).to_owned(),
    };
    Table { heads: heads.iter().map(head).collect(), ..Table::of(&[], empty, rows) }
}

/// With `recalls`, for staff.
pub(crate) fn add_loans(page: &mut Page, store: &Store, own: &PatronAccount, today: Day, recalls: bool) {
    let (locale, records) = (page.locale, page.records_path());
    let row = |loan: &Loan| {
        let note = match loan.renewals {
            _ if loan.due < today => locale.with("overdue-so-far", "amount", loan.fine_on(store, today)),
            _ if loan.recalled => locale.text("recalled").to_owned(),
            0 => String::new(),
            count => locale.counted("renewals", count),
        };
        let due = cell(loan.due).warning_if(loan.due < today);
        let button =
            |label: &str, name: &'static str| cell(label).style(Style::Button(name, loan.barcode.clone()));
        let cells = [
            cell(&loan.title).to(format!("{records}{}", loan.record)).note(&loan.barcode),
            due.note(note),
            button(locale.text("renew"), "renew"),
        ];
        cells.into_iter().chain(recalls.then(|| button("Recall", "recall"))).collect()
    };
    page.heading(locale.counted("loans", own.loans.len()));
    let heads = &["label-title", "#due", "", ""][..3 + usize::from(recalls)];
    page.add(Form::of_rows(FormId::Loans, table(locale, heads, "", own.loans.iter().map(row))));
}

pub(crate) fn add_holds(page: &mut Page, own: &PatronAccount) {
    let (locale, records) = (page.locale, page.records_path());
    let row = |hold: &Hold| {
        let state = hold.kept_until.map_or_else(
            || locale.with("hold-in-queue", "number", hold.place),
            |last| locale.with("hold-ready-until", "day", last),
        );
        vec![
            cell(&hold.title).to(format!("{records}{}", hold.record)),
            cell(state).style(if hold.barcode.is_some() { Style::Badge } else { Style::Plain }),
            cell(locale.text("cancel")).style(Style::Button("cancel", hold.id.to_string())),
        ]
    };
    if !own.holds.is_empty() {
        page.heading(locale.text("holds"));
        page.add(Form::of_rows(
            FormId::Holds,
            table(locale, &["label-title", "state", ""], "", own.holds.iter().map(row)),
        ));
    }
}

pub(crate) fn add_fines(page: &mut Page, own: &PatronAccount) {
    let locale = page.locale;
    let row = |fine: &Fine| {
        vec![
            cell(&fine.title).note(locale.label(fine.cause.label())),
            cell(fine.on),
            cell(fine.amount),
            cell(fine.open),
        ]
    };
    if !own.fines.is_empty() {
        page.heading(locale.with("owed", "amount", own.owed));
        page.add(table(
            locale,
            &["fine-for", "#label-date", "#fine-charged", "#fine-open"],
            "",
            own.fines.iter().map(row),
        ));
    }
}
