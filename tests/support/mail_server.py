"""A real SMTP server on 127.0.0.1, with TLS and a login, that keeps what it receives."""

import asyncio
import email
import email.policy
import ssl
import threading
import warnings

import trustme
from aiosmtpd.smtp import SMTP, AuthResult

USERNAME, PASSWORD = "bulletins", "not-a-real-password"


class MailServer:
    def __init__(self, folder, security="starttls", name="127.0.0.1", password=PASSWORD):
        self.security, self.password = security, password
        self.received = []
        self.recipients = []
        """The envelope's, for each message."""
        self.replies = {}
        """What to answer for a recipient, in place of accepting it."""
        self.greetings = []
        self.size_limit = 2**25
        self.on_message = lambda: None
        self.ca_file = folder / "ca.pem"
        authority = trustme.CA()
        authority.cert_pem.write_to_path(self.ca_file)
        self._tls = ssl.create_default_context(ssl.Purpose.CLIENT_AUTH)
        authority.issue_cert(name).configure_cert(self._tls)
        self._loop = asyncio.new_event_loop()
        self._thread = threading.Thread(target=self._loop.run_forever, daemon=True)

    def __enter__(self):
        implicit = self._tls if self.security == "tls" else None
        listen = self._loop.create_server(self._session, "127.0.0.1", 0, ssl=implicit)
        self._server = self._loop.run_until_complete(listen)
        self.port = self._server.sockets[0].getsockname()[1]
        self._thread.start()
        return self

    def __exit__(self, *_):
        asyncio.run_coroutine_threadsafe(self._close(), self._loop).result()
        self._loop.call_soon_threadsafe(self._loop.stop)
        self._thread.join()
        self._loop.close()

    def settings(self, **changes):
        """TOML for a client. The password is left to the environment."""
        values = {
            "host": "127.0.0.1",
            "port": self.port,
            "security": self.security,
            "ca_file": str(self.ca_file),
            "username": USERNAME,
            "sender": "rivers@example.org",
        } | changes
        lines = (f"{key} = {value!r}\n" for key, value in values.items() if value is not None)
        return f"[mail]\n{''.join(lines)}"

    def to(self, address):
        return [message for message in self.received if message["To"] == address]

    def subjects(self, address):
        return [message["Subject"].strip() for message in self.to(address)]

    async def handle_RCPT(self, server, session, envelope, address, options):
        if address not in self.replies:
            envelope.rcpt_tos.append(address)
        return self.replies.get(address, "250 OK")

    async def handle_DATA(self, server, session, envelope):
        self.greetings.append(session.host_name)
        self.recipients.append(envelope.rcpt_tos)
        content = envelope.content.replace(b"\r\n", b"\n")
        self.received.append(email.message_from_bytes(content, policy=email.policy.default))
        self.on_message()
        return "250 OK"

    def _session(self):
        starttls = self.security == "starttls"
        with warnings.catch_warnings():
            # aiosmtpd cannot tell that implicit TLS protects the login.
            warnings.simplefilter("ignore")
            return SMTP(
                self,
                hostname="mail.test",
                data_size_limit=self.size_limit,
                tls_context=self._tls if starttls else None,
                require_starttls=starttls,
                authenticator=self._log_in,
                auth_required=self.security != "none",
                auth_require_tls=starttls,
                loop=self._loop,
            )

    def _log_in(self, server, session, envelope, mechanism, given):
        right = (given.login.decode(), given.password.decode()) == (USERNAME, self.password)
        return AuthResult(success=right, handled=False)

    async def _close(self):
        self._server.close()
        await asyncio.sleep(0.02)
        sessions = asyncio.all_tasks() - {asyncio.current_task()}
        for session in sessions:
            session.cancel()
        await asyncio.gather(*sessions, return_exceptions=True)
