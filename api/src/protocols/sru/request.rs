//! Reads and checks the parameters of SRU.

use carrel_query::protocols::Refusal;

use super::super::Call;

const SOAP: &str = "http://schemas.xmlsoap.org/soap/envelope/";
const COMMON: [&str; 7] = [
    "operation",
    "version",
    "stylesheet",
    "recordPacking",
    "recordXMLEscaping",
    "httpAccept",
    "extraRequestData",
];
const OF_SEARCH: [&str; 8] = [
    "query",
    "queryType",
    "startRecord",
    "maximumRecords",
    "recordSchema",
    "sortKeys",
    "resultSetTTL",
    "renderedBy",
];
const OF_SCAN: [&str; 4] = ["scanClause", "queryType", "responsePosition", "maximumTerms"];

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Operation {
    Explain,
    Search,
    Scan,
}

/// By its number in `info:srw/diagnostic/1/`, with details.
pub(super) struct Diagnostic(pub u16, pub String);

/// How the answer is to be written. It is known even of a request that is wrong.
#[derive(Clone, Copy)]
pub(super) struct Manner {
    pub(crate) operation: Operation,
    pub version: &'static str,
    /// Whether records are sent as text, and not as XML.
    pub(crate) is_escaped: bool,
    pub(crate) is_soap: bool,
}

impl From<Refusal> for Diagnostic {
    fn from(refusal: Refusal) -> Diagnostic {
        Diagnostic(refusal.problem.sru, refusal.detail)
    }
}

/// Takes the elements of a SOAP request as parameters. YAZ's clients send SOAP unless told otherwise.
pub(super) fn open_envelope(call: &mut Call) -> Option<()> {
    let document = roxmltree::Document::parse(std::str::from_utf8(call.envelope.as_ref()?).ok()?).ok()?;
    let request = document
        .root_element()
        .children()
        .find(|node| node.has_tag_name((SOAP, "Body")))?
        .first_element_child()?;
    call.parameters
        .push(("operation".to_owned(), request.tag_name().name().strip_suffix("Request")?.to_owned()));
    for element in request.children().filter(roxmltree::Node::is_element) {
        let name = element.tag_name().name().replace("pQuery", "x-pquery").replace("pScan", "x-pScan");
        call.parameters.push((name, element.text().unwrap_or_default().to_owned()));
    }
    Some(())
}

impl Manner {
    pub(super) fn of(call: &Call) -> Manner {
        let has = |names: [&str; 2]| names.iter().any(|name| call.text(name).is_some());
        let operation = match call.text("operation") {
            Some("searchRetrieve") => Operation::Search,
            Some("scan") => Operation::Scan,
            None if has(["query", "x-pquery"]) => Operation::Search,
            None if has(["scanClause", "x-pScanClause"]) => Operation::Scan,
            _ => Operation::Explain,
        };
        let version = match call.text("version") {
            Some("1.1") => "1.1",
            Some(other) if other.starts_with(['0', '1']) => "1.2",
            // Only the versions before 2.0 name the operation.
            None if call.text("operation").is_some() => "1.2",
            _ => "2.0",
        };
        let is_escaped =
            ["recordPacking", "recordXMLEscaping"].iter().any(|name| call.text(name) == Some("string"));
        Manner { operation, version, is_escaped, is_soap: call.envelope.is_some() }
    }

    pub(crate) fn is_second(self) -> bool {
        self.version == "2.0"
    }

    pub(crate) fn soap_namespace(self) -> Option<&'static str> {
        self.is_soap.then_some(SOAP)
    }

    pub(super) fn check(self, call: &Call) -> Result<(), Diagnostic> {
        let own: &[&str] = match self.operation {
            Operation::Explain => &[],
            Operation::Search => &OF_SEARCH,
            Operation::Scan => &OF_SCAN,
        };
        if call.text("version").is_some_and(|version| version != self.version) {
            return Err(Diagnostic(5, "2.0".to_owned()));
        }
        if let Some(other) =
            call.text("operation").filter(|&name| self.operation == Operation::Explain && name != "explain")
        {
            return Err(Diagnostic(4, other.to_owned()));
        }
        for (place, (name, value)) in
            call.parameters.iter().enumerate().filter(|(_, (_, value))| !value.is_empty())
        {
            let number = match (name.as_str(), value.as_str()) {
                ("recordXPath", _) => 72,
                ("stylesheet", _) => 110,
                ("recordPacking", "packed" | "unpacked") if self.is_second() => continue,
                ("recordPacking" | "recordXMLEscaping", packing) if !["xml", "string"].contains(&packing) => {
                    71
                }
                ("queryType", language) if !["cql", "pqf", "searchTerms"].contains(&language) => 11,
                (extension, _) if extension.starts_with("x-") => continue,
                (name, _) if !COMMON.contains(&name) && !own.contains(&name) => 8,
                _ if call.parameters[..place].iter().any(|(earlier, _)| earlier == name) => 6,
                _ => continue,
            };
            return Err(Diagnostic(number, if matches!(number, 11 | 71) { value } else { name }.clone()));
        }
        Ok(())
    }
}

impl Call {
    /// One that is too large to be read counts as the largest.
    pub(super) fn whole_number(&self, name: &str, usual: usize) -> Result<usize, Diagnostic> {
        match self.text(name).map(str::trim).filter(|text| !text.is_empty()) {
            None => Ok(usual),
            Some(text) if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                Ok(text.parse().unwrap_or(usize::MAX))
            }
            Some(_) => Err(Diagnostic(6, name.to_owned())),
        }
    }
}

impl Diagnostic {
    pub(super) fn message(&self) -> &'static str {
        match self.0 {
            2 => "System temporarily unavailable",
            3 => "Authentication error",
            4 => "Unsupported operation",
            5 => "Unsupported version",
            6 => "Unsupported parameter value",
            7 => "Mandatory parameter not supplied",
            8 => "Unsupported parameter",
            10 => "Query syntax error",
            11 => "Unsupported query type",
            12 => "Too many characters in query",
            13 => "Invalid or unsupported use of parentheses",
            14 => "Invalid or unsupported use of quotes",
            15 => "Unsupported context set",
            16 => "Unsupported index",
            19 => "Unsupported relation",
            20 => "Unsupported relation modifier",
            22 => "Unsupported combination of relation and index",
            26 => "Non special character escaped in term",
            27 => "Empty term unsupported",
            28 => "Masking character not supported",
            29 => "Masked words too short",
            30 => "Too many masking characters in term",
            32 => "Anchoring character in unsupported position",
            36 => "Term in invalid format for index or relation",
            38 => "Too many boolean operators in query",
            39 => "Proximity not supported",
            46 => "Unsupported boolean modifier",
            48 => "Query feature unsupported",
            50 => "Result sets not supported",
            61 => "First record position out of range",
            65 => "Record does not exist",
            66 => "Unknown schema for retrieval",
            71 => "Unsupported record packing",
            72 => "XPath retrieval unsupported",
            82 => "Unsupported sort sequence",
            84 => "Too many sort keys to sort",
            88 => "Unsupported path for sort",
            91 => "Unsupported case",
            92 => "Unsupported missing value action",
            110 => "Stylesheets not supported",
            120 => "Response position out of range",
            121 => "Too many terms requested",
            235 => "Database does not exist",
            _ => "General system error",
        }
    }
}
