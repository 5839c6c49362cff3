//! The form of a group of settings, or the table and form of a list.

use carrel_services::administration::groups::{Group, Kind};
use carrel_services::administration::settings::{self, Entry, Shown};
use carrel_services::locale::Locales;

use super::super::screens::{Next, Scene};
use crate::Failure;
use crate::address::Address;
use crate::components::{Button, Cell, Component, Field, Form, Input, Page, Posted, Style, Table, cell};

const YES_OR_NO: [(&str, &str); 2] = [("true", "Yes"), ("false", "No")];

fn field(scene: &Scene<'_>, Shown { key, text, is_set, is_locked }: &Shown) -> Result<Field, Failure> {
    let (name, label, usual) = (key.path, key.label, key.hint);
    let field = match key.kind {
        Kind::Paragraph | Kind::Links => Field::of(Input::Area(2), name, label).hint(usual),
        Kind::Lines | Kind::Codes => Field::of(Input::Area(6), name, label).hint(usual),
        Kind::Password => Field::of(Input::Password("new-password"), name, label).hint(if *is_set {
            "Stored; type to replace"
        } else {
            ""
        }),
        // The default is the empty choice, so that it is not saved as a value.
        Kind::Flag => {
            Field::choice(name, label, YES_OR_NO.into_iter().filter(|own| own.1 != usual || own.0 == text))
                .or(usual)
        }
        Kind::Choice(options) => {
            let other = (*is_set && options.iter().all(|own| own.0 != text))
                .then_some((text.as_str(), text.as_str()));
            Field::choice(name, label, options.iter().copied().chain(other)).or(usual)
        }
        Kind::Language => {
            let locales = Locales::of(scene.store.folder()).map_err(Failure::fault)?;
            Field::choice(name, label, locales.all.iter().map(|own| (&own.tag, own.text("language-name"))))
                .or("The usual one")
        }
        _ => Field::line(name, label).hint(usual),
    };
    Ok(Field { is_locked: *is_locked, ..field.value(text) })
}

fn form(scene: &Scene<'_>, group: &Group, values: &[Shown]) -> Result<Form, Failure> {
    Ok(Form::post(
        group.id,
        "Save",
        values.iter().map(|own| field(scene, own)).collect::<Result<Vec<_>, _>>()?,
    ))
}

fn row(page: &Page, group: &Group, entry: &Entry) -> Vec<Cell> {
    let value = |(place, Shown { key, text, is_set, .. }): (usize, &Shown)| match key.kind {
        Kind::Password => cell(if *is_set { "Stored" } else { "" }),
        Kind::Flag => cell(YES_OR_NO.iter().find(|own| own.0 == text).map_or(key.hint, |own| own.1)),
        _ if text.is_empty() && place < group.naming_keys => cell(key.hint),
        _ => cell(text),
    };
    let change = cell("Change").to(Address::default().with(group.id, &entry.id).link(page.section));
    let last = if entry.is_locked { cell("Locked by carrel.toml").style(Style::Badge) } else { change };
    entry.values.iter().enumerate().map(value).chain([last]).collect()
}

/// The address names the entry of a list that is being changed.
pub(in crate::staff) fn add_group(page: &mut Page, scene: &Scene<'_>, group: &Group) -> Result<(), Failure> {
    if scene.address.text("saved") == group.id {
        page.components.insert(0, Component::Done("It is saved, and in force.".to_owned()));
    }
    if group.list.is_none() {
        page.add(form(scene, group, &settings::values(scene.store, group))?.to(page.section));
        return Ok(());
    }
    let entries = settings::entries(scene.store, group);
    let heads: Vec<&str> = group.keys.iter().map(|key| key.label).chain([""]).collect();
    page.add(Table::of(
        &heads,
        "There are none.",
        entries.iter().map(|entry| row(page, group, entry)).collect::<Vec<_>>(),
    ));
    match entries.iter().find(|entry| !entry.is_locked && entry.id == scene.address.text(group.id)) {
        Some(entry) => {
            page.add(Form {
                buttons: vec![("Save", ""), ("Remove it", Button::Remove.into())],
                ..form(scene, group, &entry.values)?
            });
            page.links([cell("Leave it as it is").to(page.section)]);
        }
        None => page.add(form(scene, group, &settings::blank(group))?.to(page.section).folded("Add one")),
    }
    Ok(())
}

pub(in crate::staff) fn save(
    scene: &Scene<'_>,
    posted: &Posted,
    path: &str,
    groups: &[&Group],
) -> Result<Next, Failure> {
    let group = groups.iter().find(|group| group.id == posted.text("form"));
    let group = group.ok_or_else(|| Failure::bad_request("this page has no such form"))?;
    match scene.address.all(group.id).next() {
        Some(id) if posted.button() == Some(Button::Remove) => settings::remove(scene.store, group, id)?,
        replacing => settings::save(scene.store, group, replacing, &|name| posted.text(name).to_owned())?,
    }
    Ok(Next::Go(Address::default().with("saved", group.id).link(path)))
}
