//! A form, as a list of fields.

use std::fmt::Display;

use carrel_services::locale::Locale;
use carrel_services::matching::Candidate;

use super::{Posted, Style, Table, cell, maybe};

#[derive(Default)]
pub(crate) struct Form {
    /// Posted as `form`, and the start of its fields' ids.
    pub id: &'static str,
    /// Without one, it goes to the page's own address.
    pub action: String,
    pub(crate) is_get: bool,
    /// With one, it is folded away under this text.
    pub summary: &'static str,
    pub hidden: Vec<(String, String)>,
    pub table: Option<Table>,
    pub fields: Vec<Field>,
    /// Each with the value that it posts as `action`. The first is the main one.
    pub(crate) buttons: Vec<(&'static str, &'static str)>,
    /// Then no button stands out.
    pub(crate) is_quiet: bool,
    pub refusal: String,
    /// The flag that takes a duplicate all the same, and what the records' addresses start with.
    pub(crate) forcing: (&'static str, &'static str),
}

pub(crate) struct Field {
    pub name: &'static str,
    pub label: &'static str,
    pub input: Input,
    pub value: String,
    pub hint: String,
    pub(crate) is_required: bool,
    pub(crate) has_focus: bool,
    /// It shows what `carrel.toml` sets, and sends nothing.
    pub(crate) is_locked: bool,
    /// Offered while typing.
    pub(crate) suggestions: Vec<String>,
}

pub(crate) enum Input {
    Line,
    Date,
    /// With what a browser should fill it with.
    Password(&'static str),
    /// With its number of rows.
    Area(u8),
    Check,
    /// Each value with its label.
    Choice(Vec<(String, String)>),
    File,
}

impl Form {
    pub(crate) fn post(
        id: impl Into<&'static str>,
        button: &'static str,
        fields: impl IntoIterator<Item = Field>,
    ) -> Form {
        Form {
            id: id.into(),
            fields: fields.into_iter().collect(),
            buttons: vec![(button, "")],
            ..Form::default()
        }
    }

    pub(crate) fn get(
        id: &'static str,
        button: &'static str,
        fields: impl IntoIterator<Item = Field>,
    ) -> Form {
        Form { is_get: true, ..Form::post(id, button, fields) }
    }

    /// One that is sent by the buttons in its table.
    pub(crate) fn of_rows(id: impl Into<&'static str>, table: Table) -> Form {
        Form { id: id.into(), table: Some(table), ..Form::default() }
    }

    pub(crate) fn quiet(self) -> Form {
        Form { is_quiet: true, ..self }
    }

    pub(crate) fn folded(self, summary: &'static str) -> Form {
        Form { summary, ..self }
    }

    pub(crate) fn to(self, action: impl Into<String>) -> Form {
        Form { action: action.into(), ..self }
    }

    pub(crate) fn over(self, table: Table) -> Form {
        Form { table: Some(table), ..self }
    }

    pub(crate) fn hiding(mut self, name: &str, value: impl Display) -> Form {
        self.hidden.push((name.to_owned(), value.to_string()));
        self
    }

    pub(crate) fn has_file(&self) -> bool {
        self.fields.iter().any(|field| matches!(field.input, Input::File))
    }

    pub(super) fn refill(
        &mut self,
        posted: &Posted,
        refusal: String,
        duplicates: &[Candidate],
        locale: &Locale,
    ) {
        self.refusal = refusal;
        self.fields
            .iter_mut()
            .filter(|field| !field.is_locked && (!field.has_focus || field.is_required))
            .for_each(|field| field.value = posted.text(field.name).to_owned());
        for cell in self.table.iter_mut().flat_map(|table| table.rows.iter_mut().flatten()) {
            match &mut cell.style {
                Style::Box(name, value) => *value = posted.text(name).to_owned(),
                Style::Check(name, value) | Style::Radio(name, value) => {
                    cell.is_ticked = posted.all(name).any(|sent| sent == value)
                }
                _ => {}
            }
        }
        let (flag, path) = self.forcing;
        if !duplicates.is_empty() {
            let row = |Candidate { hit, judgement }: &Candidate| {
                let file = locale.text(if hit.file == "catalog" { "in-the-catalogue" } else { "in-process" });
                vec![
                    cell(&hit.title).to(format!("{path}{}", hit.id)).note(maybe(hit.author.as_ref()).text),
                    maybe(hit.date.as_ref()),
                    cell(file).note(judgement.reasons.join("; ")),
                ]
            };
            self.table = Some(Table::of(
                &["label-title", "label-date", "where"].map(|id| locale.text(id)),
                "",
                duplicates.iter().map(row),
            ));
            self.fields.insert(0, Field::check(flag, locale.text("wanted-all-the-same")));
        }
    }
}

impl Field {
    pub(crate) fn of(input: Input, name: &'static str, label: &'static str) -> Field {
        Field {
            name,
            label,
            input,
            value: String::new(),
            hint: String::new(),
            is_required: false,
            has_focus: false,
            is_locked: false,
            suggestions: Vec::new(),
        }
    }

    pub(crate) fn line(name: &'static str, label: &'static str) -> Field {
        Field::of(Input::Line, name, label)
    }

    pub(crate) fn check(name: &'static str, label: &'static str) -> Field {
        Field::of(Input::Check, name, label)
    }

    pub(crate) fn choice(
        name: &'static str,
        label: &'static str,
        options: impl IntoIterator<Item = (impl Display, impl Display)>,
    ) -> Field {
        Field::of(
            Input::Choice(
                options.into_iter().map(|(value, label)| (value.to_string(), label.to_string())).collect(),
            ),
            name,
            label,
        )
    }

    pub(crate) fn yes_or_no(name: &'static str, label: &'static str, is_yes: bool) -> Field {
        Field::choice(name, label, [(false, "No"), (true, "Yes")]).value(is_yes)
    }

    /// A choice may then be left empty.
    pub(crate) fn or(mut self, label: &str) -> Field {
        if let Input::Choice(options) = &mut self.input {
            options.insert(0, (String::new(), label.to_owned()));
        }
        self
    }

    pub(crate) fn value(self, value: impl Display) -> Field {
        Field { value: value.to_string(), ..self }
    }

    pub(crate) fn hint(self, hint: impl Into<String>) -> Field {
        Field { hint: hint.into(), ..self }
    }

    pub(crate) fn required(self) -> Field {
        Field { is_required: true, ..self }
    }

    /// Unless it is required too, it is emptied after a refusal, ready for the next scan.
    pub(crate) fn focused(self) -> Field {
        Field { has_focus: true, ..self }
    }
}
