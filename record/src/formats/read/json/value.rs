//! A JSON value that borrows its text, and keeps the order and repeats of an object's members.

use std::borrow::Cow;
use std::fmt;

use serde::de::{Deserialize, Deserializer, Error, MapAccess, SeqAccess, Visitor};

pub(super) enum Json<'a> {
    /// A string, or a whole number as its digits.
    Text(Cow<'a, str>),
    List(Vec<Json<'a>>),
    Map(Vec<Member<'a>>),
    Other,
}

pub(super) type Member<'a> = (Cow<'a, str>, Json<'a>);

impl<'a> Json<'a> {
    pub(super) fn members(&self) -> &[Member<'a>] {
        if let Json::Map(members) = self { members } else { &[] }
    }

    pub(super) fn get(&self, key: &str) -> Option<&Json<'a>> {
        self.members().iter().find(|(own, _)| own == key).map(|(_, value)| value)
    }

    /// The text of a member, or nothing.
    pub(super) fn text_of(&self, key: &str) -> &str {
        if let Some(Json::Text(text)) = self.get(key) { text } else { "" }
    }
}

impl<'a> Deserialize<'a> for Json<'a> {
    fn deserialize<D: Deserializer<'a>>(deserializer: D) -> Result<Json<'a>, D::Error> {
        deserializer.deserialize_any(JsonVisitor)
    }
}

struct JsonVisitor;

impl<'a> Visitor<'a> for JsonVisitor {
    type Value = Json<'a>;

    fn expecting(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str("a JSON value")
    }

    fn visit_borrowed_str<E: Error>(self, text: &'a str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text.into()))
    }

    fn visit_str<E: Error>(self, text: &str) -> Result<Json<'a>, E> {
        Ok(Json::Text(text.to_owned().into()))
    }

    fn visit_u64<E: Error>(self, number: u64) -> Result<Json<'a>, E> {
        Ok(Json::Text(number.to_string().into()))
    }

    fn visit_i64<E: Error>(self, number: i64) -> Result<Json<'a>, E> {
        Ok(Json::Text(number.to_string().into()))
    }

    fn visit_f64<E: Error>(self, _: f64) -> Result<Json<'a>, E> {
        Ok(Json::Other)
    }

    fn visit_bool<E: Error>(self, _: bool) -> Result<Json<'a>, E> {
        Ok(Json::Other)
    }

    fn visit_unit<E: Error>(self) -> Result<Json<'a>, E> {
        Ok(Json::Text("".into()))
    }

    fn visit_seq<S: SeqAccess<'a>>(self, mut items: S) -> Result<Json<'a>, S::Error> {
        let mut list = Vec::new();
        while let Some(item) = items.next_element()? {
            list.push(item);
        }
        Ok(Json::List(list))
    }

    fn visit_map<M: MapAccess<'a>>(self, mut entries: M) -> Result<Json<'a>, M::Error> {
        let mut members = Vec::new();
        while let Some((Json::Text(key), value)) = entries.next_entry()? {
            members.push((key, value));
        }
        Ok(Json::Map(members))
    }
}
