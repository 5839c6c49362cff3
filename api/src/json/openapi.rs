//! Completes the OpenAPI document that the routes make.

use utoipa::openapi::{OpenApi, RefOr};

/// OpenAPI requires a description of every response. Most need only what their status says.
pub(super) fn with_described_responses(mut document: OpenApi) -> OpenApi {
    let paths = document.paths.paths.values_mut();
    let operations = paths.flat_map(|path| [&mut path.get, &mut path.post, &mut path.put, &mut path.delete]);
    for (status, response) in operations.flatten().flat_map(|operation| &mut operation.responses.responses) {
        if let RefOr::T(response) = response
            && response.description.is_empty()
        {
            response.description = usual_description(status).to_owned();
        }
    }
    document
}

fn usual_description(status: &str) -> &'static str {
    match status {
        "201" => "It has been made.",
        "204" => "It is done.",
        "404" => "There is no such thing; `error` names it.",
        "409" => "It conflicts with what is stored; nothing was changed.",
        "429" => "The client has reached a rate limit.",
        _ if status.starts_with('2') => "The answer.",
        _ => "It was refused; `error` says why.",
    }
}
