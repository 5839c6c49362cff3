"""A mail server on loopback for the tests: PORT MAILDIR [CERTIFICATE KEY].

With a certificate it requires STARTTLS, and the user "carrel" with the password "sesame".
"""

import ssl
import sys
import threading

from aiosmtpd.controller import Controller
from aiosmtpd.handlers import Mailbox
from aiosmtpd.smtp import AuthResult


class Handler(Mailbox):
    async def handle_RCPT(self, server, session, envelope, address, options):
        if address.startswith("gone@"):
            return "504 not a full address"
        envelope.rcpt_tos.append(address)
        return "250 OK"

    def prepare_message(self, session, envelope):
        message = super().prepare_message(session, envelope)
        message["X-Hello"] = session.host_name
        return message


def check(server, session, envelope, mechanism, data):
    is_right = (data.login, data.password) == (b"carrel", b"sesame")
    return AuthResult(success=is_right, handled=False)


port, folder, *certificate = sys.argv[1:]
options = {}
if certificate:
    context = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
    context.load_cert_chain(*certificate)
    options = {
        "tls_context": context,
        "require_starttls": True,
        "auth_required": True,
        "authenticator": check,
    }
Controller(Handler(folder), hostname="127.0.0.1", port=int(port), **options).start()
print("ready", flush=True)
threading.Event().wait()
