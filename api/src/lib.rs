//! The web pages, the JSON API and the library protocols. All but `staff` is for patrons.

mod address;
mod appearance;
mod background;
mod caching;
mod components;
mod connection_limit;
mod credentials;
mod download;
mod failure;
mod json;
mod listener;
mod operating;
mod pages;
mod protocols;
mod rate_limiter;
mod request_context;
mod routes;
mod sign_in_limits;
mod staff;
mod state;
mod workers;

use std::io;
use std::net::TcpListener;
use std::path::Path;
use std::sync::Arc;
use std::time::Duration;

use axum::extract::{DefaultBodyLimit, Request, State};
use axum::http::{HeaderValue, StatusCode, header};
use axum::middleware::{self, Next};
use axum::response::{IntoResponse, Response};
use carrel_config::Settings;
use carrel_indexer::IndexRefresher;
use carrel_indexer::PeriodicTask;
use carrel_services::Clock;
use carrel_services::{accounts, links};
use carrel_store::Store;
use tokio::runtime::Runtime;
use tokio::sync::oneshot;
use tokio::task::JoinHandle;

use appearance::LatestAppearance;
use failure::Failure;
use listener::{BoundedListener, Peer};
use routes::Routes;
pub use routes::public_paths;
pub use staff::{StaffRoute, staff_routes};
use state::App;

const MAX_ADDRESS_BYTES: usize = 16 << 10;
const TIME_TO_FINISH: Duration = Duration::from_secs(30);
const STORE_CACHE_BYTES: usize = 48 << 20;
const MAX_BODY_BYTES: usize = 64 << 10;

/// Answers until it is dropped. That waits for running searches, so the folder is then left alone.
pub struct Server {
    runtime: Runtime,
    app: App,
    serving: JoinHandle<io::Result<()>>,
    stop: oneshot::Sender<()>,
    _chores: [PeriodicTask; 9],
    _refresher: IndexRefresher,
}

impl Server {
    /// The folder must hold a store.
    pub fn start(
        listener: TcpListener,
        folder: &Path,
        settings: Settings,
        clock: Clock,
    ) -> carrel_services::Result<Server> {
        let store = Store::open(folder)?;
        store.sql().limit_all_caches(STORE_CACHE_BYTES)?;
        links::save_served_at(&store, &format!("http://{}", listener.local_addr()?))?;
        Settings::keep_last_good(folder);
        let mail = background::mail(folder, clock);
        let app = App::new(
            folder,
            LatestAppearance::new(folder, settings.clone()),
            settings,
            clock,
            mail.trigger(),
        );
        if accounts::list(&store)?.is_empty() {
            *state::locked(&app.setup_key) = Some(carrel_services::secret()?);
        }
        let chores = [
            mail,
            background::daily_searches(folder, clock),
            background::old_lists(folder, clock),
            background::search_counts(app.clone()),
            background::weekly(folder, clock),
            background::daily(folder, clock),
            background::backups(folder, clock),
            background::settings(app.clone(), Store::open(folder)?),
            background::erasure(store),
        ];
        let routes = Routes::public()
            .into_router()
            .merge(staff::routes(&app))
            .fallback(pages::not_found)
            .layer(middleware::from_fn_with_state(app.clone(), request_context::provide))
            .layer(DefaultBodyLimit::max(MAX_BODY_BYTES))
            .layer(middleware::from_fn_with_state(app.clone(), rate_limiter::request_limiter))
            .layer(middleware::from_fn_with_state(app.clone(), guard))
            .layer(middleware::from_fn(caching::validate))
            .layer(caching::compression())
            .layer(middleware::from_fn_with_state(app.clone(), operating::observe))
            .with_state(app.clone())
            .into_make_service_with_connect_info::<Peer>();
        listener.set_nonblocking(true)?;
        let runtime = Runtime::new()?;
        let refresher = IndexRefresher::start(Arc::clone(&app.index), folder.to_owned(), |fault| {
            tracing::error!("{fault}")
        })?;
        let (stop, stopped) = oneshot::channel();
        let serving = runtime.spawn(async {
            let listener = BoundedListener::new(tokio::net::TcpListener::from_std(listener)?);
            axum::serve(listener, routes).with_graceful_shutdown(async { drop(stopped.await) }).await
        });
        Ok(Server { runtime, app, serving, stop, _chores: chores, _refresher: refresher })
    }

    /// Where the first account is made, without the leading slash; `None` if the library has accounts.
    pub fn setup_path(&self) -> Option<String> {
        state::locked(&self.app.setup_key).as_ref().map(|key| format!("staff/setup?key={key}"))
    }

    /// Serves Z39.50 on this listener too.
    pub fn answer_z3950(&self, listener: TcpListener) -> io::Result<()> {
        listener.set_nonblocking(true)?;
        let _context = self.runtime.enter();
        tokio::spawn(protocols::z3950::serve(self.app.clone(), tokio::net::TcpListener::from_std(listener)?));
        Ok(())
    }

    /// Takes no more connections, and waits a while for the requests that have begun.
    pub fn stop(self) -> io::Result<()> {
        tracing::info!("stopping");
        drop(self.stop);
        let outcome =
            self.runtime.block_on(async { tokio::time::timeout(TIME_TO_FINISH, self.serving).await });
        background::store_search_counts(&self.app);
        outcome.map_or(Ok(()), |outcome| outcome?)
    }
}

async fn guard(State(app): State<App>, request: Request, next: Next) -> Response {
    let is_private = [
        "/alerts/",
        "/account",
        "/lists",
        "/api/lists",
        "/language",
        "/api/account",
        "/requests/",
        "/suggest",
        "/api/requests",
        "/api/standing",
        "/staff",
        "/api/staff",
        "/sru/",
        "/oai/",
    ]
    .iter()
    .any(|start| request.uri().path().starts_with(start));
    let mut response = match request.uri().path_and_query().map_or(0, |address| address.as_str().len()) {
        ..=MAX_ADDRESS_BYTES => next.run(request).await,
        _ => Failure::new(StatusCode::URI_TOO_LONG, "an address may be 16 KB long at most").into_response(),
    };
    response
        .headers_mut()
        .insert(header::CONTENT_SECURITY_POLICY, app.appearance.get().content_security_policy.clone());
    for (name, value) in [
        (header::X_CONTENT_TYPE_OPTIONS, "nosniff"),
        // What a patron searched for is no business of the sites that records link to.
        (header::REFERRER_POLICY, "same-origin"),
    ] {
        response.headers_mut().insert(name, HeaderValue::from_static(value));
    }
    if is_private {
        response.headers_mut().insert(header::CACHE_CONTROL, HeaderValue::from_static("no-store"));
        response.headers_mut().insert("x-robots-tag", HeaderValue::from_static("noindex"));
    }
    response
}
