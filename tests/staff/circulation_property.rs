//! Loans, holds and fines against a simple model, with the default policy. Days are counted from the first.

use std::collections::BTreeMap;

use carrel_query::{Catalogue, Search};
use carrel_record::bibliographic::headings::List;
use carrel_services::circulation::fines::{self, FineAction, Settlement};
use carrel_services::circulation::{account, daily, holds, loans};
use carrel_services::{Actor, Clock, Day};
use fastrand::Rng;

use crate::staff::circulation::lending;

/// Each item's barcode and title.
const COPIES: [(&str, u64); 7] =
    [("B1", 1), ("X1", 1), ("B2", 2), ("X2", 2), ("B3", 3), ("B4", 4), ("B5", 5)];
const PATRONS: [&str; 3] = ["P1", "P2", "P3"];

#[derive(Clone, Default)]
struct Model {
    day: i64,
    /// By item: the patron, the due day and the renewals.
    loans: BTreeMap<usize, (usize, i64, u8)>,
    holds: Vec<Hold>,
    cents: [i64; 3],
}

#[derive(Clone, Copy)]
struct Hold {
    patron: usize,
    title: u64,
    /// The item, and its last day.
    kept: Option<(usize, i64)>,
}

impl Model {
    fn kept_for(&self, item: usize) -> Option<usize> {
        self.holds.iter().position(|hold| hold.kept.is_some_and(|(own, _)| own == item))
    }

    fn on_shelf(&self, title: u64) -> impl Iterator<Item = usize> {
        (0..COPIES.len()).filter(move |&item| {
            COPIES[item].1 == title && !self.loans.contains_key(&item) && self.kept_for(item).is_none()
        })
    }

    fn waiting(&self, title: u64) -> impl Iterator<Item = usize> {
        self.holds
            .iter()
            .filter(move |hold| hold.title == title && hold.kept.is_none())
            .map(|hold| hold.patron)
    }

    fn offer(&mut self, item: usize) -> Option<()> {
        self.holds.iter_mut().find(|hold| hold.title == COPIES[item].1 && hold.kept.is_none())?.kept =
            Some((item, self.day + 7));
        Some(())
    }

    fn end_hold(&mut self, place: usize) {
        self.holds.remove(place).kept.and_then(|(item, _)| self.offer(item));
    }

    fn issue(&mut self, patron: usize, item: usize) -> Option<()> {
        let title = COPIES[item].1;
        (!self.loans.contains_key(&item) && self.loans.values().filter(|loan| loan.0 == patron).count() < 4)
            .then_some(())?;
        let own = self.holds.iter().position(|hold| (hold.patron, hold.title) == (patron, title));
        match self.kept_for(item) {
            Some(place) => (own == Some(place)).then(|| self.holds.remove(place)).map(drop)?,
            None => {
                let ahead = self.waiting(title).take_while(|&other| other != patron).count();
                (ahead < self.on_shelf(title).count()
                    || own.is_some_and(|own| self.holds[own].kept.is_some()))
                .then_some(())?;
                own.inspect(|&own| self.end_hold(own));
            }
        }
        self.loans.insert(item, (patron, self.day + 14, 0));
        Some(())
    }

    fn renew(&mut self, item: usize) -> Option<()> {
        let ((patron, due, renewals), title) = (*self.loans.get(&item)?, COPIES[item].1);
        (renewals < 2 && self.waiting(title).count() <= self.on_shelf(title).count()).then_some(())?;
        self.cents[patron] += 10 * (self.day - due).max(0);
        self.loans.insert(item, (patron, self.day + 14, renewals + u8::from(due < self.day + 14)));
        Some(())
    }

    fn take_back(&mut self, item: usize) -> Option<()> {
        let loan = self
            .loans
            .remove(&item)
            .map(|(patron, due, _)| self.cents[patron] += 10 * (self.day - due).max(0));
        self.kept_for(item).map(drop).or_else(|| self.offer(item)).or(loan)
    }

    fn place(&mut self, patron: usize, title: u64) -> Option<()> {
        let has_it = self.loans.iter().any(|(&item, loan)| (loan.0, COPIES[item].1) == (patron, title));
        (!has_it && self.holds.iter().all(|hold| (hold.patron, hold.title) != (patron, title)))
            .then(|| self.holds.push(Hold { patron, title, kept: None }))
    }

    fn pass(&mut self, days: i64) {
        self.day += days;
        while let Some(place) =
            self.holds.iter().position(|hold| hold.kept.is_some_and(|(_, last)| last < self.day))
        {
            self.end_hold(place);
        }
    }

    fn assert_is_that_of(&self, catalogue: &Catalogue, first: Day) {
        for (patron, id) in PATRONS.iter().enumerate() {
            let real = account::of(catalogue.store(), id).unwrap();
            let loans = self
                .loans
                .iter()
                .filter(|(_, loan)| loan.0 == patron)
                .map(|(&item, loan)| (COPIES[item].0, first.plus(loan.1)));
            assert_eq!(
                real.loans.iter().map(|loan| (&*loan.barcode, loan.due)).collect::<BTreeMap<_, _>>(),
                loans.collect()
            );
            let holds =
                self.holds.iter().filter(|hold| hold.patron == patron).map(|hold| {
                    (hold.title, hold.kept.map(|(item, last)| (COPIES[item].0, first.plus(last))))
                });
            assert_eq!(
                real.holds
                    .iter()
                    .map(|hold| (hold.record, hold.barcode.as_deref().zip(hold.kept_until)))
                    .collect::<Vec<_>>(),
                holds.collect::<Vec<_>>()
            );
            assert_eq!(
                real.owed.to_string(),
                format!("{}.{:02}", self.cents[patron] / 100, self.cents[patron] % 100)
            );
        }
        let filters = vec![(List::Availability, "In the library".to_owned())];
        let mut found: Vec<u64> = catalogue
            .search(&Search { filters, limit: 9, ..Search::default() })
            .unwrap()
            .hits
            .iter()
            .map(|hit| hit.id)
            .collect();
        found.sort();
        assert_eq!(found, (1..=5).filter(|&title| self.on_shelf(title).next().is_some()).collect::<Vec<_>>());
    }
}

#[test]
fn every_step_has_the_effect_that_it_has_in_the_model() {
    for seed in 0..4 {
        let (library, mut random, mut model) = (lending(), Rng::with_seed(seed), Model::default());
        library.does("item add 1 --barcode X1");
        library.does("item add 2 --barcode X2");
        let (catalogue, first) =
            (&Catalogue::open(&library.data()).unwrap(), "2027-01-04".parse::<Day>().unwrap());
        for step in 0..400 {
            let (patron, item, kind) =
                (random.usize(..PATRONS.len()), random.usize(..COPIES.len()), random.u8(..14));
            let (id, (barcode, title)) = (PATRONS[patron], COPIES[item]);
            let clock = |model: &Model| Clock { today: Some(first.plus(model.day).0) };
            let actor = &Actor::named("test", clock(&model));
            let (expected, outcome) = match kind {
                0..=3 => (
                    model.issue(patron, item),
                    loans::issue(catalogue, id, barcode, None, false, actor).map(drop),
                ),
                4 | 5 => (model.take_back(item), loans::take_back(catalogue, barcode, None, actor).map(drop)),
                6 | 7 => (model.renew(item), loans::renew(catalogue, barcode, None, None, actor).map(drop)),
                8 | 9 => {
                    (model.place(patron, title), holds::place(catalogue, id, title, "", actor).map(drop))
                }
                10 => {
                    let own =
                        account::of(catalogue.store(), id).unwrap().holds.first().map_or(0, |hold| hold.id);
                    let place = model.holds.iter().position(|hold| hold.patron == patron);
                    (
                        place.map(|place| model.end_hold(place)),
                        holds::cancel(catalogue, own, Some(id), actor).map(drop),
                    )
                }
                11 => {
                    let payment = Settlement { amount: Some("0.70".to_owned()), ..Settlement::default() };
                    (
                        (model.cents[patron] >= 70).then(|| model.cents[patron] -= 70),
                        fines::settle(
                            catalogue,
                            id,
                            &payment,
                            if random.bool() { FineAction::Waive } else { FineAction::Pay },
                            actor,
                        )
                        .map(drop),
                    )
                }
                _ => {
                    model.pass(random.i64(1..7));
                    (Some(()), daily::run(catalogue, clock(&model)).map(drop))
                }
            };
            assert_eq!(
                expected.is_some(),
                outcome.is_ok(),
                "seed {seed}, step {step}, kind {kind}: {outcome:?}"
            );
            assert!(!outcome.is_err_and(|error| error.is_fault()));
            model.assert_is_that_of(catalogue, first);
        }
    }
}
