//! What every form of citation needs of a record.

use crate::Record;
use crate::bibliographic::contributors::{self, Contributor, Role};
use crate::formats::brief::{Brief, Element};
use crate::systems::Layout;
use crate::text::display::clean;

/// A kind of work, as each format calls it.
pub(super) struct Kind {
    name: &'static str,
    pub ris: &'static str,
    pub bibtex: &'static str,
    pub schema_org: &'static str,
    pub csl: &'static str,
}

/// The first is for whatever the others are not.
#[rustfmt::skip]
const KINDS: [[&str; 5]; 15] = [
    ["", "GEN", "misc", "CreativeWork", "document"],
    ["book", "BOOK", "book", "Book", "book"],
    ["chapter", "CHAP", "incollection", "Chapter", "chapter"],
    ["article", "JOUR", "article", "Article", "article-journal"],
    ["reprint", "JOUR", "article", "Article", "article-journal"],
    ["report", "RPRT", "techreport", "Report", "report"],
    ["thesis", "THES", "phdthesis", "Thesis", "thesis"],
    ["serial", "JFULL", "misc", "Periodical", "periodical"],
    ["map", "MAP", "misc", "Map", "map"],
    ["score", "MUSIC", "misc", "SheetMusic", "book"],
    ["audio", "SOUND", "misc", "AudioObject", "song"],
    ["video", "VIDEO", "misc", "Movie", "motion_picture"],
    ["image", "ART", "misc", "VisualArtwork", "graphic"],
    ["software", "COMP", "misc", "SoftwareApplication", "software"],
    ["manuscript", "MANSCPT", "unpublished", "Manuscript", "manuscript"],
];

pub(super) struct Citation {
    pub brief: Brief,
    pub kind: Kind,
    contributors: Vec<Contributor>,
}

impl Kind {
    pub(super) fn is_chapter(&self) -> bool {
        self.name == "chapter"
    }

    pub(super) fn is_article(&self) -> bool {
        self.ris == "JOUR"
    }
}

impl Citation {
    /// `holdings` are the holdings records that name this one.
    pub(super) fn of(record: &Record, holdings: &[Record], layout: Layout<'_>) -> Citation {
        let (mut brief, record) = (Brief::of(record, holdings, layout), &*record.as_marc21());
        let mut name = brief.joined(Element::Category, "");
        if name == "article" && is_in_a_book(record) {
            name = "chapter".to_owned();
            add_host(record, &mut brief);
        }
        let [name, ris, bibtex, schema_org, csl] =
            *KINDS.iter().find(|kind| kind[0] == name).unwrap_or(&KINDS[0]);
        Citation {
            brief,
            kind: Kind { name, ris, bibtex, schema_org, csl },
            contributors: contributors::of(record),
        }
    }

    pub(super) fn with_role(&self, role: Role) -> impl Iterator<Item = &Contributor> {
        self.contributors.iter().filter(move |contributor| contributor.role == role)
    }

    /// In the record's order, with the bodies that issued it.
    pub(super) fn authors(&self) -> impl Iterator<Item = &Contributor> {
        self.contributors
            .iter()
            .filter(|contributor| matches!(contributor.role, Role::Creator | Role::Issuer))
    }

    pub(super) fn first(&self, element: Element) -> Option<&str> {
        self.brief.all(element).next()
    }
}

/// The leader cannot tell, since many systems code every part as a book's.
fn is_in_a_book(record: &Record) -> bool {
    let Some(host) = record.field("773") else { return false };
    if let Some(level) = host.value('7').and_then(|codes| codes.trim().chars().nth(3)) {
        return level == 'm';
    }
    let is_numbered = host
        .values("g")
        .any(|part| ["vol", "v.", "no."].iter().any(|label| part.to_lowercase().contains(label)));
    let may_be_in_a_book = record.leader_byte(7) == b'a' && host.value('x').is_none() && !is_numbered;
    host.value('z').is_some() || (may_be_in_a_book && host.values("abd").next().is_some())
}

/// A chapter is cited with the imprint and the ISBN of its book.
fn add_host(record: &Record, brief: &mut Brief) {
    if let Some(imprint) = record.values("773", "d").next().filter(|_| !brief.has(Element::Publisher)) {
        let mut host = Brief::default();
        host.push(Element::Imprint, &clean(imprint));
        for element in [Element::Place, Element::Publisher, Element::Year] {
            if !brief.has(element.clone()) {
                brief.push(element.clone(), &host.joined(element, "; "));
            }
        }
    }
    record.values("773", "z").for_each(|isbn| brief.push_new(Element::Isbn, isbn));
}
