//! Weighs the evidence, and says whether two records describe one edition, and why.

use carrel_record::bibliographic::edition::{Edition, Name, Number, Scheme};
use serde::Serialize;
use utoipa::ToSchema;

use super::scale::Scale;
use super::{Evidence, versions};

/// Words by which a title is of something that goes with a book.
const COMPANIONS: [&str; 11] = [
    "addendum",
    "answers",
    "appendix",
    "appendices",
    "errata",
    "instructors",
    "solutions",
    "summary",
    "supplement",
    "teachers",
    "workbook",
];
const TITLES_AGREE: f32 = 0.75;
/// In words, without stop words.
const LONG_TITLE: usize = 8;

/// How far a candidate can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, ToSchema)]
#[serde(rename_all = "lowercase")]
pub enum Verdict {
    /// Safe to take unseen.
    Match,
    /// A cataloguer should look.
    Review,
    /// The same work, but by the look of it another edition.
    Related,
}

/// A verdict with its score and its reasons.
#[derive(Clone, Debug, Serialize, ToSchema)]
pub struct Judgement {
    /// How far the candidate can be trusted.
    pub verdict: Verdict,
    /// From 0 to 1.
    pub score: f64,
    /// What stands against a match comes first.
    pub reasons: Vec<String>,
    #[serde(skip)]
    pub(super) shares_a_number: bool,
    /// They differ in edition, part or carrier.
    #[serde(skip)]
    pub(super) are_distinct: bool,
    /// A standard number agrees, or the whole title and the extent.
    #[serde(skip)]
    pub(super) is_particular: bool,
    /// The whole titles have the same words.
    #[serde(skip)]
    has_same_title: bool,
    /// No standard number agrees, and the authors or the titles are others.
    #[serde(skip)]
    pub(crate) is_other_work: bool,
    /// Both have titles, and they have little in common.
    #[serde(skip)]
    pub(crate) has_other_title: bool,
}

struct Case<'a> {
    one: &'a Edition,
    other: &'a Edition,
    signs: Evidence,
    shared: Option<&'a Number>,
    /// Valid in one record and cancelled in the other.
    cancelled: Option<&'a Number>,
}

impl Verdict {
    /// As JSON spells it.
    pub fn name(self) -> &'static str {
        ["match", "review", "related"][self as usize]
    }
}

/// `None` for records that have nothing to do with each other.
pub(super) fn judge(one: &Edition, other: &Edition, scale: &Scale) -> Option<Judgement> {
    let number = |cancellations: u8| {
        let is_link = |this: &Number, that: &Number| {
            (this.scheme, &this.value) == (that.scheme, &that.value)
                && u8::from(this.is_cancelled) + u8::from(that.is_cancelled) == cancellations
        };
        one.numbers.iter().find(|this| other.numbers.iter().any(|that| is_link(this, that)))
    };
    let case = Case { one, other, signs: Evidence::of(one, other), shared: number(0), cancelled: number(1) };
    let score = scale.score(&case.signs, case.shared.is_some());
    let is_listed = score >= scale.for_review || case.is_lead();
    let is_related = case.signs.title_shared >= TITLES_AGREE && case.signs.names_differ == 0.0;
    if !is_listed && !is_related {
        return None;
    }
    let mut reasons = case.distinctions();
    let are_distinct = !reasons.is_empty();
    reasons.extend(case.objections());
    reasons.extend(versions::objections(one, other, &case.signs, case.shared.is_some()).map(str::to_owned));
    let verdict = match score {
        _ if score >= scale.for_match && reasons.is_empty() => Verdict::Match,
        // In a series of local reports, all the rest agrees.
        _ if case.signs.own_words.is_some() && case.differs_in_numbers() => Verdict::Related,
        _ if is_listed => Verdict::Review,
        _ => Verdict::Related,
    };
    reasons.extend(case.remarks());
    let score = (f64::from(score) * 1000.0).round() / 1000.0;
    let is_particular =
        case.shared.is_some() || (case.extents_agree() && case.signs.whole_title_identical > 0.0);
    let Evidence { names_differ, statement_shared, title_shared, title_start, .. } = case.signs;
    let differs =
        (names_differ > 0.0 && statement_shared < 0.5) || (title_shared < TITLES_AGREE && title_start < 1.0);
    Some(Judgement {
        is_other_work: differs && verdict != Verdict::Match && case.shared.or(case.cancelled).is_none(),
        has_other_title: case.signs.title_unlike > 0.0 && !case.titles_agree(),
        is_particular,
        has_same_title: case.signs.whole_title_identical > 0.0,
        verdict,
        score,
        reasons,
        shares_a_number: case.shared.is_some(),
        are_distinct,
    })
}

impl Judgement {
    pub(crate) fn has_conflict(&self) -> bool {
        self.is_other_work || !self.allows_merging()
    }

    /// Whether it is so near that other libraries need not be asked.
    pub(crate) fn ends_search(&self) -> bool {
        self.verdict == Verdict::Match
            || ((self.is_particular || self.has_same_title) && !self.has_conflict())
    }

    /// Whether they may be one edition, so that merging them needs no second thought.
    pub fn allows_merging(&self) -> bool {
        self.verdict != Verdict::Related && !self.are_distinct
    }
}

fn is_one_sided(one: &Edition, other: &Edition, has: impl Fn(&Edition) -> bool) -> bool {
    has(one) != has(other)
}

fn is_companion(profile: &Edition) -> bool {
    let words: Vec<&str> =
        profile.titles.iter().flat_map(|title| title.words()).map(String::as_str).collect();
    words.iter().any(|word| COMPANIONS.contains(word))
        || words.windows(2).any(|pair| pair == ["study", "guide"])
}

impl Case<'_> {
    /// Whether it is worth a look whatever its score.
    fn is_lead(&self) -> bool {
        let signs = &self.signs;
        // A brief record cannot gather much weight, however well it fits.
        let is_brief = |profile: &Edition| {
            profile.extent.pages.or(profile.extent.volumes).is_none()
                && (profile.years.is_none() || profile.publisher.is_empty() || profile.place.is_empty())
        };
        let conflicts =
            signs.year_far.floor() + signs.names_differ + signs.title_numbers_differ + signs.part_differs;
        let fits = conflicts == 0.0
            && (signs.title_shared >= TITLES_AGREE
                || (signs.whole_title_shared == 1.0 && signs.names_shared >= 0.5));
        self.shared.or(self.cancelled).is_some() || (fits && (is_brief(self.one) || is_brief(self.other)))
    }

    /// What makes them two different things.
    fn distinctions(&self) -> Vec<String> {
        let Case { one, other, signs, .. } = self;
        let editions =
            || format!("the editions differ: {} and {}", one.edition.join(" "), other.edition.join(" "));
        [
            (one.carrier != other.carrier)
                .then(|| format!("one is {} and the other {}", one.carrier.name(), other.carrier.name())),
            (one.content != other.content || one.is_serial != other.is_serial)
                .then(|| "they are different types of material".to_owned()),
            (signs.edition_number_differs + signs.edition_words_differ > 0.0
                && !(versions::names_a_printing(one) && versions::names_a_printing(other)))
            .then(editions),
            signs
                .own_words
                .as_ref()
                .filter(|words| !self.is_slip(words))
                .map(|[this, that]| format!("one title has \"{this}\" and the other \"{that}\"")),
            self.differing_marks().map(|what| format!("the {what} differ")),
            (signs.part_differs > 0.0).then(|| "they are different volumes or parts".to_owned()),
            (signs.title_numbers_differ > signs.part_differs && !self.is_number_mistyped())
                .then(|| "the numbers in the titles differ".to_owned()),
        ]
        .into_iter()
        .flatten()
        .collect()
    }

    fn differs_in_numbers(&self) -> bool {
        self.differing_marks().is_some()
            || self.signs.series_number_differs + self.signs.title_numbers_differ > 0.0
    }

    fn differing_marks(&self) -> Option<&'static str> {
        let marks = |profile: &'_ Edition, tag: &str| -> Vec<String> {
            profile.marks.iter().filter(|(own, _)| *own == tag).map(|(_, mark)| mark.clone()).collect()
        };
        let kinds = [
            ("086", "document numbers"),
            ("088", "report numbers"),
            ("027", "report numbers"),
            ("028", "publisher's numbers"),
            ("034", "coordinates"),
        ];
        let differs = |tag: &str| {
            let (these, those) = (marks(self.one, tag), marks(self.other, tag));
            !these.is_empty() && !those.is_empty() && !these.iter().any(|mark| those.contains(mark))
        };
        kinds.into_iter().find(|(tag, _)| differs(tag)).map(|(_, what)| what)
    }

    /// What else keeps a person from taking one for the other unseen.
    fn objections(&self) -> Vec<String> {
        let Case { one, other, signs, .. } = self;
        let mut objections = Vec::new();
        let mut object = |applies: bool, text: &str| objections.extend(applies.then(|| text.to_owned()));
        let has_titles = !one.titles.is_empty() && !other.titles.is_empty();
        object(!has_titles, "there is no title to compare");
        object(has_titles && !self.titles_agree(), "the titles differ");
        object(signs.subtitle_differs > 0.5, "the subtitles differ");
        object(
            signs.names_differ > 0.0
                && signs.statement_shared < 0.5
                && !self.may_be_one_name()
                && (signs.main_entry_differs > 0.0 || !self.extents_agree()),
            "the authors differ",
        );
        object(
            signs.series_number_differs > 0.0 && signs.pages_same == 0.0,
            "the numbers in the series differ",
        );
        let has_part = |profile: &Edition| profile.titles.iter().any(|title| !title.part.is_empty());
        let sizes_differ = signs.pages_differ + signs.volumes_differ > 0.0;
        object(
            is_one_sided(one, other, has_part) && sizes_differ && signs.whole_title_identical == 0.0,
            "one may be a part of the other",
        );
        let is_borne_out = self.extents_agree() || self.shared.is_some();
        object(
            is_one_sided(one, other, is_companion) && !is_borne_out,
            "one may be a companion to the other",
        );
        let is_a_volume =
            |profile: &Edition| profile.titles.iter().any(|title| !title.part_numbers.is_empty());
        let is_in_one_piece = |profile: &Edition| {
            !is_a_volume(profile) && profile.extent.pages.is_some() && profile.extent.volumes.is_none()
        };
        object(
            is_a_volume(one) && is_in_one_piece(other) && !is_borne_out && signs.whole_title_identical == 0.0,
            "a volume is sought, and this is in one piece",
        );
        let support = [
            signs.names_shared >= 0.5,
            signs.year_shared > 0.0,
            signs.publisher_shared >= 0.5,
            self.extents_agree(),
        ];
        let is_supported =
            support.into_iter().filter(|&agrees| agrees).count() >= 2 && (support[1] || support[3]);
        object(
            has_titles && !is_supported && self.shared.is_none(),
            "too little besides the title tells which edition it is",
        );
        // One printing is often sold under two imprints.
        let is_renamed = self.extents_agree()
            && (signs.place_differs == 0.0 || signs.year_same * signs.title_identical > 0.0);
        object(
            signs.publisher_differs > 0.0 && !is_renamed && self.shared.is_none(),
            "it may be another publisher's edition",
        );
        // One cataloguer takes the year of printing, and another that of copyright.
        let is_printing = signs.year_next > 0.0
            && signs.publisher_differs == 0.0
            && (self.extents_agree() || self.shared.is_some());
        if let Some((these, those)) =
            one.years.zip(other.years).filter(|_| signs.year_differs > 0.0 && !is_printing)
        {
            objections.push(format!("the dates differ: {these} and {those}"));
        }
        let shares = |scheme: Scheme| self.shared.is_some_and(|number| number.scheme == scheme);
        if let Some(number) = self.cancelled.filter(|number| {
            !shares(number.scheme) && (number.scheme == Scheme::Isbn || self.shared.is_none())
        }) {
            objections.push(format!(
                "one has the {} only as cancelled, or as another edition's ($z)",
                number.scheme.name()
            ));
        }
        for scheme in
            [Scheme::Isbn, Scheme::Issn, Scheme::CardNumber].into_iter().filter(|_| self.shared.is_none())
        {
            let has = |profile: &Edition| {
                profile.numbers.iter().any(|number| number.scheme == scheme && !number.is_cancelled)
            };
            objections.extend((has(one) && has(other)).then(|| format!("the {}s differ", scheme.name())));
        }
        objections
    }

    fn titles_agree(&self) -> bool {
        let signs = &self.signs;
        let is_near =
            signs.title_shared >= TITLES_AGREE || signs.title_start == 1.0 || signs.whole_title_shared >= 0.9;
        // "Physics" and "Physics workbook" are near too.
        let is_cut_short = signs.title_start == 1.0
            && signs.names_shared >= 0.7
            && self.imprints_agree()
            && signs.pages_differ + signs.volumes_differ == 0.0
            && [self.one, self.other].iter().all(|own| own.titles.iter().all(|title| title.main.len() > 1));
        let is_borne_out =
            self.shared.is_some() || self.extents_agree() || signs.long_title_shared >= 0.6 || is_cut_short;
        signs.title_identical > 0.0 || (is_near && is_borne_out)
    }

    fn imprints_agree(&self) -> bool {
        let signs = &self.signs;
        signs.year_shared > 0.0 && signs.publisher_shared >= 0.5 && signs.place_differs == 0.0
    }

    /// Rules for headings change: a body is entered under its parent or by itself, and a woman under her husband's
    /// forenames or her own.
    fn may_be_one_name(&self) -> bool {
        let signs = &self.signs;
        let is_like = |(this, that): (&Name, &Name)| match (this.is_person, that.is_person) {
            (true, true) => this.entry == that.entry,
            (this, that) => this == that,
        };
        signs.whole_title_identical > 0.0
            && signs.year_shared > 0.0
            && signs.publisher_differs + signs.place_differs + signs.pages_differ + signs.volumes_differ
                == 0.0
            && self.one.titles.iter().all(|title| title.words().count() > 2)
            && self.one.names.first().zip(self.other.names.first()).is_some_and(is_like)
    }

    /// All else of a person's book agrees, and a word of its title is mistyped, or its subtitle was reworded after the
    /// record had been made from proofs.
    fn is_slip(&self, [this, that]: &[String; 2]) -> bool {
        let Case { one, other, signs, .. } = self;
        let ends = |word: &str| (word.chars().take(2).collect::<String>(), word.chars().last());
        let is_mistyped = ends(this) == ends(that)
            && strsim::osa_distance(this, that) <= 2.max(this.len().min(that.len()) / 3);
        let is_reworded = signs.title_identical * signs.preliminaries_same * signs.publisher_shared >= 0.5
            && signs.subtitle_differs < 0.5
            && !is_companion(one)
            && !is_companion(other);
        (is_mistyped || is_reworded) && self.is_one_persons_printing()
    }

    /// In a long title, as 1891 for 1819. Numbers that are close are those of two issues.
    fn is_number_mistyped(&self) -> bool {
        let Some((this, that)) = self.one.titles.first().zip(self.other.titles.first()) else { return false };
        let is_mistyped = |(one, other): (&u32, &u32)| {
            one == other
                || (one.abs_diff(*other) > 50
                    && one.max(other) > &999
                    && strsim::osa_distance(&one.to_string(), &other.to_string()) == 1)
        };
        this.words().count().min(that.words().count()) >= LONG_TITLE
            && this.numbers.iter().zip(&that.numbers).all(is_mistyped)
            && self.is_one_persons_printing()
    }

    /// A body issues series of reports that are alike in all of this, and a person seldom does.
    fn is_one_persons_printing(&self) -> bool {
        let signs = &self.signs;
        signs.year_and_pages_same * signs.names_shared >= 0.7
            && signs.publisher_differs + signs.main_entry_differs == 0.0
            && self.one.names.first().is_some_and(|name| name.is_person)
    }

    fn extents_agree(&self) -> bool {
        self.signs.pages_same + self.signs.volumes_same > 0.0
    }

    fn remarks(&self) -> Vec<String> {
        let signs = &self.signs;
        let pages = |profile: &Edition| profile.extent.pages.unwrap_or(0);
        let differences = [
            (signs.pages_differ > 0.0)
                .then(|| format!("the extents differ: {} and {} pages", pages(self.one), pages(self.other))),
            (signs.year_next * signs.year_differs > 0.0).then(|| "the dates are a year apart".to_owned()),
            (signs.volumes_differ > 0.0).then(|| "the numbers of volumes differ".to_owned()),
            (signs.publisher_differs > 0.0).then(|| "the publishers differ".to_owned()),
            (signs.place_differs > 0.0).then(|| "the places differ".to_owned()),
            (signs.names_differ > 0.0).then(|| "they share no name".to_owned()),
        ];
        let agreements = [
            (self.shared.is_some(), self.shared.map_or("", |number| number.scheme.name())),
            (signs.title_identical > 0.0, "title"),
            (signs.names_shared >= 0.7, "author"),
            (signs.year_shared > 0.0, "date"),
            (signs.publisher_shared >= 0.5, "publisher"),
            (signs.place_shared >= 0.5, "place"),
            (signs.edition_same > 0.0, "edition"),
            (self.extents_agree(), "extent"),
        ];
        let same: Vec<&str> =
            agreements.into_iter().filter(|&(agrees, _)| agrees).map(|(_, what)| what).collect();
        let nearly =
            (signs.title_identical == 0.0 && self.titles_agree()).then(|| "nearly the same title".to_owned());
        differences
            .into_iter()
            .chain([nearly, (!same.is_empty()).then(|| format!("same {}", same.join(", ")))])
            .flatten()
            .collect()
    }
}
