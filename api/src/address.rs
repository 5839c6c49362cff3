//! The query part of an address. It holds the whole of a search, so any page can be bookmarked.

use std::convert::Infallible;
use std::str::FromStr;

use axum::body::Bytes;
use axum::extract::rejection::BytesRejection;
use axum::extract::{FromRequest, FromRequestParts, Request};
use axum::http::request::Parts;
use carrel_config::Profile;
use carrel_config::profile::IndexDefinition;
use carrel_query::{Catalogue, CountedHeading, SavedQuery, Search, Session, Sort, Title};
use carrel_record::bibliographic::headings::List;
use carrel_record::bibliographic::series::Series;

use crate::Failure;

/// How far into a result a page may reach.
pub(crate) const MAX_DEPTH: usize = 10_000;
const MAX_FILTERS: usize = 20;
pub(crate) const MAX_ALTERNATIVES: usize = 50;
pub(crate) const MAX_STEPS: usize = 30;

/// The boxes of the advanced form: each one's parameter, index and label.
pub(crate) const BOXES: [(&str, &str, &str); 8] = [
    ("title", "T", "Title"),
    ("author", "AUTHOR", "Author"),
    ("subject", "SU", "Subject"),
    ("publisher", "PUBLISHER", "Publisher"),
    ("isbn", "ISBN", "ISBN"),
    ("call", "CALL", "Call number"),
    ("language", "LANGUAGE", "Language"),
    ("type", "TYPE", "Type"),
];

/// Each order with its parameter's value.
pub(crate) const SORTS: [(Sort, &str); 7] = [
    (Sort::Relevance, "relevance"),
    (Sort::Date, "date"),
    (Sort::Oldest, "oldest"),
    (Sort::Title, "title"),
    (Sort::Author, "author"),
    (Sort::CallNumber, "call-number"),
    (Sort::Newest, "newest"),
];

/// Names and values in order, without those that are empty.
#[derive(Clone, Default)]
pub(crate) struct Address(Vec<(String, String)>);

impl<S: Sync> FromRequestParts<S> for Address {
    type Rejection = Infallible;

    async fn from_request_parts(parts: &mut Parts, _: &S) -> Result<Address, Infallible> {
        Ok(Address::parse(parts.uri.query().unwrap_or_default().as_bytes()))
    }
}

/// The fields of a form that was posted, read as those of an address are.
pub(crate) struct Form(pub Address);

impl<S: Send + Sync> FromRequest<S> for Form {
    type Rejection = BytesRejection;

    async fn from_request(request: Request, state: &S) -> Result<Form, BytesRejection> {
        Ok(Form(Address::parse(&Bytes::from_request(request, state).await?)))
    }
}

impl Address {
    pub(crate) fn parse(query: &[u8]) -> Address {
        let without_controls = |value: &str| value.replace(char::is_control, " ").trim().to_owned();
        let pairs =
            form_urlencoded::parse(query).map(|(name, value)| (name.into_owned(), without_controls(&value)));
        Address(pairs.filter(|(_, value)| !value.is_empty()).collect())
    }

    pub(crate) fn pairs(&self) -> &[(String, String)] {
        &self.0
    }

    pub(crate) fn all(&self, name: &str) -> impl Iterator<Item = &str> {
        self.0.iter().filter(move |(own, _)| own == name).map(|(_, value)| value.as_str())
    }

    /// The value, or nothing.
    pub(crate) fn text(&self, name: &str) -> &str {
        self.all(name).last().unwrap_or_default()
    }

    pub(crate) fn number<T: FromStr>(&self, name: &str) -> Result<Option<T>, Failure> {
        self.all(name).last().map(|text| text.parse().map_err(|_| not_a_number(name))).transpose()
    }

    pub(crate) fn numbers(&self, name: &str) -> Result<Vec<u64>, Failure> {
        self.all(name).map(|text| text.parse().map_err(|_| not_a_number(name))).collect()
    }

    /// The typed words, unless the address turns a page, sorts or limits. Then it is no new search.
    pub(crate) fn words_alone(&self, harmless: &[&str]) -> Option<&str> {
        self.0
            .iter()
            .all(|(name, _)| name == "q" || harmless.contains(&name.as_str()))
            .then(|| self.text("q"))
    }

    pub(crate) fn with(&self, name: &str, value: impl ToString) -> Address {
        let mut address = self.clone();
        address.0.push((name.to_owned(), value.to_string()));
        address
    }

    pub(crate) fn without(&self, names: &[&str]) -> Address {
        Address(self.0.iter().filter(|(name, _)| !names.contains(&name.as_str())).cloned().collect())
    }

    pub(crate) fn without_pair(&self, name: &str, value: &str) -> Address {
        Address(self.0.iter().filter(|pair| pair.0 != name || pair.1 != value).cloned().collect())
    }

    pub(crate) fn link(&self, path: &str) -> String {
        let query = form_urlencoded::Serializer::new(String::new()).extend_pairs(&self.0).finish();
        if query.is_empty() { path.to_owned() } else { format!("{path}?{query}") }
    }

    /// Makes links that each have one pair more. The part they share is encoded once.
    pub(crate) fn linker(&self, path: &str) -> impl Fn(&str, &str) -> String + use<> {
        let start = self.link(path) + if self.0.is_empty() { "?" } else { "&" };
        move |name, value| {
            let mut link = String::with_capacity(start.len() + 2 * value.len() + 16);
            link.push_str(&start);
            form_urlencoded::Serializer::for_suffix(link, start.len()).append_pair(name, value).finish()
        }
    }

    /// The link to all records with one heading.
    pub(crate) fn heading_link(list: List, heading: &str) -> String {
        Address::default().with("f", format!("{}:{heading}", list.name())).link("/search")
    }

    /// The link to the page of a name or a subject.
    pub(crate) fn heading_page(heading: &str) -> String {
        Address::default().with("text", heading).link("/heading")
    }

    pub(crate) fn with_heading(
        &self,
        CountedHeading { list, heading, includes_narrower, .. }: &CountedHeading,
    ) -> Address {
        self.with(if *includes_narrower { "under" } else { "f" }, format!("{}:{heading}", list.name()))
    }

    /// The values of `f`, `under`, `or` or `not`, each as a list's name and a heading.
    fn filters(&self, name: &str, most: usize) -> Result<Vec<(String, String)>, Failure> {
        if self.all(name).count() > most {
            return Err(Failure::bad_request(format!("a search may have {most} filters at most")));
        }
        let filter = |text: &str| {
            let (list, heading) = text.split_once(':')?;
            Some((List::named(list)?.name().to_owned(), heading.to_owned()))
        };
        let malformed =
            || Failure::bad_request("a filter is a facet's name, a colon and a value, as in type:book");
        self.all(name).map(|text| filter(text).ok_or_else(malformed)).collect()
    }

    pub(crate) fn of_series(Series { title, name }: &Series) -> Address {
        let address = Address::default().with("series", title);
        if name.is_empty() { address } else { address.with("series_by", name) }
    }

    pub(crate) fn series(&self) -> Option<Series> {
        let title = self.all("series").last()?;
        Some(Series { title: title.to_owned(), name: self.text("series_by").to_owned() })
    }

    /// A session in which the `step` commands have been given.
    pub(crate) fn session(&self, catalogue: &Catalogue) -> Result<Session, Failure> {
        if self.all("step").count() > MAX_STEPS + 1 {
            return Err(Failure::bad_request(format!("a search may have {MAX_STEPS} steps at most")));
        }
        Ok(Session::replay(catalogue, self.all("step"))?)
    }

    /// Which records are wanted.
    pub(crate) fn query(&self, catalogue: &Catalogue) -> Result<SavedQuery, Failure> {
        let boxes = BOXES
            .iter()
            .map(|&(name, index, _)| (index, self.text(name)))
            .filter(|(_, text)| !text.is_empty());
        let (from, to) = (self.number("from")?, self.number("to")?);
        Ok(SavedQuery {
            words: self.text("q").to_owned(),
            boxes: boxes.map(|(index, text)| (index.to_owned(), text.to_owned())).collect(),
            filters: self.filters("f", MAX_FILTERS)?,
            broad_filters: self.filters("under", MAX_FILTERS)?,
            alternatives: self.filters("or", MAX_ALTERNATIVES)?,
            exclusions: self.filters("not", MAX_FILTERS)?,
            series: self.series(),
            years: from
                .or(to)
                .map(|_| (from.unwrap_or(1), to.unwrap_or(u16::MAX)))
                .map(|(one, other)| (one.min(other), one.max(other))),
            editions_of: self.number("editions")?,
            ..self.session(catalogue)?.query()
        })
    }

    /// All of the search but which part of its result is wanted.
    pub(crate) fn search(&self, catalogue: &Catalogue) -> Result<Search, Failure> {
        let sort = SORTS
            .iter()
            .find(|(_, name)| self.text("sort").is_empty() || *name == self.text("sort").replace('_', "-"));
        let names = || SORTS.map(|(_, name)| name).join(", ");
        let (sort, ..) =
            sort.ok_or_else(|| Failure::bad_request(format!("\"sort\" must be one of: {}", names())))?;
        Ok(Search {
            sort: *sort,
            is_as_typed: self.text("as_typed") == "true",
            ..self.query(catalogue)?.search(catalogue.profile())?
        })
    }
}

fn not_a_number(name: &str) -> Failure {
    Failure::bad_request(format!("\"{name}\" must be a whole number, and not too large"))
}

/// The text as one part of a path.
pub(crate) fn in_path(text: &str) -> String {
    form_urlencoded::byte_serialize(text.as_bytes()).collect::<String>().replace('+', "%20")
}

/// The text, if it is a path of this site that a browser can be sent to.
pub(crate) fn own_path(text: &str) -> Option<&str> {
    let is_plain = text.bytes().all(|byte| byte.is_ascii_graphic() && byte != b'\\');
    (is_plain && text.starts_with('/') && !text.starts_with("//")).then_some(text)
}

/// Refuses a page that lies too deep in a result.
pub(crate) fn check_depth(offset: usize, limit: usize) -> Result<(), Failure> {
    match offset.saturating_add(limit) {
        ..=MAX_DEPTH => Ok(()),
        _ => Err(Failure::bad_request("only the first 10,000 hits can be paged through; narrow the search")),
    }
}

/// The list that an address calls by its `browse` in the profile.
pub(crate) fn browse_list(profile: &Profile, name: &str) -> Result<List, Failure> {
    let index = profile.indexes.iter().find(|index| index.browse == name);
    index.and_then(|index| index.browse_list()).ok_or_else(|| Failure::not_found("list"))
}

/// The facet whose name stands in a path.
pub(crate) fn facet_list(profile: &Profile, name: &str) -> Result<List, Failure> {
    let mut lists = profile.indexes.iter().filter_map(IndexDefinition::facet_list);
    lists.find(|list| list.name() == name).ok_or_else(|| Failure::not_found("facet"))
}

/// The record whose id stands in a path.
pub(crate) fn title_at(catalogue: &Catalogue, id: &str) -> Result<Title, Failure> {
    let title = id.parse().ok().map(|id| catalogue.title(id)).transpose()?;
    title.flatten().ok_or_else(|| Failure::not_found("record"))
}
