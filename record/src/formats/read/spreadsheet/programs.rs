//! The sheets that other programs export.

use super::cells::Syntax;
use crate::formats::brief::Element;

pub(super) struct Program {
    /// It becomes the 003, which vouches for the program's own numbers.
    pub name: &'static str,
    /// Headings that it has, all of them.
    signs: &'static [&'static str],
    /// Whether a heading that is not among its columns means what it usually does.
    pub(crate) has_usual_headings: bool,
    /// Headings with spaces between. The cells of any other column are kept where patrons do not see them.
    columns: &'static [(&'static str, Element, Syntax)],
    /// Of a row with no type and no ISBN.
    pub category: &'static str,
}

const KEPT: Element = Element::Other(String::new());

#[rustfmt::skip]
static PROGRAMS: [Program; 8] = {
    use Element::*;
    use Syntax::*;
    [
        Program { name: "LibraryThing", signs: &["bookid", "primaryauthor"], has_usual_headings: true, category: "", columns: &[
            ("bookid", ControlNumber, Plain), ("primaryauthor secondaryauthor", Name, Plain), ("publication", Imprint, Plain),
            ("date", Year, Plain), ("isbn", Isbn, Numbers), ("media", Format, Plain), ("tags", Subject, Commas),
            ("othercallnumber", CallNumber, Plain), ("summary isbns comment comments", KEPT, Plain),
        ] },
        Program { name: "Goodreads", signs: &["bookid", "authorlf"], has_usual_headings: true, category: "", columns: &[
            ("bookid", ControlNumber, Plain), ("authorlf", Name, Plain), ("author", KEPT, Plain),
            ("additionalauthors", Name, Commas), ("binding", Format, Plain),
        ] },
        Program { name: "Calibre", signs: &["authorsort", "title"], has_usual_headings: true, category: "", columns: &[
            ("uuid", ControlNumber, Plain), ("authors", Name, Plain), ("comments", Summary, Html), ("tags", Subject, Commas),
            ("formats", KEPT, Plain),
        ] },
        Program { name: "Zotero", signs: &["key", "itemtype", "publicationtitle"], has_usual_headings: true, category: "", columns: &[
            ("key", ControlNumber, Plain), ("author", Name, Plain), ("editor contributor", Editor, Plain),
            ("translator", Translator, Plain), ("itemtype", Format, Plain), ("type medium notes", KEPT, Plain),
        ] },
        Program { name: "Libib", signs: &["creators", "eanisbn13"], has_usual_headings: true, category: "", columns: &[
            ("creators", Name, Commas), ("eanisbn13 upcisbn10", Isbn, Numbers), ("itemtype", Format, Plain),
            ("tags", Subject, Commas), ("length", Pages, Plain), ("notes", KEPT, Plain),
        ] },
        Program { name: "SLiMS", signs: &["gmdname", "itemcode"], has_usual_headings: true, category: "", columns: &[
            ("gmdname", Format, Plain), ("isbnissn", Isbn, Numbers), ("publishyear", Year, Plain), ("collation", Pages, Plain),
            ("languagename", Language, Plain), ("placename", Place, Plain), ("notes", Summary, Plain),
            ("sor", Element::at(b"245", 'c'), Plain), ("authors", Name, Angled), ("topics", Subject, Angled), ("itemcode", Barcode, Angled),
        ] },
        // KBART. A title's id is its platform's, and so needs more to vouch for it.
        Program { name: "", signs: &["publicationtitle", "printidentifier"], has_usual_headings: false, category: "serial", columns: &[
            ("publicationtitle", Title, Plain), ("printidentifier onlineidentifier", Isbn, Numbers), ("titleid", ControlNumber, Plain),
            ("titleurl", Url, Plain), ("firstauthor", Name, Plain), ("firsteditor", Editor, Plain), ("publishername", Publisher, Plain),
            ("publicationtype", Format, Plain), ("datefirstissueonline datemonographpublishedprint datemonographpublishedonline", Year, Plain),
            ("monographedition", Edition, Plain), ("monographvolume", Volume, Plain), ("coveragenotes", Note, Plain),
        ] },
        Program { name: "WoS", signs: &["pt", "ti", "ut"], has_usual_headings: false, category: "", columns: &[
            ("ut", ControlNumber, Plain), ("ti", Title, Plain), ("au", Name, Plain), ("so", Journal, Plain), ("py", Year, Plain),
            ("vl", Volume, Plain), ("is", Issue, Plain), ("di", Doi, Plain), ("ab", Summary, Plain), ("de", Subject, Plain),
            ("sn ei bn", Isbn, Numbers), ("pu", Publisher, Plain), ("la", Language, Plain),
        ] },
    ]
};

const SLIMS: [&str; 18] = [
    "title",
    "gmd_name",
    "edition",
    "isbn_issn",
    "publisher_name",
    "publish_year",
    "collation",
    "series_title",
    "call_number",
    "language_name",
    "place_name",
    "classification",
    "notes",
    "image",
    "sor",
    "authors",
    "topics",
    "item_code",
];

/// Takes headings as `heading_key` gives them.
pub(super) fn recognised(keys: &[String]) -> Option<&'static Program> {
    PROGRAMS.iter().find(|program| program.signs.iter().all(|sign| keys.iter().any(|key| key == sign)))
}

/// Web of Science has no usual heading by which its header could be found.
pub(super) fn is_sign(heading: &str) -> bool {
    ["PT", "TI", "UT"].contains(&heading)
}

/// SLiMS writes no header unless it is asked to.
pub(super) fn slims_headings(rows: &[Vec<String>]) -> Option<Vec<String>> {
    let is_listed = |cell: &String| cell.starts_with('<') && cell.ends_with('>');
    let fits = |row: &&Vec<String>| {
        let lists =
            row.get(SLIMS.len() - 3..).filter(|lists| (3..=4).contains(&lists.len())).unwrap_or_default();
        lists.iter().any(is_listed) && lists.iter().all(|cell| cell.is_empty() || is_listed(cell))
    };
    let has_header = rows.first()?.iter().any(|cell| cell == "gmd_name");
    (!has_header && 2 * rows.iter().filter(fits).count() >= rows.len())
        .then(|| SLIMS.map(str::to_owned).into())
}

impl Program {
    pub(super) fn column(&self, key: &str) -> Option<(Option<Element>, Syntax)> {
        let column =
            self.columns.iter().find(|(headings, ..)| headings.split(' ').any(|heading| heading == key));
        column.map(|(_, element, syntax)| (Some(element.clone()), *syntax))
    }
}
