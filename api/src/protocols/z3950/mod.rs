//! The Z39.50 server: its connections, and the messages on them.

mod retrieval;
mod session;
mod sets;

use std::io;
use std::rc::Rc;
use std::thread;
use std::time::Duration;

use axum::serve::Listener;
use carrel_z3950::{CloseReason, Malformed, Message, Response, message_length};
use tokio::io::{AsyncReadExt, AsyncWriteExt};
use tokio::net::{TcpListener, TcpStream};
use tokio::time::timeout;

use crate::connection_limit::ConnectionLimit;
use crate::listener::has_closed;
use crate::rate_limiter::Client;
use crate::state::App;
use session::Session;

const MAX_REQUEST_BYTES: usize = 256 << 10;
/// A client that means to search says so at once.
const WAIT_FOR_INIT: Duration = Duration::from_secs(30);
const WAIT_FOR_GOODBYE: Duration = Duration::from_secs(1);

pub(crate) async fn serve(app: App, mut listener: TcpListener) {
    let limit = ConnectionLimit::new(app.settings.z3950.connections.into());
    loop {
        let (mut stream, peer) = Listener::accept(&mut listener).await;
        let (app, client) = (app.clone(), Client::at(peer.ip()));
        // A connection that fails ends, and there is nobody left to tell.
        match limit.admit(client) {
            Some(admission) => drop(stream.into_std().and_then(|stream| {
                thread::Builder::new().spawn(move || attend(&app, stream, client).map(|()| drop(admission)))
            })),
            None => drop(tokio::spawn(async move {
                close(&mut stream, CloseReason::Resources, "there are too many connections").await
            })),
        }
    }
}

/// Each connection has a thread, and searches on it: handing a search to another thread would take a third of its time.
fn attend(app: &App, stream: std::net::TcpStream, client: Client) -> io::Result<()> {
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    let watched = stream.try_clone()?;
    let session = Session::new(app.clone(), client, Rc::new(move || has_closed((&watched).into())));
    runtime.block_on(async { converse(app, &mut TcpStream::from_std(stream)?, session).await })
}

async fn converse(app: &App, stream: &mut TcpStream, mut session: Session) -> io::Result<()> {
    stream.set_nodelay(true)?;
    let idle = Duration::from_secs(app.settings.z3950.idle_seconds.into());
    let (mut received, mut wait) = (Vec::new(), WAIT_FOR_INIT.min(idle));
    loop {
        let Message { reference, request } = match timeout(wait, receive(stream, &mut received)).await {
            Ok(Ok(Ok(message))) => message,
            Ok(Ok(Err(Malformed(cause)))) => return close(stream, CloseReason::ProtocolError, cause).await,
            Ok(Err(error)) => return Err(error),
            Err(_) => return close(stream, CloseReason::LackOfActivity, "").await,
        };
        let Some(response) = session.answer(request).await else { continue };
        timeout(idle, stream.write_all(&response.to_bytes(reference.as_deref()))).await??;
        if matches!(response, Response::Close(..)) {
            return hang_up(stream).await;
        }
        wait = idle;
    }
}

/// `received` keeps what has come of the next message.
async fn receive(stream: &mut TcpStream, received: &mut Vec<u8>) -> io::Result<Result<Message, Malformed>> {
    loop {
        match message_length(received, MAX_REQUEST_BYTES) {
            Ok(Some(length)) => return Ok(Message::read(received.drain(..length).as_slice())),
            Ok(None) => received.reserve(4_096),
            Err(malformed) => return Ok(Err(malformed)),
        }
        if stream.read_buf(received).await? == 0 {
            return Err(io::ErrorKind::UnexpectedEof.into());
        }
    }
}

async fn close(stream: &mut TcpStream, reason: CloseReason, cause: &str) -> io::Result<()> {
    timeout(WAIT_FOR_GOODBYE, stream.write_all(&Response::Close(reason, cause.to_owned()).to_bytes(None)))
        .await??;
    hang_up(stream).await
}

/// Closing with bytes unread would reset the connection, and the client might lose the last message.
async fn hang_up(stream: &mut TcpStream) -> io::Result<()> {
    stream.shutdown().await?;
    timeout(WAIT_FOR_GOODBYE, tokio::io::copy(stream, &mut tokio::io::sink())).await?.map(drop)
}
