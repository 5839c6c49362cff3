//! Who is let in.

use carrel_services::accounts::Role;

use crate::support::server::{Server, form};
use crate::support::staff_client::PASSWORD;
use crate::support::{Library, titled};

#[test]
fn every_staff_route_refuses_a_stranger_the_wrong_role_and_a_forged_form() {
    let server = Server::with(&[titled("a", "Tides")]);
    let clerks = Role::ALL.map(|role| (role, server.clerk(role.name(), role.name())));
    let (routes, before) = (carrel_api::staff_routes(), server.library.export("mrk"));
    let described = server.json("/api/openapi.json")["paths"].clone();
    for route in &routes {
        let (method, is_api) = (route.method.as_str(), route.path.starts_with("/api/"));
        let path = route
            .path
            .replace("{id}", "1")
            .replace("{sequence}", "1")
            .replace("{step}", "order")
            .replace("{kind}", "query");
        let send = |headers: &[(&str, &str)], token: &str| {
            server.send_with(method, &path, headers, form(&[("token", token)]).as_bytes())
        };
        let [.., (_, administrator)] = &clerks;
        let (secret, token) = (administrator.cookie.split_once('=').unwrap().1, &administrator.bearer[7..]);
        let (as_bearer, as_cookie) = (format!("Bearer {secret}"), format!("carrel_staff={token}"));
        let other_kind = if is_api {
            ("cookie", &*administrator.cookie)
        } else {
            ("authorization", &*administrator.bearer)
        };
        for headers in [&[][..], &[other_kind], &[("authorization", &as_bearer), ("cookie", &as_cookie)]] {
            let reply = send(headers, &administrator.csrf_token);
            let is_sent_to_sign_in = reply
                .headers
                .get("location")
                .is_some_and(|next| next.as_bytes().starts_with(b"/staff/sign-in?"));
            assert!(
                matches!(reply.status, 401 | 403) || is_sent_to_sign_in,
                "{method} {path}: {}",
                reply.status
            );
        }
        for (role, clerk) in clerks.iter().filter(|(role, _)| {
            route.role.is_some_and(|needed| needed != *role) && *role != Role::Administrator
        }) {
            let reply =
                send(&[("cookie", &clerk.cookie), ("authorization", &clerk.bearer)], &clerk.csrf_token);
            assert!(
                reply.status == 403 && reply.body.contains("needs the role"),
                "{method} {path} as {role:?}"
            );
        }
        if is_api {
            assert!(described[route.path][method.to_lowercase()]["security"].is_array(), "{method} {path}");
        } else if method == "POST" {
            let cookie = ("cookie", &*administrator.cookie);
            assert_eq!(send(&[cookie], &clerks[0].1.csrf_token).status, 403, "{path}");
            assert_eq!(
                send(&[cookie, ("origin", "http://example.org")], &administrator.csrf_token).status,
                403,
                "{path}"
            );
        }
    }
    let own = "accounts account mail targets sources weekly look backups backups/new backups/download rules closed locations";
    for path in own.split(' ').map(|name| format!("/staff/{name}")) {
        let roles: Vec<_> =
            routes.iter().filter(|route| route.path == path).map(|route| route.role).collect();
        assert!(!roles.is_empty() && roles.iter().all(|&role| role == Some(Role::Administrator)), "{path}");
    }
    let for_all: Vec<&str> =
        routes.iter().filter(|route| route.role.is_none()).map(|route| route.path).collect();
    assert_eq!(
        for_all,
        [
            "/staff",
            "/staff/sign-out",
            "/staff/search",
            "/staff/records/{id}",
            "/staff/jobs/{id}",
            "/api/staff/me"
        ]
    );
    assert!(
        described
            .as_object()
            .unwrap()
            .keys()
            .filter(|path| path.contains("staff"))
            .all(|path| routes.iter().any(|route| route.path == path))
    );
    assert_eq!(server.library.export("mrk"), before);
}

#[test]
fn a_sign_in_has_a_safe_cookie_and_ends_with_signing_out_or_a_new_password() {
    let library = Library::on_store(None);
    library.settings("url = \"https://catalogue.example.org\"");
    let server = Server::of(library);
    let clerk = server.clerk("one", "cataloguer");
    let cookie = server.sign_in("ONE", PASSWORD).headers["set-cookie"].to_str().unwrap().to_owned();
    assert!(["HttpOnly", "SameSite=Lax", "Secure"].iter().all(|flag| cookie.contains(flag)));
    let stored = ["carrel.db", "carrel.db-wal"]
        .map(|name| {
            String::from_utf8_lossy(&std::fs::read(server.library.data().join(name)).unwrap()).into_owned()
        })
        .concat();
    assert!(
        stored.contains("$argon2id$") && !stored.contains(PASSWORD) && !stored.contains(&clerk.bearer[7..])
    );
    let elsewhere = form(&[("name", "one"), ("password", PASSWORD), ("next", "//example.org/staff/")]);
    assert_eq!(
        server.send_with("POST", "/staff/sign-in", &[], elsewhere.as_bytes()).headers["location"],
        "/staff"
    );

    clerk.post("/staff/sign-out", &[]);
    assert!(clerk.get("/staff/desk").body.contains("Staff sign-in"));
    assert_eq!(clerk.call("GET", "me", ().into()).json()["name"], "one");
    server.library.pipe(&["user", "password", "one"], "another password");
    assert_eq!(clerk.call("GET", "me", ().into()).status, 401);
}

#[test]
fn guessing_is_throttled_and_there_is_no_default_or_weak_password() {
    let server = Server::of(Library::new());
    assert!(server.page("/staff/sign-in").contains("no accounts yet"));
    server.library.pipe(&["user", "add", "one", "--role", "admin"], "short").assert_says("8 to 256");
    server.add_user("one", "admin");
    server.library.pipe(&["user", "add", "One", "--role", "admin"], PASSWORD).assert_says("already");
    assert_eq!(
        server.sign_in("nobody", "guess").body.replace("nobody", "one"),
        server.sign_in("one", "guess").body
    );
    assert_eq!(
        ["a", "b", "c", "d", PASSWORD].map(|password| server.sign_in("one", password).status),
        [403, 403, 403, 403, 429]
    );
}
