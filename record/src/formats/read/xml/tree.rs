//! One record's elements, for formats that are not read as they stream by.

use quick_xml::events::Event;

use super::{lenient_reader, markup, text_of};
use crate::formats::read::{MAX_NESTING, Repairs, too_deep};

/// Its names are without their prefixes.
#[derive(Default)]
pub(super) struct Node {
    pub name: String,
    attributes: Vec<(String, String)>,
    pub children: Vec<Node>,
    /// What stands before, between and after its children.
    texts: Vec<String>,
}

impl Node {
    pub(super) fn parse(text: &str, repairs: &mut Repairs) -> Result<Node, String> {
        let (mut reader, mut open) = (lenient_reader(text), Vec::<Node>::new());
        loop {
            match reader.read_event().map_err(|error| format!("it is not well-formed XML: {error}"))? {
                Event::Start(_) if open.len() == MAX_NESTING => return Err(too_deep()),
                Event::Start(element) => {
                    let mut attributes = element.attributes();
                    let attributes = attributes.with_checks(false).map_while(Result::ok);
                    let attributes = attributes
                        .map(|own| (own.key.local_name().as_ref().to_owned(), own.value.into_owned()))
                        .collect();
                    open.push(Node {
                        name: element.local_name().as_ref().to_owned(),
                        attributes,
                        ..Node::default()
                    });
                }
                Event::End(_) => match (open.pop(), open.last_mut()) {
                    (Some(node), Some(parent)) => parent.children.push(node),
                    (node, _) => return node.ok_or("it is not well-formed XML".to_owned()),
                },
                Event::Eof => return Err("it is cut off: an element is not closed".to_owned()),
                event => {
                    let named =
                        if let Event::GeneralRef(name) = &event { markup::entity(name) } else { None };
                    if let Some((text, node)) =
                        named.or_else(|| text_of(&event, repairs).map(Into::into)).zip(open.last_mut())
                    {
                        node.texts.resize(node.children.len() + 1, String::new());
                        node.texts[node.children.len()].push_str(&text);
                    }
                }
            }
        }
    }

    pub(super) fn attribute(&self, name: &str) -> &str {
        self.attributes.iter().find(|(own, _)| own == name).map_or("", |(_, value)| value)
    }

    /// Whether it has one of these names, in any case.
    pub(super) fn is(&self, names: &str) -> bool {
        names.split(' ').any(|name| self.name.eq_ignore_ascii_case(name))
    }

    pub(super) fn all<'a>(&'a self, names: &'a str) -> impl Iterator<Item = &'a Node> {
        self.children.iter().filter(move |child| child.is(names))
    }

    /// That of the first child with one of these names, or nothing.
    pub(super) fn text_of(&self, names: &str) -> String {
        self.all(names).map(Node::text).find(|text| !text.is_empty()).unwrap_or_default()
    }

    /// Up to its first child, with its spaces.
    pub(crate) fn own_text(&self) -> &str {
        self.texts.first().map_or("", String::as_str)
    }

    /// With that of its children.
    pub(super) fn text(&self) -> String {
        let part = |place: usize| {
            let own = self.texts.get(place).cloned().unwrap_or_default();
            self.children
                .get(place)
                .map_or(own.clone(), |child| own + &child.text() + if child.is("p br li") { " " } else { "" })
        };
        (0..=self.children.len()).map(part).collect::<String>().trim().to_owned()
    }
}
