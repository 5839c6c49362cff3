//! Courses and their reading lists.

use carrel_services::circulation::reserves::{self, Course, CourseDetails};

use super::super::id_in;
use super::super::screens::{Next, Scene};
use super::super::title_cell;
use crate::Failure;
use crate::components::{Button, FormId};
use crate::components::{Field, Form, Page, Posted, Style, Table, cell, maybe};

const PATH: &str = "/staff/courses";

fn path_of(course: &Course) -> String {
    format!("{PATH}/{}", crate::address::in_path(&course.code))
}

fn fields(course: Option<&Course>) -> [Field; 4] {
    [
        Field::line("name", "Name").required().value(maybe(course.map(|own| &own.name)).text),
        Field::line("teacher", "Teacher").value(maybe(course.map(|own| &own.teacher)).text),
        Field::line("ends", "Last day of term").required().value(maybe(course.map(|own| own.ends)).text),
        Field::line("days", "Days of a loan").value(course.map_or(1, |own| own.days)),
    ]
}

pub(super) fn all(scene: &Scene<'_>) -> Result<Page, Failure> {
    let (mut page, all) = (Page::new(PATH, "Courses"), reserves::search(scene.catalogue, "", None)?);
    page.add(
        Form::post(
            FormId::Course,
            "Add",
            [Field::line("code", "Code").required()].into_iter().chain(fields(None)),
        )
        .folded("Add one"),
    );
    let rows = all.iter().map(|course| {
        vec![
            cell(course).to(path_of(course)),
            cell(&course.teacher),
            cell(course.ends).warning_if(course.ends < scene.today),
        ]
    });
    page.add(Table::of(&["Course", "Teacher", "#Last day"], "There are none.", rows));
    Ok(page)
}

pub(super) fn add(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    Ok(Next::Go(path_of(&reserves::set(scene.catalogue, &posted.read()?, &scene.actor)?)))
}

pub(super) fn one(scene: &Scene<'_>) -> Result<Page, Failure> {
    let course = reserves::get(scene.store, &scene.name)?;
    let (mut page, titles) = (
        Page::new(PATH, course.to_string()),
        scene.catalogue.hits(&reserves::readings(scene.store, &course)?)?,
    );
    page.add(Form::post(
        "copy",
        "Put it on reserve",
        [
            Field::line("barcode", "Scan a copy").focused(),
            Field::line("record", "Or all copies of record number"),
        ],
    ));
    let wanted = Form::post(
        "wanted",
        "Request it",
        [Field::line("author", "Author").required(), Field::line("title", "Title").required()],
    );
    page.add(
        Form { forcing: ("force", "/staff/records/"), ..wanted }.folded("A title that the library lacks"),
    );
    let rows = titles.iter().map(|hit| {
        vec![
            title_cell(&hit.title, hit.id).note(maybe(hit.author.as_ref()).text),
            cell(hit.file),
            cell("Take off").style(Style::Button("record", hit.id.to_string())),
        ]
    });
    page.add(Form::of_rows(FormId::List, Table::of(&["Title", "File", ""], "The list is empty.", rows)));
    page.add(
        Form {
            buttons: vec![("Save", ""), ("Remove the course", Button::Remove.into())],
            ..Form::post(FormId::Course, "", fields(Some(&course)))
        }
        .folded("Change the course"),
    );
    Ok(page)
}

pub(super) fn change(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (catalogue, code, actor) = (scene.catalogue, &scene.name, &scene.actor);
    match (posted.form(), posted.button()) {
        (Some(FormId::Course), Some(Button::Remove)) => {
            return Ok(reserves::remove(catalogue, code, None, actor).map(|_| Next::Go(PATH.to_owned()))?);
        }
        (Some(FormId::Course), _) => {
            reserves::set(catalogue, &CourseDetails { code: code.clone(), ..posted.read()? }, actor)?
        }
        (Some(FormId::List), _) => {
            reserves::remove(catalogue, code, Some(id_in(posted.text("record"))?), actor)?
        }
        _ => {
            return Ok(Next::Stay(
                reserves::add_reading(catalogue, code, &posted.read()?, actor)?.to_string(),
            ));
        }
    };
    Ok(Next::Stay("It is saved.".to_owned()))
}
