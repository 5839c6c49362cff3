//! ONIX for Books 2.1 and 3, with reference names or short tags.

use super::tree::Node;
use super::without_markup;
use crate::Record;
use crate::formats::brief::{Brief, Element};
use crate::formats::read::Repairs;

pub(super) fn parse(product: &Node, repairs: &mut Repairs) -> Result<Record, String> {
    let mut brief = Brief::default();
    // Version 3 has in blocks what 2.1 has directly under the product.
    let blocks =
        product.all("DescriptiveDetail CollateralDetail PublishingDetail").flat_map(|block| &block.children);
    product.children.iter().chain(blocks).for_each(|node| add(&mut brief, node));
    if !brief.has(Element::Title) && !brief.has(Element::Deletion) {
        return Err("it has no title".to_owned());
    }
    brief.push(Element::Agency, "ONIX");
    brief.to_record(repairs)
}

fn add(brief: &mut Brief, node: &Node) {
    let is_one_of = |names: &str, codes: &[&str]| codes.contains(&node.text_of(names).as_str());
    let (element, text) = match () {
        () if node.is("RecordReference a001") => (Element::ControlNumber, node.text()),
        () if node.is("NotificationType a002") && node.text() == "05" => (Element::Deletion, node.text()),
        () if node.is("ISBN b004") => (Element::Isbn, node.text()),
        () if node.is("ProductIdentifier") => {
            match (node.text_of("ProductIDType b221").as_str(), node.text_of("IDValue b244")) {
                ("02" | "15", number) => (Element::Isbn, number),
                ("03", number) if number.starts_with("97") => (Element::Isbn, number),
                ("06", number) => (Element::Doi, number),
                ("13", number) => (Element::CardNumber, number),
                ("23", number) => (Element::Oclc, number),
                _ => return,
            }
        }
        () if node.is("ProductForm b012") => match node.text().as_bytes() {
            [b'A', ..] => (Element::Category, "audio".to_owned()),
            [b'C', ..] => (Element::Category, "map".to_owned()),
            [b'V', ..] => (Element::Category, "video".to_owned()),
            [b'E', ..] | b"DG" => (Element::Category, "online".to_owned()),
            _ => return,
        },
        () if node.is("Title TitleDetail") && is_one_of("TitleType b202", &["01", ""]) => {
            let is_own = |part: &&Node| part.text_of("TitleElementLevel x409") == "01";
            let part =
                node.all("TitleElement").find(is_own).or(node.all("TitleElement").next()).unwrap_or(node);
            brief.push(Element::Subtitle, &part.text_of("Subtitle b029"));
            (Element::Title, title(part))
        }
        () if node.is("DistinctiveTitle b028") => (Element::Title, node.text()),
        () if node.is("Subtitle b029") => (Element::Subtitle, node.text()),
        () if node.is("Series Collection") => {
            let parts =
                node.all("Title TitleDetail").flat_map(|detail| detail.all("TitleElement").chain([detail]));
            let titles = [node.text_of("TitleOfSeries b018")].into_iter().chain(parts.map(title));
            (Element::Series, titles.into_iter().find(|text| !text.is_empty()).unwrap_or_default())
        }
        () if node.is("Contributor") => contributor(node),
        () if node.is("EditionStatement b058") => (Element::Edition, node.text()),
        () if node.is("EditionNumber b057") && node.text() != "1" => {
            (Element::Edition, format!("Edition {}", node.text()))
        }
        () if node.is("Language") && is_one_of("LanguageRole b253", &["01"]) => {
            (Element::Language, node.text_of("LanguageCode b252"))
        }
        () if node.is("NumberOfPages b061") => (Element::Pages, node.text()),
        () if node.is("Extent") && is_one_of("ExtentUnit b220", &["03"]) && !brief.has(Element::Pages) => {
            (Element::Pages, node.text_of("ExtentValue b219"))
        }
        () if node.is("Subject MainSubject") => {
            return brief.push_cell(
                &Element::Subject,
                &node.text_of("SubjectHeadingText b070").replace(" / ", " -- "),
            );
        }
        () if brief.has(Element::Summary) && node.is("OtherText TextContent") => return,
        () if node.is("OtherText") && is_one_of("TextTypeCode d102", &["01", "02", "03"]) => {
            (Element::Summary, without_markup(&node.text_of("Text d104")))
        }
        () if node.is("TextContent") && is_one_of("TextType x426", &["02", "03"]) => {
            (Element::Summary, without_markup(&node.text_of("Text d104")))
        }
        () if node.is("Publisher") && is_one_of("PublishingRole b291", &["01", ""]) => {
            (Element::Publisher, node.text_of("PublisherName b081"))
        }
        () if node.is("PublisherName b081") => (Element::Publisher, node.text()),
        () if node.is("CityOfPublication b209") => (Element::Place, node.text()),
        () if node.is("PublicationDate b003") => (Element::Year, node.text().chars().take(4).collect()),
        () if node.is("PublishingDate") && is_one_of("PublishingDateRole x448", &["01"]) => {
            (Element::Year, node.text_of("Date b306").chars().take(4).collect())
        }
        () => return,
    };
    brief.push_new(element, &text);
}

fn title(node: &Node) -> String {
    let whole = node.text_of("TitleText b203");
    if whole.is_empty() {
        format!("{} {}", node.text_of("TitlePrefix b030"), node.text_of("TitleWithoutPrefix b031"))
            .trim()
            .to_owned()
    } else {
        whole
    }
}

fn contributor(node: &Node) -> (Element, String) {
    let surname = format!("{} {}", node.text_of("PrefixToKey b247"), node.text_of("KeyNames b040"));
    let from_parts = format!("{}, {}", surname.trim(), node.text_of("NamesBeforeKey b039"))
        .trim_matches([',', ' '])
        .to_owned();
    let names = [node.text_of("PersonNameInverted b037"), from_parts, node.text_of("PersonName b036")];
    let role = match node.text_of("ContributorRole b035").as_str() {
        "A01" | "A02" | "" => Element::Name,
        "B06" => Element::Translator,
        _ => Element::Editor,
    };
    names
        .into_iter()
        .find(|name| !name.is_empty())
        .map_or_else(|| (Element::Body, node.text_of("CorporateName b047")), |name| (role, name))
}
