//! What may be spent, and the running sums of what has been.

use std::collections::BTreeMap;

use carrel_query::Catalogue;
use carrel_store::Store;
use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use super::sql;
use super::{Request, vendors};
use crate::common::input::{self, code_key, given, refused};
use crate::common::unit_of_work::UnitOfWork;
use crate::{Actor, Amount, Day, Result};

/// What sums are kept by. The first three can have budgets.
#[derive(
    Clone,
    Copy,
    Debug,
    PartialEq,
    Eq,
    PartialOrd,
    Ord,
    Serialize,
    Deserialize,
    ToSchema,
    strum::EnumString,
    strum::VariantArray,
)]
#[serde(rename_all = "lowercase")]
#[strum(serialize_all = "kebab-case", ascii_case_insensitive)]
pub enum Scope {
    /// The whole library.
    All,
    /// Each vendor.
    Vendor,
    /// Each fund.
    Fund,
    /// Each subject.
    Subject,
    /// Each department.
    Department,
    /// Each requester.
    Requester,
}

/// One budget with what has been spent from it.
#[derive(Clone, Debug, Default, Serialize, Deserialize, ToSchema)]
#[schema(as = BudgetLine)]
pub struct Line {
    /// Empty for the whole, and for orders that have no such thing.
    pub code: String,
    /// `null` where there is no limit.
    pub budget: Option<Amount>,
    /// Ordered, and not yet invoiced.
    pub committed: Amount,
    /// Billed by vendors.
    pub invoiced: Amount,
    /// The budget less both sums.
    pub left: Option<Amount>,
}

/// One fiscal year's budgets.
#[derive(Serialize, Deserialize, ToSchema)]
pub struct Budgets {
    /// The fiscal year, named by the calendar year in which it starts.
    pub year: i16,
    /// For the whole library.
    pub total: Line,
    /// By the vendor's code.
    pub vendors: Vec<Line>,
    /// By the fund's code.
    pub funds: Vec<Line>,
}

/// With neither vendor nor fund, the budget is for all.
#[derive(Default, Deserialize, ToSchema)]
#[serde(default, deny_unknown_fields)]
pub struct NewBudget {
    /// The amount, or `none` for no limit.
    pub amount: String,
    /// The vendor that it is for.
    pub vendor: Option<String>,
    /// Setting a fund's first budget makes the fund.
    pub fund: Option<String>,
    /// The fiscal year from which it holds; without it, the present one.
    pub year: Option<i16>,
}

impl Scope {
    /// As commands, JSON and the store spell it.
    pub fn name(self) -> &'static str {
        ["all", "vendor", "fund", "subject", "department", "requester"][self as usize]
    }
}

/// The fiscal year that a day falls in.
pub fn year_of(store: &Store, Day(date): Day) -> i16 {
    date.year() - i16::from(date.month() < store.settings().acquisitions.fiscal_year_starts)
}

/// Sets one budget, and gives all of that year.
pub fn set(catalogue: &Catalogue, new: &NewBudget, actor: &Actor) -> Result<Budgets> {
    let (scope, code) = match (given(&new.vendor), given(&new.fund)) {
        (Some(_), Some(_)) => return refused("a budget is for a vendor or for a fund, not for both"),
        (Some(vendor), None) => (Scope::Vendor, vendors::get(catalogue.store(), vendor)?.code),
        (None, Some(fund)) => (Scope::Fund, input::code(fund, "a fund's code")?),
        (None, None) => (Scope::All, String::new()),
    };
    UnitOfWork::run(
        catalogue,
        actor,
        format!("set the budget of {} {code}", scope.name()).trim_end(),
        |work| {
            let year = new.year.unwrap_or(year_of(work.store, work.today));
            put(work, scope, &code, year, &new.amount)?;
            of_year(work.store, year)
        },
    )
}

pub(super) fn put(work: &UnitOfWork<'_>, scope: Scope, code: &str, year: i16, amount: &str) -> Result<()> {
    if !(1900..=9999).contains(&year) {
        return refused("a year has four digits");
    }
    let amount = (!amount.trim().eq_ignore_ascii_case("none"))
        .then(|| amount.parse::<Amount>())
        .transpose()?
        .map(String::from);
    sql::put_budget(work.store, scope, code, year, amount)
}

/// The codes of the funds that have had a budget.
pub fn funds(store: &Store) -> Result<Vec<String>> {
    sql::funds_with_budgets(store)
}

/// A typo in a fund's code would otherwise slip past its budget.
pub(super) fn fund(store: &Store, typed: &str) -> Result<String> {
    let (code, known) = (code_key(typed), funds(store)?);
    match &known[..] {
        _ if code.is_empty() || known.contains(&code) => Ok(code),
        [] => input::code(typed, "a fund's code"),
        _ => refused(format!(
            "there is no fund {code}; set its budget first, or take one of {}",
            known.join(", ")
        )),
    }
}

/// A budget holds from its year on, until another is set.
fn line(store: &Store, year: i16, scope: Scope, code: &str) -> Result<Line> {
    let budget: Option<Amount> = sql::latest_budget(store, scope, code, year)?.flatten();
    let (committed, invoiced) = sql::sums(store, scope, code, year)?.unwrap_or_default();
    Ok(Line {
        code: code.to_owned(),
        budget,
        committed,
        invoiced,
        left: budget.map(|budget| budget - committed - invoiced),
    })
}

/// The whole library's line.
pub fn total(store: &Store, year: i16) -> Result<Line> {
    line(store, year, Scope::All, "")
}

/// All the lines of one fiscal year.
pub fn of_year(store: &Store, year: i16) -> Result<Budgets> {
    store.snapshot(|| {
        let lines = |scope: Scope, codes: Vec<String>| -> Result<Vec<Line>> {
            codes.iter().map(|code| line(store, year, scope, code)).collect()
        };
        Ok(Budgets {
            year,
            total: total(store, year)?,
            vendors: lines(Scope::Vendor, sql::vendor_codes(store)?)?,
            funds: lines(Scope::Fund, sql::fund_codes(store)?)?,
        })
    })
}

/// The largest first.
pub fn spending(store: &Store, year: i16, by: Scope) -> Result<Vec<Line>> {
    let mut lines = sql::ledger(store, by, year)?;
    lines.sort_by_key(|line| std::cmp::Reverse(line.committed + line.invoiced));
    Ok(lines)
}

/// For a spreadsheet.
pub fn as_csv(by: Scope, lines: &[Line]) -> Result<Vec<u8>> {
    let row = |Line { code, committed, invoiced, .. }: &Line| {
        vec![code.clone(), committed.to_string(), invoiced.to_string(), (*committed + *invoiced).to_string()]
    };
    crate::common::csv_file(&[by.name(), "committed", "invoiced", "total"], lines.iter().map(row))
}

/// Moves the sums by what a request has changed. Unless it `may_exceed`, a budget must have room for a rise.
pub(super) fn post(
    work: &UnitOfWork<'_>,
    before: Option<&Request>,
    after: &Request,
    may_exceed: bool,
) -> Result<()> {
    let mut changes: BTreeMap<(Scope, &str, i16), [Amount; 2]> = BTreeMap::new();
    for (request, sign) in before.map(|request| (request, -1)).into_iter().chain([(after, 1)]) {
        for (item, order) in request.items.iter().filter_map(|item| Some((item, request.order_of(item)?))) {
            let Request { fund, subject, department, requester, .. } = request;
            let codes = [
                (Scope::All, ""),
                (Scope::Vendor, &order.vendor),
                (Scope::Fund, fund),
                (Scope::Subject, subject),
                (Scope::Department, department),
                (Scope::Requester, requester),
            ];
            for (scope, code) in codes {
                let change = changes.entry((scope, code, order.year)).or_default();
                change
                    .iter_mut()
                    .zip(request.sums_of(item))
                    .for_each(|(sum, own)| *sum = *sum + own.times(sign));
            }
        }
    }
    for ((scope, code, year), [committed, invoiced]) in
        changes.into_iter().filter(|(_, change)| *change != [Amount::ZERO; 2])
    {
        let (present, rise) = (line(work.store, year, scope, code)?, committed + invoiced);
        if let Some(left) = present.left.filter(|&left| rise > left.max(Amount::ZERO) && !may_exceed) {
            let whose = if scope == Scope::All {
                "the whole budget".to_owned()
            } else {
                format!("the budget of {} {code}", scope.name())
            };
            let objection =
                format!("request {} needs {rise}, and {whose} has {left} left for {year}", after.id);
            work.objections.borrow_mut().push(objection);
        }
        sql::put_sums(
            work.store,
            scope,
            code,
            year,
            [present.committed + committed, present.invoiced + invoiced],
        )?;
    }
    Ok(())
}
