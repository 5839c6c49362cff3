//! The staff API.

mod acquisitions;
mod cataloguing;
mod circulation;
mod matching;
mod patrons_pages;
mod records;
mod standing;

use axum::Json;
use axum::extract::rejection::JsonRejection;
use axum::http::Method;
use carrel_query::Catalogue;
use carrel_services::Actor;
use carrel_services::accounts::{Account, Role};
use carrel_store::Stamp;
use utoipa::OpenApi;
use utoipa::openapi::security::{Http, HttpAuthScheme, SecurityRequirement, SecurityScheme};

use super::{StaffRoute, Visit, route};
use crate::Failure;
use crate::address::Address;

type Answer<T> = Result<Json<T>, Failure>;
type Body<T> = Result<Json<T>, JsonRejection>;

#[derive(OpenApi)]
#[openapi(paths(
    me,
    cataloguing::search,
    cataloguing::suggest,
    cataloguing::preview_change,
    cataloguing::apply_change,
    cataloguing::change_item,
    cataloguing::work,
    matching::find,
    matching::candidates,
    matching::duplicates,
    matching::take,
    matching::merge,
    records::show,
    records::create,
    records::replace,
    records::set_hidden,
    records::history,
    records::restore,
    records::add_items,
    records::remove_item,
    records::headings,
    records::undo,
    records::conflicts,
    records::resolve,
    patrons_pages::searches,
    patrons_pages::clear_searches,
    patrons_pages::put_logo,
    patrons_pages::remove_logo,
    patrons_pages::put_cover,
    patrons_pages::remove_cover,
    standing::list,
    standing::add,
    standing::remove,
    standing::run,
))]
pub(crate) struct Description;

impl Description {
    /// With the token that each route needs.
    pub(crate) fn secured() -> utoipa::openapi::OpenApi {
        let mut description = Description::openapi()
            .merge_from(acquisitions::Description::openapi())
            .merge_from(circulation::Description::openapi());
        let components = description.components.get_or_insert_default();
        components.add_security_scheme("token", SecurityScheme::Http(Http::new(HttpAuthScheme::Bearer)));
        for path in description.paths.paths.values_mut() {
            for operation in
                [&mut path.get, &mut path.post, &mut path.put, &mut path.delete].into_iter().flatten()
            {
                operation.security = Some(vec![SecurityRequirement::new("token", [""; 0])]);
                operation.operation_id = operation.operation_id.take().map(|id| format!("staff_{id}"));
            }
        }
        description
    }
}

pub(super) fn routes() -> Vec<StaffRoute> {
    use Method as M;
    let for_administrators = |route: StaffRoute| StaffRoute { role: Some(Role::Administrator), ..route };
    let own = [
        StaffRoute { role: None, ..route(M::GET, "/api/staff/me", me) },
        route(M::GET, "/api/staff/find", matching::find),
        route(M::GET, "/api/staff/search", cataloguing::search),
        route(M::POST, "/api/staff/suggest-subjects", cataloguing::suggest),
        route(M::POST, "/api/staff/change/preview", cataloguing::preview_change),
        route(M::POST, "/api/staff/change", cataloguing::apply_change),
        route(M::PUT, "/api/staff/records/{id}/items", cataloguing::change_item),
        route(M::GET, "/api/staff/work", cataloguing::work),
        route(M::POST, "/api/staff/match", matching::candidates),
        route(M::GET, "/api/staff/duplicates", matching::duplicates),
        route(M::POST, "/api/staff/take", matching::take),
        route(M::POST, "/api/staff/merge", matching::merge),
        route(M::POST, "/api/staff/records", records::create),
        route(M::GET, "/api/staff/records/{id}", records::show),
        route(M::PUT, "/api/staff/records/{id}", records::replace),
        route(M::PUT, "/api/staff/records/{id}/hidden", records::set_hidden),
        route(M::GET, "/api/staff/records/{id}/history", records::history),
        route(M::POST, "/api/staff/records/{id}/restore/{sequence}", records::restore),
        route(M::POST, "/api/staff/records/{id}/items", records::add_items),
        route(M::DELETE, "/api/staff/items/{id}", records::remove_item),
        route(M::GET, "/api/staff/headings", records::headings),
        route(M::POST, "/api/staff/undo/{id}", records::undo),
        route(M::GET, "/api/staff/conflicts", records::conflicts),
        route(M::POST, "/api/staff/conflicts/{id}", records::resolve),
        for_administrators(route(M::GET, "/api/staff/searches", patrons_pages::searches)),
        for_administrators(route(M::DELETE, "/api/staff/searches", patrons_pages::clear_searches)),
        for_administrators(route(M::PUT, "/api/staff/logo", patrons_pages::put_logo)),
        for_administrators(route(M::DELETE, "/api/staff/logo", patrons_pages::remove_logo)),
        route(M::PUT, "/api/staff/records/{id}/cover", patrons_pages::put_cover),
        route(M::DELETE, "/api/staff/records/{id}/cover", patrons_pages::remove_cover),
        route(M::GET, "/api/staff/standing", standing::list),
        route(M::POST, "/api/staff/standing", standing::add),
        route(M::DELETE, "/api/staff/standing/{id}", standing::remove),
        for_administrators(route(M::POST, "/api/staff/standing/run", standing::run)),
    ];
    own.into_iter().chain(acquisitions::routes()).chain(circulation::routes()).collect()
}

/// Whose token this is.
#[utoipa::path(get, path = "/api/staff/me", responses((status = 200, body = Account), (status = "4XX", body = Failure)))]
async fn me(visit: Visit) -> Json<Account> {
    Json(visit.member.account)
}

impl Visit {
    /// For work that may put mail in the outbox.
    async fn perform<T: Send + 'static>(
        self,
        job: impl FnOnce(&Catalogue, &Address, &Actor) -> Result<T, Failure> + Send + 'static,
    ) -> Answer<T> {
        self.answer(|catalogue, visit, _| {
            job(catalogue, &visit.address, &visit.actor()).inspect(|_| visit.app.mail.fire())
        })
        .await
    }

    async fn answer<T: Send + 'static>(
        self,
        job: impl FnOnce(&Catalogue, &Visit, &Stamp) -> Result<T, Failure> + Send + 'static,
    ) -> Answer<T> {
        self.app.clone().work_for_staff(move |catalogue| job(catalogue, &self, &self.stamp()).map(Json)).await
    }
}
