use std::io::{self, BufRead, IsTerminal, Read};

use anyhow::Result;
use carrel_services::ServiceError;
use carrel_services::accounts::{self, Account, Credential, Role};
use carrel_store::Store;
use serde_json::json;

use crate::Ending;
use crate::arguments::Context;

#[derive(clap::Subcommand)]
pub(crate) enum Action {
    /// Make a staff account. The password is asked for, or read from standard input
    Add(Roles),
    /// List the accounts and their roles
    List,
    /// Give an account these roles instead of its present ones
    Roles(Roles),
    /// Set a new password, which ends the user's sign-ins and tokens
    Password { name: String },
    /// Print a new token for the API
    Token { name: String },
    /// End the user's sign-ins and tokens
    Revoke { name: String },
    /// Delete an account
    Remove { name: String },
}

#[derive(clap::Args)]
pub(crate) struct Roles {
    name: String,
    /// cataloguer, acquisitions, circulation or administrator; may be repeated
    #[arg(long = "role", required = true, value_name = "ROLE", value_delimiter = ',')]
    roles: Vec<Role>,
}

pub(crate) fn run(action: Action, context: &Context) -> Result<Ending> {
    let store = &if matches!(action, Action::Add(_)) {
        Store::create(&context.data)
    } else {
        Store::open(&context.data)
    }?;
    let (done, account) = match action {
        Action::Add(Roles { name, roles }) => {
            ("Added", accounts::add(store, &name, &new_password()?, &roles)?)
        }
        Action::Roles(Roles { name, roles }) => ("Changed", accounts::set_roles(store, &name, &roles)?),
        Action::Password { name } => (
            "Set the password of",
            accounts::set_password(store, &accounts::get(store, &name)?.name, &new_password()?)?,
        ),
        Action::Revoke { name } => ("Ended the sign-ins and tokens of", accounts::revoke(store, &name)?),
        Action::Remove { name } => ("Removed", accounts::remove(store, &name)?),
        Action::Token { name } => {
            let token = accounts::issue(store, &name, Credential::Token)?;
            return Ok(context.format.print(&token, &json!({ "token": token })).map(|()| Ending::Done)?);
        }
        Action::List => {
            let users = accounts::list(store)?;
            let text = if users.is_empty() {
                "There are none.".to_owned()
            } else {
                users.iter().map(line).collect::<Vec<_>>().join("\n")
            };
            return Ok(context.format.print(text, &json!({ "users": users })).map(|()| Ending::Done)?);
        }
    };
    context.format.print(format_args!("{done} {}.", line(&account)), &account)?;
    Ok(Ending::Done)
}

fn line(Account { name, roles }: &Account) -> String {
    format!("{name} ({})", roles.iter().map(|role| role.name()).collect::<Vec<_>>().join(", "))
}

/// Never an argument, which other users of the machine could see.
pub(super) fn new_password() -> Result<String> {
    if !io::stdin().is_terminal() {
        let mut line = String::new();
        io::stdin().lock().take(4096).read_line(&mut line)?;
        return Ok(line.trim_start_matches('\u{feff}').to_owned());
    }
    let password = rpassword::prompt_password("Password: ")?;
    if password != rpassword::prompt_password("Once more: ")? {
        return Err(ServiceError::Refused("the two differ".to_owned()).into());
    }
    Ok(password)
}
