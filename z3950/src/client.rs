//! Asks another server for MARC records.

use std::io::{self, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use crate::ber::{EXTERNAL, Element, OID, Writer, message_length};
use crate::records::MARC21;
use crate::rpn::{BIB1, Rpn};
use crate::{Charset, CloseReason, Diagnostic, Init, Malformed, Options, Response};

const MESSAGE_SIZE: usize = 4 << 20;
/// Servers are not strict about the size that was agreed on.
const MAX_MESSAGE_BYTES: usize = 4 * MESSAGE_SIZE;
/// The one name that every server must know.
const SET: &str = "default";

/// Why another server gave no records.
#[derive(Debug, thiserror::Error)]
pub enum ClientError {
    /// The connection failed.
    #[error(transparent)]
    Io(#[from] io::Error),
    /// Its answer is not valid BER.
    #[error("its answer cannot be read: {0}")]
    Malformed(#[from] Malformed),
    /// It refused the Init.
    #[error("it turns us away; check the username and password")]
    TurnedAway,
    /// The connection can be used further.
    #[error("it answers with {0}")]
    Refused(Diagnostic),
}

type Result<T> = std::result::Result<T, ClientError>;

/// A session with another server.
pub struct Client {
    stream: TcpStream,
    /// For each answer, whole.
    timeout: Duration,
    /// What has come and has not been read yet.
    received: Vec<u8>,
}

impl Client {
    /// Connects and sends the Init. The credentials are a user and a password.
    pub fn connect(
        address: &str,
        credentials: Option<(String, String)>,
        timeout: Duration,
    ) -> Result<Client> {
        let mut stream = Err(io::Error::new(io::ErrorKind::NotFound, "its name has no address"));
        for address in address.to_socket_addrs()? {
            stream = stream.or_else(|_| TcpStream::connect_timeout(&address, timeout));
        }
        let mut client = Client { stream: stream?, timeout, received: Vec::new() };
        client.stream.set_write_timeout(Some(timeout))?;
        let init = Init {
            versions: 0b111,
            options: Options::SEARCH_AND_PRESENT | Options::NEGOTIATION,
            message_size: MESSAGE_SIZE,
            record_size: MESSAGE_SIZE,
            credentials,
            charset: Some(Charset::Utf8),
        };
        let answer = client.ask(20, |writer| init.write_request(writer))?;
        if Element::parse(&answer)?.get(12)?.boolean() { Ok(client) } else { Err(ClientError::TurnedAway) }
    }

    /// The count, and up to `limit` records as they were sent.
    pub fn search(&mut self, database: &str, query: &Rpn, limit: usize) -> Result<(usize, Vec<Vec<u8>>)> {
        let answer = self.ask(22, |writer| {
            // These bounds ask for no records with the count, which not every server can send.
            [(13, 0), (14, 1), (15, 0)].into_iter().for_each(|(tag, bound)| writer.integer(tag, bound));
            writer.boolean(16, true);
            writer.bytes(17, SET);
            writer.nest(18, |writer| database.split('+').for_each(|name| writer.bytes(105, name)));
            writer.nest(21, |writer| {
                writer.nest(1, |writer| {
                    writer.oid(OID, BIB1);
                    query.write(writer);
                });
            });
        })?;
        let answer = Element::parse(&answer)?;
        if !answer.get(22)?.boolean() {
            return Err(ClientError::Refused(refusal(&answer)?.unwrap_or(crate::Condition(100).with(""))));
        }
        let total = usize::try_from(answer.get(23)?.integer()?).unwrap_or(0);
        Ok((total, self.present(total.min(limit))?))
    }

    /// A server may send fewer than it is asked for, and diagnostics in the place of some.
    fn present(&mut self, count: usize) -> Result<Vec<Vec<u8>>> {
        let (mut records, mut passed, mut trouble) = (Vec::new(), 0, None);
        while passed < count {
            let answer = self.ask(24, |writer| {
                writer.bytes(31, SET);
                writer.integer(30, passed + 1);
                writer.integer(29, count - passed);
                writer.nest(19, |writer| writer.bytes(0, "F"));
                writer.oid(104, MARC21);
            })?;
            let answer = Element::parse(&answer)?;
            trouble = refusal(&answer)?.or(trouble);
            let sent = answer.find(28).map_or(&[][..], |list| &list.children);
            for one in sent.iter().take(count - passed) {
                let octets = one.at(&[1, 1]).and_then(|record| record.find(EXTERNAL)?.find(1));
                records.extend(octets.map(|octets| octets.bytes().into_owned()));
                let surrogate = one.at(&[1, 2]).map(|surrogate| Diagnostic::read(surrogate.child(0)?));
                trouble = surrogate.transpose()?.or(trouble);
            }
            passed += if sent.is_empty() { count } else { sent.len() };
        }
        match trouble {
            Some(diagnostic) if records.is_empty() => Err(ClientError::Refused(diagnostic)),
            _ => Ok(records),
        }
    }

    /// The tag of each answer is one above that of its request.
    fn ask(&mut self, tag: u32, fill: impl FnOnce(&mut Writer)) -> Result<Vec<u8>> {
        let mut writer = Writer::default();
        writer.nest(tag, fill);
        self.stream.write_all(&writer.0)?;
        let answer = self.receive()?;
        match Element::parse(&answer)?.context() {
            Some(48) => Err(closed().into()),
            Some(own) if own == tag + 1 => Ok(answer),
            _ => Err(Malformed("it is the answer to another request").into()),
        }
    }

    fn receive(&mut self) -> Result<Vec<u8>> {
        let (deadline, mut chunk) = (Instant::now() + self.timeout, vec![0; 1 << 16]);
        loop {
            if let Some(length) = message_length(&self.received, MAX_MESSAGE_BYTES)? {
                return Ok(self.received.drain(..length).collect());
            }
            let left = deadline.checked_duration_since(Instant::now()).filter(|left| !left.is_zero());
            self.stream.set_read_timeout(Some(left.ok_or(io::Error::from(io::ErrorKind::TimedOut))?))?;
            match self.stream.read(&mut chunk) {
                Ok(0) => return Err(closed().into()),
                Ok(length) => self.received.extend_from_slice(&chunk[..length]),
                Err(error)
                    if matches!(error.kind(), io::ErrorKind::WouldBlock | io::ErrorKind::Interrupted) => {}
                Err(error) => return Err(error.into()),
            }
        }
    }
}

impl Drop for Client {
    fn drop(&mut self) {
        // A courtesy, which a server that has gone does not need.
        let _ = self.stream.write_all(&Response::Close(CloseReason::Finished, String::new()).to_bytes(None));
    }
}

fn closed() -> io::Error {
    io::Error::new(io::ErrorKind::ConnectionAborted, "it closed the connection")
}

fn refusal(answer: &Element<'_>) -> Result<Option<Diagnostic>> {
    let first = answer.find(130).or_else(|| answer.find(205)?.children.first());
    Ok(first.map(Diagnostic::read).transpose()?)
}
