//! Fits the matcher's weights: a logistic regression in which agreeing never counts against a match,
//! nor differing for one.

use carrel_record::bibliographic::edition::{Edition, Extent};
use carrel_services::matching::Evidence;

use crate::Pair;

const PASSES: usize = 500;
/// Draws weights towards 0, so that a rare sign gets no wild one.
const PENALTY: f64 = 0.3;
/// How much a pair counts again with its first record cut down to a line of an order list.
const WORTH_WHEN_BRIEF: f64 = 0.1;

struct Example {
    signs: Vec<f32>,
    is_same: bool,
    worth: f64,
    /// The weighted sum of its signs so far.
    sum: f64,
}

/// As the lines of `[matching.weights]` in the settings.
pub fn weights<'a>(pairs: impl Iterator<Item = &'a Pair<'a>>) -> String {
    let mut examples = Vec::new();
    for (number, pair) in pairs.enumerate() {
        let [one, other] = pair.records.map(Edition::of);
        let example = |one: &Edition, worth| Example {
            signs: Evidence::of(one, &other).values().into(),
            is_same: pair.is_same,
            worth,
            sum: 0.0,
        };
        examples.push(example(&one, 1.0));
        examples.push(example(&brief(one, number % 2 == 0), WORTH_WHEN_BRIEF));
    }
    let mut weights = vec![0.0_f64; Evidence::NAMES.len()];
    for sign in (0..weights.len()).cycle().take(PASSES * weights.len()) {
        let step =
            bounded(Evidence::NAMES[sign], weights[sign] + newton_step(&examples, sign, weights[sign]))
                - weights[sign];
        weights[sign] += step;
        examples.iter_mut().for_each(|example| example.sum += step * f64::from(example.signs[sign]));
    }
    Evidence::NAMES.iter().zip(weights).map(|(name, weight)| format!("{name} = {weight:.3}\n")).collect()
}

fn newton_step(examples: &[Example], sign: usize, weight: f64) -> f64 {
    let (mut slope, mut curvature) = (-PENALTY * weight, PENALTY);
    for example in examples.iter().filter(|example| example.signs[sign] != 0.0) {
        let (value, chance) = (f64::from(example.signs[sign]), 1.0 / (1.0 + (-example.sum).exp()));
        slope += example.worth * value * (f64::from(example.is_same) - chance);
        curvature += example.worth * value * value * chance * (1.0 - chance);
    }
    (slope / curvature).clamp(-1.0, 1.0)
}

fn bounded(name: &str, weight: f64) -> f64 {
    match name.rsplit('_').next() {
        Some("shared" | "same" | "identical" | "start") => weight.max(0.0),
        Some("differ" | "differs" | "unlike" | "far" | "more") => weight.min(0.0),
        _ => weight,
    }
}

fn brief(mut profile: Edition, keeps_publisher: bool) -> Edition {
    profile.names.truncate(1);
    profile.publisher.retain(|_| keeps_publisher);
    Edition {
        statement: Vec::new(),
        place: Vec::new(),
        country: String::new(),
        extent: Extent::default(),
        series_numbers: Vec::new(),
        ..profile
    }
}
