//! The library's own face: colours, links, covers, and names for its codes.

use std::collections::BTreeMap;
use std::path::Path;
use std::{fs, io};

use serde::Deserialize;

use super::{Settings, is_web};

/// In the data folder. It holds the library's style sheet and translations.
pub const LOOK_FOLDER: &str = "look";
/// The library's style sheet, in that folder.
pub const STYLE_SHEET: &str = "style.css";
/// The background of pages, on which links must be readable.
const PAPER: Colour = Colour([0xfa, 0xf8, 0xf3]);
/// WCAG's level AA for text.
const LEAST_CONTRAST: f32 = 4.5;

/// The table `[look]`.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Look {
    /// Of links and buttons.
    pub accent: Option<Colour>,
    /// The background of the bar at the top.
    pub header: Option<Colour>,
    /// Shown on the home page.
    pub notice: String,
    /// Shown on every page.
    pub links: Vec<Link>,
    /// For mail, and for browsers that ask for none of the library's languages.
    pub language: Option<String>,
}

/// One of `links` under `[look]`.
#[derive(Clone, Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub struct Link {
    /// What it says.
    pub label: String,
    /// Where it leads.
    pub url: String,
}

/// The table `[covers]`. Without it, pages load nothing from other hosts.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(default, deny_unknown_fields)]
pub struct Covers {
    /// The address of a cover, with `{isbn}` in it.
    pub provider: Option<String>,
    /// Those from which covers may be loaded, besides the provider's.
    pub hosts: Vec<String>,
}

/// Red, green and blue.
#[derive(Clone, Copy, Debug, Deserialize, PartialEq, Eq)]
#[serde(try_from = "String")]
pub struct Colour([u8; 3]);

/// What patrons are shown in place of some codes. Case does not matter in a code.
#[derive(Clone, Debug, Default, Deserialize)]
#[serde(from = "BTreeMap<String, String>")]
pub struct CodeNames(BTreeMap<String, (String, String)>);

impl TryFrom<String> for Colour {
    type Error = &'static str;

    fn try_from(text: String) -> Result<Colour, &'static str> {
        let digits: Option<Vec<u8>> = text
            .strip_prefix('#')
            .and_then(|digits| digits.chars().map(|digit| Some(digit.to_digit(16)? as u8)).collect());
        match digits.as_deref() {
            Some(&[red, green, blue]) => Ok(Colour([red, green, blue].map(|digit| digit * 17))),
            Some(six @ [_, _, _, _, _, _]) => {
                Ok(Colour([0, 2, 4].map(|place| six[place] * 16 + six[place + 1])))
            }
            _ => Err("a colour is # and six hexadecimal digits, as in \"#7a1f3d\""),
        }
    }
}

impl std::fmt::Display for Colour {
    fn fmt(&self, formatter: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [red, green, blue] = self.0;
        write!(formatter, "#{red:02x}{green:02x}{blue:02x}")
    }
}

impl Colour {
    /// Black or white, whichever is easier to read on it.
    pub fn ink(self) -> Colour {
        let (black, white) = (Colour([0; 3]), Colour([255; 3]));
        if self.contrast(black) > self.contrast(white) { black } else { white }
    }

    /// With so many hundredths of the other mixed in.
    pub fn mixed(self, other: [u8; 3], percent: u16) -> Colour {
        let mix =
            |place: usize| u16::from(self.0[place]) * (100 - percent) + u16::from(other[place]) * percent;
        Colour([0, 1, 2].map(|place| (mix(place) / 100) as u8))
    }

    /// As WCAG 2 defines it.
    fn contrast(self, other: Colour) -> f32 {
        let linear = |value: u8| match f32::from(value) / 255.0 {
            value @ ..=0.04045 => value / 12.92,
            value => ((value + 0.055) / 1.055).powf(2.4),
        };
        let [one, other] = [self, other].map(|colour| {
            let [red, green, blue] = colour.0.map(linear);
            0.2126 * red + 0.7152 * green + 0.0722 * blue + 0.05
        });
        one.max(other) / one.min(other)
    }
}

impl From<BTreeMap<String, String>> for CodeNames {
    fn from(names: BTreeMap<String, String>) -> CodeNames {
        CodeNames(
            names
                .into_iter()
                .map(|(code, name)| (code.trim().to_lowercase(), (code.trim().to_owned(), name)))
                .collect(),
        )
    }
}

impl CodeNames {
    /// As they were written.
    pub fn codes(&self) -> impl Iterator<Item = &str> {
        self.0.values().map(|(code, _)| code.as_str())
    }

    /// A location may be several codes, such as a branch and a shelf. Then each is named, unless the whole has a name.
    pub fn name_of(&self, code: &str) -> Option<String> {
        if self.0.is_empty() {
            return None;
        }
        let named = |code: &str| self.0.get(&code.trim().to_lowercase()).map(|(_, name)| name.as_str());
        let by_parts = || {
            let parts = code.split(", ").map(|part| named(part).unwrap_or(part));
            parts.filter(|part| !part.is_empty()).collect::<Vec<_>>().join(", ")
        };
        Some(named(code).map_or_else(by_parts, str::to_owned)).filter(|name| !name.is_empty() && name != code)
    }
}

impl Covers {
    /// Each with its port, if it has one.
    pub fn all_hosts(&self) -> impl Iterator<Item = &str> {
        self.provider.iter().filter_map(|url| host_of(url)).chain(self.hosts.iter().map(String::as_str))
    }

    /// Whether a page may load the image at this address.
    pub fn admits(&self, url: &str) -> bool {
        host_of(url).is_some_and(|host| self.all_hosts().any(|own| own.eq_ignore_ascii_case(host)))
    }
}

fn host_of(url: &str) -> Option<&str> {
    url.split_once("://")?.1.split(['/', '?', '#']).next()
}

/// The style sheet and the translations in a data folder, by name.
pub fn look_files(data_folder: &Path) -> io::Result<BTreeMap<String, Vec<u8>>> {
    let entries = match fs::read_dir(data_folder.join(LOOK_FOLDER)) {
        Err(error) if error.kind() == io::ErrorKind::NotFound => return Ok(BTreeMap::new()),
        entries => entries?,
    };
    let mut files = BTreeMap::new();
    for entry in entries {
        let entry = entry?;
        if let Some(name) = entry.file_name().to_str().filter(|name| is_look_file(name)) {
            files.insert(name.to_owned(), fs::read(entry.path())?);
        }
    }
    Ok(files)
}

/// Whether Carrel reads a file of this name in [`LOOK_FOLDER`].
pub fn is_look_file(name: &str) -> bool {
    let is_plain =
        |stem: &str| stem.bytes().all(|byte| byte.is_ascii_alphanumeric() || b"-_".contains(&byte));
    name == STYLE_SHEET || name.strip_suffix(".ftl").is_some_and(is_plain)
}

pub(super) fn fault(Settings { look, covers, .. }: &Settings) -> Option<String> {
    // These go into a header.
    let is_host = |host: &str| {
        !host.is_empty() && host.bytes().all(|byte| byte.is_ascii_alphanumeric() || b".-:".contains(&byte))
    };
    let is_link = |url: &str| {
        is_web(url) || url.starts_with('/') || url.starts_with("mailto:") || url.starts_with("tel:")
    };
    let faults = [
        (
            look.accent.is_some_and(|accent| accent.contrast(PAPER) < LEAST_CONTRAST),
            "accent under [look] is too pale to read as a link; choose a darker one, or use this one as header",
        ),
        (
            !look.links.iter().all(|link| is_link(&link.url) && !link.label.trim().is_empty()),
            "each of the links under [look] needs a label, and a url that starts with https://, http://, mailto:, tel: or /",
        ),
        (
            !covers.provider.as_deref().is_none_or(|url| is_web(url) && url.contains("{isbn}")),
            "provider under [covers] must be like \"https://covers.example.org/{isbn}.jpg\"",
        ),
        (!covers.all_hosts().all(is_host), "each host under [covers] must be like \"covers.example.org\""),
    ];
    faults.into_iter().find(|&(applies, _)| applies).map(|(_, cause)| cause.to_owned())
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_location_is_named_whole_or_by_its_parts() {
        let text = "[locations]\nmain = \"Main Library\"\nSTACKS = \"\"\n\"MAIN, REF\" = \"Reading room\"";
        let names = Settings::parse(text).unwrap().locations;
        let named = ["MAIN, STACKS", "MAIN, REF", "MAIN, Maps", "EAST"].map(|code| names.name_of(code));
        let expected = [Some("Main Library"), Some("Reading room"), Some("Main Library, Maps"), None];
        assert_eq!(named.each_ref().map(Option::as_deref), expected);
    }

    #[test]
    fn what_could_not_be_read_or_would_run_is_refused() {
        for (text, cause) in [
            ("[look]\naccent = \"#fd0\"", "too pale"),
            ("[look]\nheader = \"red; x\"", "hexadecimal"),
            ("[look]\nlinks = [{ label = \"A\", url = \"javascript:x\" }]", "starts with"),
            ("[covers]\nhosts = [\"a.org; script-src *\"]", "each host"),
            ("[covers]\nprovider = \"https://{isbn}.example.org/\"", "each host"),
        ] {
            assert!(Settings::parse(text).unwrap_err().contains(cause), "{text}");
        }
    }
}
