//! Whatever is done to requests, the running sums are those of the orders, and a refusal changes nothing.

use std::collections::BTreeMap;

use carrel_query::Catalogue;
use carrel_services::acquisitions::budgets::{self, NewBudget, Scope};
use carrel_services::acquisitions::intake::{self, Details, NewRequest};
use carrel_services::acquisitions::invoices::{self, NewInvoice, NewLine};
use carrel_services::acquisitions::register::{self, Filter};
use carrel_services::acquisitions::{Action, Answer, Kind, Request, Step, claim_due, rates, take_step};
use carrel_services::{Actor, Amount, Clock, Day, Result};
use fastrand::Rng;
use strum::VariantArray;

use crate::staff::acquisitions::with_vendors;

const VENDORS: [&str; 2] = ["VAL", "HIL"];

fn one_of(random: &mut Rng, texts: &[&str]) -> Option<String> {
    random.choice(texts).filter(|text| !text.is_empty()).map(|text| (*text).to_owned())
}

fn act(catalogue: &Catalogue, open: &[&Request], random: &mut Rng, actor: &Actor) -> Result<()> {
    let details = Details {
        vendor: one_of(random, &VENDORS),
        price: one_of(random, &["", "", "5 USD", "0.33 USD", "1200.10"]),
        fund: one_of(random, &["", "BIO", "GEO"]),
        items: one_of(random, &["", "", "", "2c", "v. 1-3"]),
        ..Details::default()
    };
    let (overrides, kind) = (
        random.bool(),
        *random
            .choice([Kind::VARIANTS, &[Kind::Purchase; 4]].concat().iter().collect::<Vec<_>>())
            .unwrap_or(&Kind::Purchase),
    );
    let Some(request) = random.choice(open).filter(|_| open.len() > 2) else {
        let [author, title] = [(); 2].map(|()| Some((0..9).map(|_| random.lowercase()).collect()));
        return intake::add(
            catalogue,
            &NewRequest { author, title, kind, details, ..NewRequest::default() },
            actor,
        )
        .map(drop);
    };
    match random.u8(..12) {
        0 => rates::set(catalogue, "USD", &format!("{}.137", random.u16(700..900)), actor).map(drop),
        1 => claim_due(catalogue, actor).map(drop),
        2 if random.u8(..3) == 0 => {
            let last = invoices::list(catalogue.store(), None, 1)?.pop();
            last.map_or(Ok(()), |last| invoices::void(catalogue, &last.vendor, &last.number, actor).map(drop))
        }
        2..=4 => {
            let lines = vec![NewLine {
                request: request.id,
                copies: random.bool().then_some(1),
                price: details.price,
            }];
            let number = random.u8(..200).to_string();
            invoices::add(
                catalogue,
                &NewInvoice {
                    vendor: request.vendor.clone(),
                    number,
                    lines,
                    overrides,
                    charges: one_of(random, &["", "1.10"]),
                    ..NewInvoice::default()
                },
                actor,
            )
            .map(drop)
        }
        chance => {
            let all = [Action::VARIANTS, &[Action::Order, Action::Receive].repeat(4)].concat();
            let action = random
                .choice(
                    all.into_iter()
                        .filter(|&action| chance == 5 || request.allows(action))
                        .collect::<Vec<_>>(),
                )
                .unwrap();
            let (answer, places) = (
                random.choice(Answer::VARIANTS).copied(),
                random.bool().then(|| random.usize(1..3)).into_iter().collect(),
            );
            take_step(
                catalogue,
                &[request.id],
                action,
                &Step { answer, places, overrides, details, ..Step::default() },
                actor,
            )
            .map(drop)
        }
    }
}

fn recomputed(requests: &[Request], by: Scope) -> BTreeMap<(i16, String), [Amount; 2]> {
    let mut sums: BTreeMap<_, [Amount; 2]> = BTreeMap::new();
    for request in requests {
        for (item, order) in
            request.items.iter().filter_map(|item| Some((item, &request.orders[item.order?])))
        {
            let code = match by {
                Scope::Vendor => order.vendor.clone(),
                Scope::Fund => request.fund.clone(),
                _ => String::new(),
            };
            let [committed, invoiced] = sums.entry((order.year, code)).or_default();
            match &item.invoice {
                Some((_, cost)) => *invoiced = *invoiced + *cost,
                None if item.cancelled => {}
                None => *committed = *committed + order.price.amount.times(order.rate),
            }
        }
    }
    sums.retain(|_, sums| *sums != [Amount::ZERO; 2]);
    sums
}

#[test]
fn the_sums_and_counts_are_those_of_the_requests() {
    let mut stages = std::collections::BTreeSet::new();
    for seed in 0..4 {
        let (library, mut random, mut day) =
            (with_vendors(), Rng::with_seed(seed), "2027-10-01".parse::<Day>().unwrap());
        let catalogue = Catalogue::open(&library.data()).unwrap();
        for fund in ["BIO", "GEO"] {
            let budget = NewBudget {
                amount: "20000".to_owned(),
                fund: Some(fund.to_owned()),
                year: Some(2027),
                vendor: None,
            };
            budgets::set(&catalogue, &budget, &Actor::named("test", Clock::default())).unwrap();
        }
        let everything = Filter { stage: Some("all".to_owned()), limit: Some(1_000), ..Filter::default() };
        let (store, mut before) = (catalogue.store(), Vec::<Request>::new());
        for _ in 0..200 {
            day = day.plus(random.u8(..12));
            let open: Vec<&Request> = before.iter().filter(|request| request.stage.is_open()).collect();
            let outcome =
                act(&catalogue, &open, &mut random, &Actor::named("test", Clock { today: Some(day.0) }));
            let after = register::list(&catalogue, &everything, day).unwrap().requests;
            if let Err(refusal) = outcome {
                assert!(!refusal.is_fault(), "{refusal}");
                assert_eq!(format!("{before:?}"), format!("{after:?}"), "{refusal}");
            }
            for by in [Scope::All, Scope::Vendor, Scope::Fund] {
                let lines = (2027..2035).flat_map(|year| {
                    budgets::spending(store, year, by)
                        .unwrap()
                        .into_iter()
                        .map(move |line| ((year, line.code), [line.committed, line.invoiced]))
                });
                assert_eq!(lines.collect::<BTreeMap<_, _>>(), recomputed(&after, by), "seed {seed}");
            }
            let invoiced: Amount = invoices::list(store, None, 1_000)
                .unwrap()
                .iter()
                .filter(|invoice| !invoice.void)
                .map(|invoice| invoice.cost)
                .sum();
            assert_eq!(
                invoiced,
                recomputed(&after, Scope::All).values().map(|[_, invoiced]| *invoiced).sum()
            );
            for tally in register::dashboard(store, day).unwrap().stages {
                assert_eq!(
                    tally.requests,
                    after.iter().filter(|request| request.stage == tally.stage).count() as u64
                );
            }
            stages.extend(after.iter().map(|request| request.stage.name()));
            before = after;
        }
        library.assert_sound();
    }
    assert!(stages.len() >= 17, "only {stages:?} were reached");
}
