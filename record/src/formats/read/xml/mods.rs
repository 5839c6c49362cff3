//! MODS, the Library of Congress's schema for descriptions.

use super::tree::Node;
use crate::Record;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::Repairs;

/// Roles of those who had an item, and took no part in the work.
const OWNERS: [&str; 6] = ["fmo", "former owner", "own", "owner", "rps", "repository"];

pub(super) fn parse(mods: &Node, repairs: &mut Repairs) -> Result<Record, String> {
    let mut brief = Brief::default();
    let main = mods.all("titleInfo").position(|title| title.attribute("type").is_empty()).unwrap_or(0);
    for (number, info) in mods.all("titleInfo").enumerate() {
        brief.push(if number == main { Element::Title } else { Element::at(b"246", 'a') }, &title(info));
        brief.push(Element::Subtitle, &if number == main { info.text_of("subTitle") } else { String::new() });
    }
    for node in &mods.children {
        match node.name.as_str() {
            "name" => add_name(&mut brief, node),
            "originInfo" => add_origin(&mut brief, node),
            "relatedItem" => add_related(&mut brief, node),
            "typeOfResource" => brief.push(Element::Category, category(node)),
            "genre" => brief.push(Element::at(b"655", 'a'), &node.text()),
            "language" => brief.push_new(Element::Language, &node.text_of("languageTerm")),
            "physicalDescription" => brief.push(Element::Pages, &node.text_of("extent")),
            "abstract" => brief.push(Element::Summary, &node.text()),
            "tableOfContents" => brief.push(Element::at(b"505", 'a'), &node.text()),
            "note" if ["admin", "acquisition", "action"].contains(&node.attribute("type")) => {
                brief.push(Element::other("note"), &node.text())
            }
            "note" => brief.push(Element::Note, &node.text()),
            "subject" => {
                let part = |part: &Node| {
                    if part.children.is_empty() {
                        part.text()
                    } else {
                        part.children
                            .iter()
                            .filter(|own| !own.is("role"))
                            .map(Node::text)
                            .collect::<Vec<_>>()
                            .join(", ")
                    }
                };
                let parts: Vec<String> = node
                    .children
                    .iter()
                    .filter(|part| !part.is("geographicCode cartographics"))
                    .map(part)
                    .collect();
                brief.push(Element::Subject, &parts.join(" -- "));
            }
            "classification" => brief.push(
                Element::at(
                    match node.attribute("authority") {
                        "lcc" => b"050",
                        "ddc" => b"082",
                        _ => b"099",
                    },
                    'a',
                ),
                &node.text(),
            ),
            "identifier" if node.attribute("invalid") != "yes" => add_identifier(&mut brief, node),
            "location" => {
                node.all("url").for_each(|url| brief.push(Element::Url, &url.text()));
                brief.push(Element::Location, &node.text_of("physicalLocation"));
                brief.push(Element::CallNumber, &node.text_of("shelfLocator"));
            }
            "accessCondition" => brief.push(
                Element::at(if node.attribute("type").contains("ccess") { b"506" } else { b"540" }, 'a'),
                &node.text(),
            ),
            "recordInfo" => node.all("recordIdentifier").take(1).for_each(|number| {
                brief.push(Element::ControlNumber, &number.text());
                brief.push(Element::Agency, number.attribute("source"));
            }),
            _ => {}
        }
    }
    if brief.has(Element::Title) { brief.to_record(repairs) } else { Err("it has no title".to_owned()) }
}

fn title(info: &Node) -> String {
    let article = info.text_of("nonSort");
    let space = if article.is_empty() || article.ends_with(['\'', '’', '-']) { "" } else { " " };
    let parts = [
        format!("{article}{space}{}", info.text_of("title")),
        info.text_of("partNumber"),
        info.text_of("partName"),
    ];
    parts.into_iter().filter(|part| !part.is_empty()).collect::<Vec<_>>().join(". ")
}

fn add_name(brief: &mut Brief, name: &Node) {
    let parts = |kind: &'static str| {
        name.all("namePart").filter(move |part| part.attribute("type") == kind).map(Node::text)
    };
    let is_body = ["corporate", "conference"].contains(&name.attribute("type"));
    let given = parts("given").collect::<Vec<_>>().join(" ");
    let text: Vec<String> =
        parts("").chain(parts("family")).chain([given]).filter(|part| !part.is_empty()).collect();
    let text = if text.is_empty() {
        name.text_of("displayForm")
    } else {
        text.join(if is_body { ". " } else { ", " })
    };
    let roles: Vec<String> = name
        .all("role")
        .flat_map(|role| role.all("roleTerm"))
        .map(|term| term.text().to_lowercase())
        .collect();
    let has_role =
        |starts: &[&str]| roles.iter().any(|role| starts.iter().any(|start| role.starts_with(start)));
    let element = match () {
        () if roles.iter().any(|role| OWNERS.contains(&role.as_str())) => Element::other("owner"),
        () if is_body => Element::Body,
        () if roles.is_empty() || has_role(&["aut", "cre", "cmp", "composer", "art"]) => Element::Name,
        () if has_role(&["trl", "transl"]) => Element::Translator,
        () => Element::Editor,
    };
    brief.push_new(element, &text);
}

fn add_origin(brief: &mut Brief, origin: &Node) {
    let places = origin.all("place").flat_map(|place| place.all("placeTerm"));
    places
        .filter(|term| term.attribute("type") != "code")
        .for_each(|term| brief.push_new(Element::Place, &term.text()));
    brief.push_new(Element::Publisher, &origin.text_of("publisher"));
    origin.all("agent").for_each(|agent| brief.push_new(Element::Publisher, &agent.text_of("namePart")));
    brief.push_new(Element::Edition, &origin.text_of("edition"));
    for name in ["dateIssued", "dateCreated", "copyrightDate"] {
        if !brief.has(Element::Year) {
            brief.push(Element::Year, &origin.text_of(name));
        }
    }
    if ["serial", "continuing"].contains(&origin.text_of("issuance").as_str()) {
        brief.push_new(Element::Category, "serial");
    }
}

fn add_related(brief: &mut Brief, item: &Node) {
    let text = item.all("titleInfo").next().map(title).unwrap_or_default();
    match (item.attribute("type"), item.all("part").next()) {
        ("host", Some(part)) => {
            brief.push(Element::Journal, &text);
            for (kind, element) in [("volume", Element::Volume), ("issue", Element::Issue)] {
                part.all("detail")
                    .filter(|detail| detail.attribute("type") == kind)
                    .for_each(|detail| brief.push(element.clone(), &detail.text_of("number")));
            }
            item.all("identifier")
                .filter(|number| number.attribute("type") == "issn")
                .for_each(|number| add_identifier(brief, number));
        }
        ("host" | "series", _) => brief.push(Element::Series, &text),
        ("constituent", _) => {
            brief.push_new(Element::at(b"740", 'a'), &text);
            for name in item.all("name").map(|name| name.text_of("namePart")) {
                brief.push_new(Element::Editor, &name);
            }
        }
        _ => {}
    }
}

fn add_identifier(brief: &mut Brief, number: &Node) {
    let element = match number.attribute("type").to_lowercase().as_str() {
        "isbn" => Element::Isbn,
        "issn" => Element::Issn,
        "lccn" => Element::CardNumber,
        "oclc" => Element::Oclc,
        "doi" => Element::Doi,
        "uri" | "hdl" if number.text().starts_with("http") => Element::Url,
        _ => Element::at(b"024", 'a'),
    };
    brief.push_new(element, &number.text());
}

fn category(node: &Node) -> &'static str {
    match node.text().to_lowercase().as_str() {
        _ if node.attribute("manuscript") == "yes" => "manuscript",
        "cartographic" => "map",
        "notated music" => "score",
        kind if kind.starts_with("sound") => "audio",
        "still image" => "image",
        "moving image" => "video",
        "three dimensional object" => "object",
        "software, multimedia" => "software",
        "mixed material" => "archive",
        _ => "",
    }
}
