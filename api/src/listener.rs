//! Bounds the number of HTTP connections, and how long one may be silent.

use std::io;
use std::mem::MaybeUninit;
use std::net::SocketAddr;
use std::pin::Pin;
use std::sync::{Arc, Mutex, Weak};
use std::task::{Context, Poll};
use std::time::Duration;

use axum::extract::connect_info::Connected;
use axum::serve::{IncomingStream, Listener};
use socket2::SockRef;
use tokio::io::{AsyncRead, AsyncWrite, ReadBuf};
use tokio::net::{TcpListener, TcpStream};
use tokio::sync::{OwnedSemaphorePermit, Semaphore};
use tokio::time::{Instant, Sleep, sleep};

use crate::connection_limit::{Admission, ConnectionLimit};
use crate::rate_limiter::Client;
use crate::state::locked;

const MOST_CONNECTIONS: usize = 4_096;
/// Longer than any request may take, since a connection is silent while it waits for its answer.
const LONGEST_SILENCE: Duration = Duration::from_secs(180);

pub(crate) struct BoundedListener {
    listener: TcpListener,
    places: Arc<Semaphore>,
    shares: Arc<ConnectionLimit>,
}

pub(crate) struct Connection {
    stream: Arc<Mutex<TcpStream>>,
    silence: Pin<Box<Sleep>>,
    _place: Option<OwnedSemaphorePermit>,
    _admission: Admission,
}

/// The other end of a connection.
#[derive(Clone)]
pub(crate) struct Peer {
    pub(crate) address: SocketAddr,
    stream: Weak<Mutex<TcpStream>>,
}

impl Connected<IncomingStream<'_, BoundedListener>> for Peer {
    fn connect_info(incoming: IncomingStream<'_, BoundedListener>) -> Peer {
        Peer { address: *incoming.remote_addr(), stream: Arc::downgrade(&incoming.io().stream) }
    }
}

impl Peer {
    pub(crate) fn has_left(&self) -> bool {
        self.stream.upgrade().is_none_or(|stream| has_closed(SockRef::from(&*locked(&stream))))
    }
}

/// The socket must not block.
pub(crate) fn has_closed(socket: SockRef<'_>) -> bool {
    let peeked = socket.peek(&mut [MaybeUninit::uninit()]);
    peeked.map_or_else(|error| error.kind() != io::ErrorKind::WouldBlock, |length| length == 0)
}

impl BoundedListener {
    pub(crate) fn new(listener: TcpListener) -> BoundedListener {
        BoundedListener {
            listener,
            places: Arc::new(Semaphore::new(MOST_CONNECTIONS)),
            shares: ConnectionLimit::new(MOST_CONNECTIONS),
        }
    }
}

impl Listener for BoundedListener {
    type Io = Connection;
    type Addr = SocketAddr;

    async fn accept(&mut self) -> (Connection, SocketAddr) {
        let place = Arc::clone(&self.places).acquire_owned().await.ok();
        loop {
            let (stream, peer) = Listener::accept(&mut self.listener).await;
            if let Some(admission) = self.shares.admit(Client::at(peer.ip())) {
                // A compressed answer is written in parts, and the last must not wait. Failing that, it only comes later.
                let _ = stream.set_nodelay(true);
                let (stream, silence) = (Arc::new(Mutex::new(stream)), Box::pin(sleep(LONGEST_SILENCE)));
                return (Connection { stream, silence, _place: place, _admission: admission }, peer);
            }
        }
    }

    fn local_addr(&self) -> io::Result<SocketAddr> {
        self.listener.local_addr()
    }
}

impl Connection {
    fn watch<T>(&mut self, context: &mut Context<'_>, step: Poll<io::Result<T>>) -> Poll<io::Result<T>> {
        if step.is_pending() {
            return self.silence.as_mut().poll(context).map(|()| Err(io::ErrorKind::TimedOut.into()));
        }
        self.silence.as_mut().reset(Instant::now() + LONGEST_SILENCE);
        step
    }
}

impl AsyncRead for Connection {
    fn poll_read(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        buffer: &mut ReadBuf<'_>,
    ) -> Poll<io::Result<()>> {
        let step = Pin::new(&mut *locked(&self.stream)).poll_read(context, buffer);
        self.watch(context, step)
    }
}

impl AsyncWrite for Connection {
    fn poll_write(self: Pin<&mut Self>, context: &mut Context<'_>, bytes: &[u8]) -> Poll<io::Result<usize>> {
        self.poll_write_vectored(context, &[io::IoSlice::new(bytes)])
    }

    fn poll_write_vectored(
        mut self: Pin<&mut Self>,
        context: &mut Context<'_>,
        parts: &[io::IoSlice<'_>],
    ) -> Poll<io::Result<usize>> {
        let step = Pin::new(&mut *locked(&self.stream)).poll_write_vectored(context, parts);
        self.watch(context, step)
    }

    fn is_write_vectored(&self) -> bool {
        true
    }

    fn poll_flush(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *locked(&self.stream)).poll_flush(context)
    }

    fn poll_shutdown(self: Pin<&mut Self>, context: &mut Context<'_>) -> Poll<io::Result<()>> {
        Pin::new(&mut *locked(&self.stream)).poll_shutdown(context)
    }
}
