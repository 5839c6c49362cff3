//! Compares two descriptions, field by field. Where either lacks a value, its signs stay 0.

use carrel_record::bibliographic::edition::{Edition, Extent, Name, Title};

use super::likeness::{are_alike, common_start, may_abbreviate, overlap, own_word, share_among};

macro_rules! signs {
    ($($name:ident)*) => {
        /// Each from 0 to 1.
        #[derive(Clone, Default)]
        pub struct Evidence {
            $(pub(super) $name: f32,)*
            /// A word of each title that the other lacks, as the places in a series of local reports are.
            pub(super) own_words: Option<[String; 2]>,
        }

        impl Evidence {
            /// The name of each sign, as the weights have it.
            pub const NAMES: &[&str] = &[$(stringify!($name)),*];

            /// In the order of the names.
            pub fn values(&self) -> [f32; Evidence::NAMES.len()] {
                [$(self.$name),*]
            }
        }
    };
}

signs! {
    always
    title_shared title_identical title_differs title_unlike title_start long_title_shared whole_title_shared
    each_title_has_more title_words_differ whole_title_identical subtitle_differs title_numbers_differ part_differs
    statement_shared statement_differs
    main_entry_shared main_entry_differs names_shared names_differ
    year_same year_shared latest_year_differs year_next year_differs year_far
    year_and_pages_same publisher_shared publisher_differs place_shared place_differs country_differs
    edition_same edition_number_differs edition_words_differ
    pages_same pages_near pages_differ pages_far preliminaries_same preliminaries_differ
    volumes_same volumes_differ height_same height_differs
    series_number_same series_number_differs language_differs
}

impl Evidence {
    /// Compares two editions.
    pub fn of(one: &Edition, other: &Edition) -> Evidence {
        let mut evidence = Evidence { always: 1.0, ..Evidence::default() };
        let pairs = one.titles.iter().flat_map(|this| other.titles.iter().map(move |that| (this, that)));
        let weighed = pairs.map(|(this, that)| (title_shares(this, that), this, that));
        if let Some((shares, this, that)) = weighed.max_by(|one, other| one.0.0.total_cmp(&other.0.0)) {
            evidence.add_titles(shares, this, that);
            if evidence.each_title_has_more > 0.0 && evidence.title_unlike == 0.0 {
                evidence.own_words =
                    word_lacking(this, that, other).zip(word_lacking(that, this, one)).map(Into::into);
                evidence.title_words_differ = f32::from(evidence.own_words.is_some());
            }
        }
        evidence.add_names(one, other);
        evidence.add_dates(one, other);
        evidence.add_imprints(one, other);
        evidence.add_editions(one, other);
        evidence.add_extents(&one.extent, &other.extent);
        evidence.year_and_pages_same = evidence.year_same * evidence.pages_same;
        evidence
    }

    fn add_titles(&mut self, (lower, higher): (f32, f32), this: &Title, that: &Title) {
        self.title_start = common_start(this.words(), that.words());
        let is_respaced = this.main.concat() == that.main.concat();
        let (lower, higher) = if is_respaced { (1.0, 1.0) } else { (lower, higher) };
        self.title_shared = (lower + higher) / 2.0;
        self.title_identical = f32::from(lower == 1.0);
        self.title_differs = (1.0 - higher).min(0.4) / 0.4;
        self.title_unlike = (0.5 - self.title_shared).max(0.0) * 2.0;
        self.long_title_shared =
            self.title_shared * this.words().count().min(that.words().count()).min(10) as f32 / 10.0;
        let [there, back] = [(this, that), (that, this)]
            .map(|(one, other)| share_among(one.words(), other.words(), are_alike).unwrap_or(0.0));
        self.whole_title_shared = there.max(back);
        self.whole_title_identical = f32::from(there == 1.0 && back == 1.0);
        self.each_title_has_more = f32::from(there < 1.0 && back < 1.0 && self.title_start < 1.0);
        if let Some((_, shared)) = overlap(&this.subtitle, &that.subtitle, are_alike) {
            self.subtitle_differs = 1.0 - shared.max(self.whole_title_shared);
        }
        self.title_numbers_differ = f32::from(each_has_its_own(&this.numbers, &that.numbers));
        let names_differ = overlap(&this.part, &that.part, may_abbreviate)
            .is_some_and(|(_, shared)| shared < 0.7)
            || overlap(&this.last_part, &that.last_part, may_abbreviate)
                .is_some_and(|(_, shared)| shared < 0.7);
        self.part_differs = f32::from(if this.part_numbers.is_empty() || that.part_numbers.is_empty() {
            names_differ
        } else {
            this.part_numbers.iter().zip(&that.part_numbers).any(|(one, other)| one != other)
        });
    }

    fn add_names(&mut self, one: &Edition, other: &Edition) {
        if let Some((lower, higher)) = overlap(&one.statement, &other.statement, are_alike) {
            (self.statement_shared, self.statement_differs) = (lower, 1.0 - higher);
        }
        let (Some(first), Some(other_first)) = (one.names.first(), other.names.first()) else { return };
        let best = |names: &[Name], profile: &Edition| {
            names.iter().map(|name| share_of_name(name, profile)).fold(0.0, f32::max)
        };
        self.names_shared = best(&one.names, other).max(best(&other.names, one));
        self.names_differ = f32::from(self.names_shared < 0.5);
        if one.has_main_entry && other.has_main_entry {
            self.main_entry_shared = share_of_name(first, other).max(share_of_name(other_first, one));
            self.main_entry_differs = f32::from(self.main_entry_shared < 0.7);
        }
    }

    fn add_dates(&mut self, one: &Edition, other: &Edition) {
        let (Some(these), Some(those)) = (one.years, other.years) else { return };
        let gap = these.first.max(those.first).saturating_sub(these.last.min(those.last));
        let is_shared = gap == 0 || one.all_years.iter().any(|year| other.all_years.contains(year));
        self.year_same = f32::from(these == those && these.first == these.last);
        self.year_shared = f32::from(is_shared);
        self.latest_year_differs = f32::from(
            one.all_years.last().zip(other.all_years.last()).is_some_and(|(this, that)| this != that),
        );
        self.year_next = f32::from(gap == 1);
        self.year_differs = f32::from(!is_shared);
        self.year_far = f32::from(gap.min(10)) / 10.0;
    }

    fn add_imprints(&mut self, one: &Edition, other: &Edition) {
        if let Some((_, shared)) = overlap(&one.publisher, &other.publisher, may_abbreviate) {
            // One record may name the body that issued it, and the other its printer.
            let is_named_elsewhere = |this: &Edition, that: &Edition| {
                let bodies = that.names.iter().filter(|name| !name.is_person).flat_map(|name| &name.entry);
                let words = bodies.chain(&that.statement).chain(&that.place);
                share_among(&this.publisher, words, may_abbreviate).is_some_and(|shared| shared > 0.5)
            };
            let differs = shared < 0.3 && !is_named_elsewhere(one, other) && !is_named_elsewhere(other, one);
            (self.publisher_shared, self.publisher_differs) = (shared, f32::from(differs));
        }
        if let Some((_, shared)) = overlap(&one.place, &other.place, may_abbreviate) {
            (self.place_shared, self.place_differs) = (shared, f32::from(shared == 0.0));
        }
        let differ = |this: &str, that: &str| f32::from(!this.is_empty() && !that.is_empty() && this != that);
        self.country_differs = differ(&one.country, &other.country);
        self.language_differs = differ(&one.language, &other.language);
    }

    fn add_editions(&mut self, one: &Edition, other: &Edition) {
        let words = overlap(&one.edition, &other.edition, may_abbreviate);
        match (one.edition_number.zip(other.edition_number), words) {
            (Some((this, that)), _) => {
                (self.edition_same, self.edition_number_differs) =
                    (f32::from(this == that), f32::from(this != that))
            }
            (None, Some((_, shared))) => {
                (self.edition_same, self.edition_words_differ) =
                    (f32::from(shared == 1.0), f32::from(shared < 0.5))
            }
            (None, None) => {}
        }
        if !one.series_numbers.is_empty() && !other.series_numbers.is_empty() {
            self.series_number_differs =
                f32::from(each_has_its_own(&one.series_numbers, &other.series_numbers));
            self.series_number_same = 1.0 - self.series_number_differs;
        }
    }

    fn add_extents(&mut self, one: &Extent, other: &Extent) {
        if let Some((this, that)) = one.pages.zip(other.pages) {
            let gap = this.abs_diff(that);
            let is_near = gap <= 2.max(this.max(that) / 100)
                || one.numbers.contains(&that)
                || other.numbers.contains(&this);
            self.pages_same = f32::from(gap == 0);
            self.pages_near = f32::from(gap > 0 && is_near);
            self.pages_differ = f32::from(!is_near);
            self.pages_far = self.pages_differ * (4.0 * gap as f32 / this.max(that) as f32).min(1.0);
        }
        let same_or_not = |pair: Option<(u32, u32)>, slack: u32| {
            pair.map_or((0.0, 0.0), |(this, that)| {
                (f32::from(this == that), f32::from(this.abs_diff(that) > slack))
            })
        };
        let volumes = |extent: &Extent| extent.volumes.or(extent.pages.map(|_| 1));
        (self.preliminaries_same, self.preliminaries_differ) =
            same_or_not(one.preliminaries.zip(other.preliminaries), 1);
        (self.volumes_same, _) = same_or_not(one.volumes.zip(other.volumes), 0);
        (_, self.volumes_differ) = same_or_not(volumes(one).zip(volumes(other)), 0);
        (self.height_same, self.height_differs) = same_or_not(one.height.zip(other.height), 2);
    }
}

/// Each main title's share in the whole of the other title, the lower first. Cataloguers part them differently.
fn title_shares(this: &Title, that: &Title) -> (f32, f32) {
    let [there, back] = [(this, that), (that, this)]
        .map(|(one, other)| share_among(&one.main, other.words(), are_alike).unwrap_or(0.0));
    (there.min(back), there.max(back))
}

/// Cataloguers part a title from its statement of responsibility differently too.
fn word_lacking(title: &Title, other_title: &Title, other: &Edition) -> Option<String> {
    own_word(
        title.words(),
        &other_title.words().chain(&other.statement).chain(&other.edition).collect::<Vec<_>>(),
    )
    .cloned()
}

fn each_has_its_own<T: PartialEq>(these: &[T], those: &[T]) -> bool {
    these.iter().any(|this| !those.contains(this)) && those.iter().any(|that| !these.contains(that))
}

/// How much of the name the other record has. A person's whole surname must be there, with no other initial.
fn share_of_name(name: &Name, other: &Edition) -> f32 {
    let initials_clash = |own: &Name| {
        let (these, those) = (&name.forenames, &own.forenames);
        let has_initial_of = |names: &[String], forename: &String| {
            names.iter().any(|known| known.chars().next() == forename.chars().next())
        };
        these
            .first()
            .zip(those.first())
            .is_some_and(|(this, that)| !has_initial_of(those, this) && !has_initial_of(these, that))
    };
    if other.names.iter().any(|own| own.entry != name.entry && own.entry.concat() == name.entry.concat()) {
        return 1.0;
    }
    let (clashing, fitting): (Vec<&Name>, Vec<&Name>) =
        other.names.iter().partition(|own| initials_clash(own));
    let is_namesake = clashing.iter().any(|own| own.entry == name.entry);
    let statement = other.statement.iter().filter(|_| !is_namesake);
    let words = fitting.iter().flat_map(|own| own.entry.iter().chain(&own.forenames)).chain(statement);
    share_among(name.entry.iter().filter(|word| word.len() > 1 || name.entry.len() == 1), words, are_alike)
        .unwrap_or(0.0)
}
