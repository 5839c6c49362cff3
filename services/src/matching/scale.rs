//! Turns evidence into a score.

use std::sync::LazyLock;

use carrel_config::{Settings, SettingsError};
use carrel_store::StoreError;

use super::Evidence;
use crate::Result;

/// `cargo bench --bench matching -- --fit` makes the file.
static FITTED: LazyLock<Vec<(&str, f32)>> = LazyLock::new(|| {
    let lines =
        include_str!("../../data/match_weights.toml").lines().filter_map(|line| line.split_once(" = "));
    lines.filter_map(|(name, weight)| Some((name, weight.parse().ok()?))).collect()
});

/// The fitted pairs have no standard numbers, so this weight is chosen: enough to carry a bare title.
const FOR_A_SHARED_NUMBER: f32 = 6.0;

pub(super) struct Scale {
    /// In the order of [`Evidence::NAMES`].
    weights: Vec<f32>,
    /// The lowest score of each of the two verdicts.
    pub(crate) for_match: f32,
    pub(crate) for_review: f32,
}

impl Scale {
    pub(super) fn of(Settings { matching, .. }: &Settings) -> Result<Scale> {
        if let Some(name) = matching.weights.keys().find(|name| !Evidence::NAMES.contains(&name.as_str())) {
            let cause = format!("[matching.weights] has no \"{name}\"");
            return Err(StoreError::Settings(SettingsError::Wrong("carrel.toml".into(), cause)).into());
        }
        let weights =
            FITTED.iter().map(|&(name, fitted)| matching.weights.get(name).copied().unwrap_or(fitted));
        Ok(Scale { weights: weights.collect(), for_match: matching.r#match, for_review: matching.review })
    }

    /// From 0 to 1.
    pub(super) fn score(&self, evidence: &Evidence, shares_a_number: bool) -> f32 {
        let weighed: f32 =
            evidence.values().iter().zip(&self.weights).map(|(sign, weight)| sign * weight).sum();
        1.0 / (1.0 + (-weighed - FOR_A_SHARED_NUMBER * f32::from(shares_a_number)).exp())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_sign_has_a_fitted_weight() {
        assert_eq!(FITTED.iter().map(|(name, _)| *name).collect::<Vec<_>>(), Evidence::NAMES);
    }
}
