//! The flags of acquisitions, each set with what it becomes for the service.

use carrel_services::acquisitions::{self, budgets, intake, letters, register, vendors};
use clap::{Args, ValueEnum};

#[derive(Clone, Copy, ValueEnum)]
pub enum Scope {
    Vendor,
    Fund,
    Subject,
    Department,
    Requester,
}

impl From<Scope> for budgets::Scope {
    fn from(value: Scope) -> Self {
        match value {
            Scope::Vendor => Self::Vendor,
            Scope::Fund => Self::Fund,
            Scope::Subject => Self::Subject,
            Scope::Department => Self::Department,
            Scope::Requester => Self::Requester,
        }
    }
}

#[derive(Args)]
pub struct NewBudget {
    /// The amount, or `none` for no limit
    amount: String,
    #[arg(long, value_name = "CODE")]
    vendor: Option<String>,
    /// Setting a fund's first budget makes the fund
    #[arg(long, value_name = "CODE")]
    fund: Option<String>,
    /// The fiscal year from which it holds; without it, the present one
    #[arg(long)]
    pub year: Option<i16>,
}

impl From<NewBudget> for budgets::NewBudget {
    fn from(NewBudget { amount, vendor, fund, year }: NewBudget) -> Self {
        Self { amount, vendor, fund, year }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum LetterKind {
    /// Asks vendors what they can supply
    Query,
    /// The purchase order
    Order,
    /// A reminder of what has not come
    #[value(alias = "reminder")]
    Claim,
    Cancellation,
    /// Asks for the invoice of what has come
    InvoiceClaim,
    /// Asks for quotes on the wants list
    Quote,
    /// Your own text, over chosen requests
    Free,
    /// Mailing labels
    Labels,
    /// Tells the requester that the book is there
    Arrival,
    /// Tells the requester that the book has come, and is being catalogued
    Receipt,
    /// Asks a vendor to send a book on approval
    Approval,
}

impl From<LetterKind> for letters::Kind {
    fn from(value: LetterKind) -> Self {
        match value {
            LetterKind::Query => Self::Query,
            LetterKind::Order => Self::Order,
            LetterKind::Claim => Self::Claim,
            LetterKind::Cancellation => Self::Cancellation,
            LetterKind::InvoiceClaim => Self::InvoiceClaim,
            LetterKind::Quote => Self::Quote,
            LetterKind::Free => Self::Free,
            LetterKind::Labels => Self::Labels,
            LetterKind::Arrival => Self::Arrival,
            LetterKind::Receipt => Self::Receipt,
            LetterKind::Approval => Self::Approval,
        }
    }
}

#[derive(Args)]
pub struct Selection {
    /// Without any, all that wait for this kind of letter
    #[arg(long = "request", value_name = "ID", value_delimiter = ',')]
    requests: Vec<u64>,
    /// Only to these; a query or a quote request goes to each of them
    #[arg(long = "vendor", value_name = "CODE", value_delimiter = ',')]
    vendors: Vec<String>,
    /// What stands for {text} in the template
    #[arg(long)]
    text: Option<String>,
    /// Mails each letter whose recipient has an address
    #[arg(long)]
    send: bool,
    /// Lets a purchase order go past a budget
    #[arg(long = "override")]
    overrides: bool,
}

impl From<Selection> for letters::Selection {
    fn from(Selection { requests, vendors, text, send, overrides }: Selection) -> Self {
        Self { requests, vendors, text, send, overrides }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum StepKind {
    /// Make a patron's suggestion a request
    Accept,
    /// Change what is known of it. The book itself is described in its record
    Edit,
    /// Note that vendors have been asked
    Query,
    /// Note what a vendor says
    Reply,
    /// Order it, or order it again; keep a book that came on approval
    Order,
    /// Note that the vendor has been reminded
    Claim,
    /// Set it aside for a decision
    Decide,
    /// Put it on the list of out-of-print wants
    Want,
    /// Keep the weekly run from cancelling it
    Hold,
    /// Let the weekly run cancel it again
    Release,
    /// Add the next parts of a standing order
    Expect,
    /// Note that it has come, or some of it
    Receive,
    /// Send back what has come, or take back a receipt; it is then awaited again
    Return,
    /// Put what has come on the shelf, and the title in the catalogue
    Catalogue,
    /// Cancel what has not come; send back a book on approval
    Cancel,
    /// Ask a vendor to send it on approval
    AskApproval,
    /// Take back the last step
    Undo,
}

impl From<StepKind> for acquisitions::Action {
    fn from(value: StepKind) -> Self {
        match value {
            StepKind::Accept => Self::Accept,
            StepKind::Edit => Self::Edit,
            StepKind::Query => Self::Query,
            StepKind::Reply => Self::Reply,
            StepKind::Order => Self::Order,
            StepKind::Claim => Self::Claim,
            StepKind::Decide => Self::Decide,
            StepKind::Want => Self::Want,
            StepKind::Hold => Self::Hold,
            StepKind::Release => Self::Release,
            StepKind::Expect => Self::Expect,
            StepKind::Receive => Self::Receive,
            StepKind::Return => Self::Return,
            StepKind::Catalogue => Self::Catalogue,
            StepKind::Cancel => Self::Cancel,
            StepKind::AskApproval => Self::AskApproval,
            StepKind::Undo => Self::Undo,
        }
    }
}

#[derive(Clone, Copy, ValueEnum)]
pub enum Answer {
    Confirmed,
    OutOfPrint,
    OutOfStock,
    NotYetPublished,
    ParticularsWanted,
    AdvanceWanted,
    #[value(alias = "dispatched")]
    Despatched,
}

impl From<Answer> for acquisitions::Answer {
    fn from(value: Answer) -> Self {
        match value {
            Answer::Confirmed => Self::Confirmed,
            Answer::OutOfPrint => Self::OutOfPrint,
            Answer::OutOfStock => Self::OutOfStock,
            Answer::NotYetPublished => Self::NotYetPublished,
            Answer::ParticularsWanted => Self::ParticularsWanted,
            Answer::AdvanceWanted => Self::AdvanceWanted,
            Answer::Despatched => Self::Despatched,
        }
    }
}

#[derive(Args)]
pub struct Filter {
    /// A stage, or `all`
    #[arg(long)]
    stage: Option<String>,
    #[arg(long, value_name = "CODE")]
    vendor: Option<String>,
    #[arg(long, value_name = "CODE")]
    fund: Option<String>,
    /// Only those with something due by today, the longest due first
    #[arg(long)]
    due: bool,
    /// Only those of the titles that this FIND query finds
    #[arg(long = "find", value_name = "QUERY")]
    q: Option<String>,
    /// The last of the page before, to get the next
    #[arg(long, value_name = "ID")]
    before: Option<u64>,
    /// Up to 1,000; without it, 25
    #[arg(long)]
    limit: Option<usize>,
}

impl From<Filter> for register::Filter {
    fn from(Filter { stage, vendor, fund, due, q, before, limit }: Filter) -> Self {
        Self { stage, vendor, fund, due, q, before, limit }
    }
}

#[derive(Args)]
pub struct VendorDetails {
    /// A short code, such as VAL
    code: String,
    #[arg(long)]
    name: Option<String>,
    /// Whether it is a publisher, and so is asked only about requests that name it
    #[arg(long, num_args = 0..=1, default_missing_value = "true")]
    publisher: Option<bool>,
    #[arg(long)]
    address: Option<String>,
    /// Where letters are mailed
    #[arg(long)]
    email: Option<String>,
    /// Whom letters are for
    #[arg(long)]
    agent: Option<String>,
    /// In percent of the list price
    #[arg(long)]
    discount: Option<String>,
    #[arg(long)]
    terms: Option<String>,
    /// Days from an order to its first reminder; 60 at first
    #[arg(long, value_name = "DAYS")]
    first_reminder: Option<u16>,
    /// Days from each reminder to the next step; 30 at first
    #[arg(long, value_name = "DAYS")]
    second_reminder: Option<u16>,
    /// For each fiscal year from this one on
    #[arg(long, value_name = "AMOUNT")]
    budget: Option<String>,
}

impl From<VendorDetails> for vendors::VendorDetails {
    fn from(
        VendorDetails {
            code,
            name,
            publisher,
            address,
            email,
            agent,
            discount,
            terms,
            first_reminder,
            second_reminder,
            budget,
        }: VendorDetails,
    ) -> Self {
        Self {
            code,
            name,
            publisher,
            address,
            email,
            agent,
            discount,
            terms,
            first_reminder,
            second_reminder,
            budget,
        }
    }
}

#[derive(Args)]
pub struct Step {
    /// For reply: what the vendor says
    #[arg(long, value_enum)]
    answer: Option<Answer>,
    /// For receive and cancel: the items by their places in the request, counted from 1
    #[arg(long = "item", value_name = "PLACE", value_delimiter = ',')]
    places: Vec<usize>,
    /// The day on which it happened, if that was not today
    #[arg(long, value_name = "DATE")]
    on: Option<String>,
    /// Goes past a budget; accepts a suggestion that seems to be a duplicate
    #[arg(long = "override", alias = "force")]
    overrides: bool,
    /// For catalogue
    #[arg(long, value_name = "NAME")]
    location: Option<String>,
    /// For catalogue; without it, that of the record
    #[arg(long, value_name = "NUMBER")]
    call_number: Option<String>,
    /// For catalogue: one for each item; without any, they are made from the accession numbers
    #[arg(long = "barcode", value_name = "BARCODE", value_delimiter = ',')]
    barcodes: Vec<String>,
    #[command(flatten)]
    details: Details,
}

impl From<Step> for acquisitions::Step {
    fn from(Step { answer, places, on, overrides, location, call_number, barcodes, details }: Step) -> Self {
        Self {
            answer: answer.map(Into::into),
            places,
            on,
            overrides,
            location,
            call_number,
            barcodes,
            details: details.into(),
        }
    }
}

#[derive(Args)]
pub struct Details {
    /// Which copies and parts, as in '2c (v. 1-3)'; without it, one copy
    #[arg(long, value_name = "TEXT")]
    items: Option<String>,
    /// The list price of each item, as in '5 USD'
    #[arg(long)]
    price: Option<String>,
    #[arg(long, value_name = "CODE")]
    vendor: Option<String>,
    #[arg(long, value_name = "CODE")]
    fund: Option<String>,
    #[arg(long, value_name = "NAME")]
    requester: Option<String>,
    /// The requester's card, whose account then shows the request
    #[arg(long, value_name = "ID")]
    patron: Option<String>,
    /// The requester's, for the notice of arrival
    #[arg(long, value_name = "ADDRESS")]
    email: Option<String>,
    #[arg(long, value_name = "NAME")]
    department: Option<String>,
    /// The library that it is for
    #[arg(long = "library", id = "branch", value_name = "NAME")]
    library: Option<String>,
    #[arg(long)]
    edition: Option<String>,
    #[arg(long)]
    binding: Option<String>,
    /// Marks it as urgent, and lets it be catalogued before its invoice
    #[arg(long, num_args = 0..=1, default_missing_value = "true")]
    rush: Option<bool>,
    #[arg(long)]
    note: Option<String>,
}

impl From<Details> for intake::Details {
    fn from(
        Details {
            items,
            price,
            vendor,
            fund,
            requester,
            patron,
            email,
            department,
            library,
            edition,
            binding,
            rush,
            note,
        }: Details,
    ) -> Self {
        Self {
            items,
            price,
            vendor,
            fund,
            requester,
            patron,
            email,
            department,
            library,
            edition,
            binding,
            rush,
            note,
        }
    }
}

#[derive(Args)]
pub struct NewRequest {
    /// Several are separated by semicolons
    #[arg(long)]
    author: Option<String>,
    #[arg(long)]
    title: Option<String>,
    #[arg(long)]
    isbn: Option<String>,
    #[arg(long)]
    publisher: Option<String>,
    #[arg(long)]
    year: Option<String>,
    /// Instead of a description: the id of one of the library's records, or of one in copy
    #[arg(long, value_name = "RECORD_ID")]
    record: Option<u64>,
    /// A gift, an exchange or a book on approval is entered when it has come
    #[arg(long, value_enum, default_value_t)]
    kind: RequestKind,
    /// Takes it even if the library seems to have it or to have it on order
    #[arg(long)]
    force: bool,
    #[command(flatten)]
    details: Details,
}

impl From<NewRequest> for intake::NewRequest {
    fn from(
        NewRequest { author, title, isbn, publisher, year, record, kind, force, details }: NewRequest,
    ) -> Self {
        Self {
            author,
            title,
            isbn,
            publisher,
            year,
            record,
            kind: kind.into(),
            force,
            details: details.into(),
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
pub enum RequestKind {
    #[default]
    Purchase,
    Gift,
    Exchange,
    Approval,
    Standing,
}

impl From<RequestKind> for acquisitions::Kind {
    fn from(value: RequestKind) -> Self {
        match value {
            RequestKind::Purchase => Self::Purchase,
            RequestKind::Gift => Self::Gift,
            RequestKind::Exchange => Self::Exchange,
            RequestKind::Approval => Self::Approval,
            RequestKind::Standing => Self::Standing,
        }
    }
}
