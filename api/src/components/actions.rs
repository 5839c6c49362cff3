//! The forms and buttons that a handler tells apart, by the names under which they are posted.

use strum::{EnumString, IntoStaticStr};

/// Posted as `form`.
#[derive(Clone, Copy, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum FormId {
    Borrow,
    Charge,
    Course,
    History,
    Hold,
    Holds,
    Leavers,
    Link,
    List,
    Loans,
    Password,
    Missing,
    Outbox,
    Rate,
    Refund,
    Remove,
    Revoke,
    Scan,
    Settle,
    Suggestion,
    Test,
    Titles,
    Token,
    Void,
}

/// Posted as `action`. A form's main button posts none.
#[derive(Clone, Copy, PartialEq, Eq, EnumString, IntoStaticStr)]
#[strum(serialize_all = "kebab-case")]
pub(crate) enum Button {
    Accept,
    Anyway,
    Discard,
    Enter,
    Order,
    Receive,
    Remove,
    Renew,
    Return,
    Waive,
    Write,
}
