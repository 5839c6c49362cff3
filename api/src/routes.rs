//! The routes that need no staff sign-in, in a table that can be read. A test walks it for private data.

use axum::Router;
use axum::routing::MethodRouter;

use crate::state::App;
use crate::{json, operating, pages, protocols, staff};

#[derive(Default)]
pub(crate) struct Routes(Vec<(&'static str, MethodRouter<App>)>);

impl Routes {
    pub(crate) fn public() -> Routes {
        let parts =
            [pages::routes(), json::routes(), protocols::routes(), staff::open_routes(), operating::routes()];
        parts.into_iter().fold(Routes::default(), Routes::merge)
    }

    pub(crate) fn route(mut self, path: &'static str, handler: MethodRouter<App>) -> Routes {
        self.0.push((path, handler));
        self
    }

    pub(crate) fn merge(mut self, others: Routes) -> Routes {
        self.0.extend(others.0);
        self
    }

    pub(crate) fn into_router(self) -> Router<App> {
        self.0.into_iter().fold(Router::new(), |router, (path, handler)| router.route(path, handler))
    }
}

/// The path of each, so that a test can try them all.
pub fn public_paths() -> Vec<&'static str> {
    Routes::public().0.into_iter().map(|(path, _)| path).collect()
}
