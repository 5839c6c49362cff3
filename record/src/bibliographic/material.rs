//! What type of material a record describes.

use crate::Record;
use crate::text::fold;

/// A type of material. A record may be of several.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Material {
    /// Printed or electronic text that is complete in itself.
    Book,
    /// A periodical or other continuing resource.
    Serial,
    /// A part of a serial or a book.
    Article,
    /// Cartographic material.
    Map,
    /// Notated music.
    Score,
    /// A sound recording.
    Audio,
    /// A film or video.
    Video,
    /// A still picture.
    Image,
    /// A computer file.
    Software,
    /// Unpublished text.
    Manuscript,
    /// A collection of mixed materials.
    Archive,
    /// A kit or a three-dimensional thing.
    Object,
    /// A dissertation.
    Thesis,
    /// A technical report.
    Report,
    /// A later printing of an earlier publication.
    Reprint,
    /// The papers of a meeting.
    Conference,
    /// It can be had over the network.
    Online,
    /// Film or fiche.
    Microform,
}

/// Each type's own name first, then its other names.
const NAMES: &[(Material, &[&str])] = &[
    (Material::Book, &["book", "monograph", "b"]),
    (Material::Serial, &["serial", "journal", "periodical", "magazine", "newspaper"]),
    (Material::Article, &["article", "chapter", "journal article", "journalarticle", "paper"]),
    (Material::Map, &["map", "atlas", "atlases", "cartographic"]),
    (Material::Score, &["score", "music", "musical score", "sheet music"]),
    (Material::Audio, &["audio", "sound", "sound recording", "recording", "audiobook", "audio book", "cd"]),
    (Material::Video, &["video", "film", "videorecording", "dvd", "blu ray"]),
    (Material::Image, &["image", "picture", "photograph", "graphic"]),
    (Material::Software, &["software", "computer file", "dataset", "data"]),
    (Material::Manuscript, &["manuscript"]),
    (Material::Archive, &["archive", "mixed material"]),
    (Material::Object, &["object", "kit"]),
    (Material::Thesis, &["thesis", "theses", "dissertation"]),
    (Material::Report, &["report", "technical report", "tech report", "techreport", "t"]),
    (Material::Reprint, &["reprint", "offprint", "r"]),
    (Material::Conference, &["conference", "proceedings"]),
    (Material::Online, &["online", "electronic", "ebook", "e book", "kindle"]),
    (Material::Microform, &["microform", "microfiche", "microfilm"]),
];

impl Material {
    /// As `TYPE` and the facet give it.
    pub fn name(self) -> &'static str {
        NAMES.iter().find(|(material, _)| *material == self).map_or("", |(_, names)| names[0])
    }

    /// The name of each type.
    pub fn all_names() -> impl Iterator<Item = &'static str> {
        NAMES.iter().map(|(_, names)| names[0])
    }

    /// Takes any of a type's names, in the singular or the plural.
    pub fn named(name: &str) -> Option<Material> {
        let name = fold::key(name);
        let is_named = |known: &&str| *known == name || name.strip_suffix('s') == Some(known);
        NAMES.iter().find(|(_, names)| names.iter().any(is_named)).map(|(material, _)| *material)
    }

    /// Leader/06 and /07 of a record of this type.
    pub(crate) fn leader_codes(self) -> &'static str {
        match self {
            Material::Serial => "as",
            Material::Article => "aa",
            Material::Map => "em",
            Material::Score => "cm",
            Material::Audio => "im",
            Material::Video => "gm",
            Material::Image => "km",
            Material::Software => "mm",
            Material::Manuscript => "tm",
            Material::Archive => "pc",
            Material::Object => "rm",
            _ => "am",
        }
    }

    /// The main type first, then the genres and carriers that also apply.
    pub fn of(record: &Record) -> Vec<Material> {
        let (form, level) = (record.leader_byte(6), record.leader_byte(7));
        let main = match (form, level) {
            (b'e' | b'f', _) => Material::Map,
            (b'c' | b'd', _) => Material::Score,
            (b'i' | b'j', _) => Material::Audio,
            (b'g', _) => Material::Video,
            (b'k', _) => Material::Image,
            (b'm', _) => Material::Software,
            (b'p' | b'b', _) => Material::Archive,
            (b'o' | b'r', _) => Material::Object,
            (_, b's' | b'i') => Material::Serial,
            (_, b'a' | b'b') => Material::Article,
            (b't', _) => Material::Manuscript,
            _ => Material::Book,
        };
        let fixed = record.control_text("008").unwrap_or_default().as_bytes();
        let is_text = matches!(form, b'a' | b't');
        let contents = fixed.get(24..28).filter(|_| is_text).unwrap_or_default();
        let has_genre = |names: [&str; 2]| {
            record
                .values("655", "a")
                .any(|genre| names.iter().any(|name| genre.trim_end_matches('.').eq_ignore_ascii_case(name)))
        };
        let is_report = contents.contains(&b't') || has_genre(["Technical reports", "Technical report"]);
        let main = match main {
            Material::Book | Material::Article if has_genre(["Reprints", "Offprints"]) => Material::Reprint,
            Material::Book if is_report => Material::Report,
            main => main,
        };
        let has_carrier_late = matches!(form, b'e' | b'f' | b'g' | b'k' | b'o' | b'r');
        let carrier = fixed.get(if has_carrier_late { 29 } else { 23 }).copied().unwrap_or(b' ');
        let is_remote = record.fields_tagged("007").any(|field| field.data.starts_with("cr"));
        let further = [
            (Material::Serial, level == b's'),
            (Material::Manuscript, matches!(form, b'd' | b'f' | b't')),
            (Material::Thesis, contents.contains(&b'm') || record.field("502").is_some()),
            (Material::Report, is_report),
            (Material::Conference, is_text && fixed.get(29) == Some(&b'1')),
            (Material::Online, carrier == b'o' || (carrier == b's' && is_remote)),
            (Material::Microform, matches!(carrier, b'a'..=b'c')),
        ];
        let applying = further.into_iter().filter(|&(material, applies)| applies && material != main);
        std::iter::once(main).chain(applying.map(|(material, _)| material)).collect()
    }
}
