//! The flags of circulation, each set with what it becomes for the service.

use carrel_services::circulation::{fines, patrons, reserves, stock};
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
pub enum Mark {
    /// It is not where it should be. A loan ends, with no fine
    Missing,
    /// It is given up. A loan ends, and its patron is billed
    Lost,
}

impl From<Mark> for stock::Mark {
    fn from(value: Mark) -> Self {
        match value {
            Mark::Missing => Self::Missing,
            Mark::Lost => Self::Lost,
        }
    }
}

#[derive(Args)]
pub struct CourseDetails {
    code: String,
    #[arg(long)]
    name: Option<String>,
    #[arg(long)]
    teacher: Option<String>,
    /// The last day of term
    #[arg(long, value_name = "DATE")]
    ends: Option<String>,
    /// How long its books are lent for; 1 at first
    #[arg(long)]
    days: Option<u16>,
}

impl From<CourseDetails> for reserves::CourseDetails {
    fn from(CourseDetails { code, name, teacher, ends, days }: CourseDetails) -> Self {
        Self { code, name, teacher, ends, days }
    }
}

#[derive(Args)]
pub struct NewReading {
    /// All items of this record
    #[arg(long, value_name = "RECORD_ID")]
    record: Option<u64>,
    /// Only this item
    #[arg(long)]
    barcode: Option<String>,
    /// These two make an acquisition request for a title that the library lacks
    #[arg(long)]
    author: Option<String>,
    #[arg(long)]
    title: Option<String>,
    /// Requests it even if the library seems to have it
    #[arg(long)]
    force: bool,
}

impl From<NewReading> for reserves::NewReading {
    fn from(NewReading { record, barcode, author, title, force }: NewReading) -> Self {
        Self { record, barcode, author, title, force }
    }
}

#[derive(Args)]
pub struct Settlement {
    /// Without it, all that is open
    amount: Option<String>,
    /// Only this one; without it, the oldest first
    #[arg(long, value_name = "ID")]
    fine: Option<u64>,
    /// Kept with the receipt
    #[arg(long)]
    note: Option<String>,
}

impl From<Settlement> for fines::Settlement {
    fn from(Settlement { amount, fine, note }: Settlement) -> Self {
        Self { amount, fine, note }
    }
}

#[derive(Args)]
pub struct PatronDetails {
    /// The number on the card
    id: String,
    #[arg(long)]
    name: Option<String>,
    /// Where notices go
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    /// As the rules in the settings name it, such as student
    #[arg(long)]
    category: Option<String>,
    #[arg(long)]
    department: Option<String>,
    /// The last day on which the card is good, or `never`
    #[arg(long, value_name = "DATE")]
    expires: Option<String>,
    #[arg(long)]
    phone: Option<String>,
    /// For the post
    #[arg(long)]
    address: Option<String>,
    /// For staff; the patron is not shown it
    #[arg(long)]
    note: Option<String>,
    /// For set: the number of a card that replaces a lost one
    #[arg(long, value_name = "ID")]
    new_card: Option<String>,
}

impl From<PatronDetails> for patrons::PatronDetails {
    fn from(
        PatronDetails { id, name, email, category, department, expires, phone, address, note, new_card }: PatronDetails,
    ) -> Self {
        Self { id, name, email, category, department, expires, phone, address, note, new_card }
    }
}

#[derive(Args)]
pub struct Filter {
    /// A card, or words of the name
    q: Option<String>,
    #[arg(long)]
    department: Option<String>,
    /// How many to pass over, to get the next 50
    #[arg(long, default_value_t)]
    offset: u32,
}

impl From<Filter> for patrons::Filter {
    fn from(Filter { q, department, offset }: Filter) -> Self {
        Self { q, department, offset }
    }
}
