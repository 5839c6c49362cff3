//! Staff accounts.

use carrel_services::accounts::{self, Account, Credential, Role};
use carrel_services::administration::keeping_an_administrator;

use super::super::screens::{Next, Scene};
use crate::Failure;
use crate::address::Address;
use crate::components::{Field, Form, FormId, Input, Page, Posted, Table, cell};

const PATH: &str = "/staff/accounts";
const ROLES: [(Role, &str); 4] = [
    (Role::Cataloguer, "Cataloguing: records and copies"),
    (Role::Acquisitions, "Acquisitions: orders and invoices"),
    (Role::Circulation, "Circulation: loans and patrons"),
    (Role::Administrator, "Administration: all of those, and these pages"),
];

fn role_fields(roles: &[Role]) -> [Field; 4] {
    ROLES.map(|(role, label)| Field::check(role.name(), label).value(roles.contains(&role)))
}

fn roles_in(posted: &Posted) -> Result<Vec<Role>, Failure> {
    let roles: Vec<Role> = Role::ALL.into_iter().filter(|role| posted.text(role.name()) == "true").collect();
    if roles.is_empty() { Err(Failure::bad_request("tick at least one role")) } else { Ok(roles) }
}

fn password_field() -> Field {
    Field::of(Input::Password("new-password"), "password", "Password, of 8 characters or more").required()
}

pub(super) fn all(scene: &Scene<'_>) -> Result<Page, Failure> {
    let mut page = Page::new(PATH, "Staff accounts");
    let row = |Account { name, roles }: Account| {
        let roles: Vec<&str> = roles.iter().map(|role| role.name()).collect();
        vec![
            cell(&name).to(Address::default().with("name", &name).link("/staff/account")),
            cell(roles.join(", ")),
        ]
    };
    page.add(Table::of(&["Name", "Roles"], "", accounts::list(scene.store)?.into_iter().map(row)));
    let fields = [Field::line("name", "Name").required(), password_field()];
    page.add(Form::post("account", "Add", fields.into_iter().chain(role_fields(&[]))).folded("Add one"));
    Ok(page)
}

pub(super) fn add(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let account =
        accounts::add(scene.store, posted.text("name"), posted.text("password"), &roles_in(posted)?)?;
    Ok(Next::Stay(format!("{} can sign in now.", account.name)))
}

pub(super) fn one(scene: &Scene<'_>) -> Result<Page, Failure> {
    let account = accounts::get(scene.store, scene.address.text("name"))?;
    let mut page = Page::new(PATH, account.name);
    page.add(Form::post("roles", "Save", role_fields(&account.roles)));
    page.add(Form::post(FormId::Password, "Set it", [password_field()]).folded("Set a new password"));
    page.add(Form::post(FormId::Token, "Make one", []).folded("Make a token for the staff API"));
    page.add(Form::post(FormId::Revoke, "End them", []).folded("End its sign-ins and tokens"));
    page.add(Form::post(FormId::Remove, "Remove for good", []).folded("Remove this account"));
    Ok(page)
}

pub(super) fn change(scene: &Scene<'_>, posted: &Posted) -> Result<Next, Failure> {
    let (store, name) = (scene.store, scene.address.text("name"));
    Ok(Next::Stay(match posted.form() {
        Some(FormId::Password) => accounts::set_password(store, name, posted.text("password"))
            .map(|_| "It is set, and the account must sign in again.")?
            .to_owned(),
        Some(FormId::Token) => format!(
            "Copy the token now; it is not shown again: {}",
            accounts::issue(store, name, Credential::Token)?
        ),
        Some(FormId::Revoke) => {
            accounts::revoke(store, name).map(|_| "Its sign-ins and tokens have ended.")?.to_owned()
        }
        Some(FormId::Remove) => {
            keeping_an_administrator(store, || accounts::remove(store, name))?;
            return Ok(Next::Go(PATH.to_owned()));
        }
        _ => {
            let roles = roles_in(posted)?;
            keeping_an_administrator(store, || accounts::set_roles(store, name, &roles))
                .map(|_| "It is saved.")?
                .to_owned()
        }
    }))
}
