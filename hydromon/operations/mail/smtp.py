"""Talking to the mail server."""

import base64
import smtplib
import socket
import ssl
from contextlib import suppress
from email.message import EmailMessage
from pathlib import Path
from typing import Self

from hydromon.errors import HydromonError, InputError
from hydromon.messages import Message, verbatim
from hydromon.settings.operations import MailSettings
from hydromon.text import printable

_PORTS = {"starttls": 587, "tls": 465, "none": 25}
_LOGGED_IN, _LOGIN_NEEDED, _TOO_LARGE = 235, 530, 552
_PRIVATE_DOMAINS = (".local", ".localdomain", ".localhost", ".lan", ".internal")


class MailError(HydromonError):
    """A message was not sent. A later attempt may do better."""


class ServerError(MailError):
    """There is no way in, so no other message will go either."""


class RefusedError(MailError):
    """The server will never take this message."""


class TooLargeError(RefusedError):
    """It might take a smaller one."""


class MailServer:
    """It connects when first needed, and again after any failure."""

    def __init__(self, settings: MailSettings, home: Path) -> None:
        if not settings.host:
            raise ServerError(Message("there is no mail server: set mail.host and mail.sender"))
        self._settings, self._home, self._host = settings, home, settings.host
        self._port = settings.port or _PORTS[settings.security]
        self._password = settings.password.get_secret_value() if settings.password else ""
        self._smtp: smtplib.SMTP | None = None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self._hang_up()

    def connect(self) -> smtplib.SMTP:
        try:
            return self._smtp or self._open()
        except (OSError, ValueError) as error:
            self._hang_up()
            raise ServerError(
                Message(
                    "%(host)s:%(port)s: %(cause)s",
                    host=self._host,
                    port=self._port,
                    cause=self._cause(error),
                )
            ) from None

    def send(self, message: EmailMessage, recipient: str) -> None:
        smtp = self.connect()
        try:
            smtp.send_message(message, self._settings.sender, [recipient])
        except OSError as error:
            self._hang_up()
            raise _kind_of(error)(self._cause(error)) from None

    def _open(self) -> smtplib.SMTP:
        settings = self._settings
        place = (self._host, self._port, socket.gethostname())
        if settings.security == "tls":
            self._smtp = smtplib.SMTP_SSL(
                *place, timeout=settings.timeout_seconds, context=self._tls()
            )
        else:
            self._smtp = smtplib.SMTP(*place, timeout=settings.timeout_seconds)
        self._smtp.local_hostname = settings.ehlo_name or _own_name(self._smtp)
        if settings.security == "starttls":
            self._smtp.starttls(context=self._tls())
        if settings.username:
            self._log_in(self._smtp, settings.username)
        return self._smtp

    def _tls(self) -> ssl.SSLContext:
        named = self._settings.ca_file
        path = self._home / named.expanduser() if named else None
        try:
            return ssl.create_default_context(cafile=path)
        except OSError:
            raise InputError(
                Message("mail.ca_file, %(path)s, is not a file of certificates", path=path)
            ) from None

    def _log_in(self, smtp: smtplib.SMTP, username: str) -> None:
        if not self._password:
            raise InputError(Message("there is no password: set HYDROMON_MAIL__PASSWORD"))
        if (username + self._password).isascii():
            smtp.login(username, self._password)
            return
        # smtplib's own login knows only ASCII.
        token = f"\0{username}\0{self._password}".encode(errors="surrogateescape")
        smtp.ehlo_or_helo_if_needed()
        code, text = smtp.docmd("AUTH", f"PLAIN {base64.b64encode(token).decode()}")
        if code != _LOGGED_IN:
            raise smtplib.SMTPAuthenticationError(code, text)

    def _hang_up(self) -> None:
        if smtp := self._smtp:
            self._smtp = None
            with suppress(OSError):
                smtp.quit()
            smtp.close()

    def _cause(self, error: Exception) -> Message:
        if isinstance(error, InputError):
            return error.message
        if isinstance(error, smtplib.SMTPAuthenticationError):
            # Not the server's words, which may repeat what it was given.
            return Message(
                "the login was refused (%(code)s): check the username and password",
                code=error.smtp_code,
            )
        if isinstance(error, ssl.SSLCertVerificationError):
            return Message(
                "its certificate is not trusted (%(reason)s): see mail.ca_file",
                reason=error.verify_message,
            )
        if reply := _reply(error):
            text = reply[1].decode(errors="replace") if isinstance(reply[1], bytes) else reply[1]
            return Message(
                "the server said %(code)s %(text)s", code=reply[0], text=printable(text)[:280]
            )
        return verbatim(printable(getattr(error, "strerror", None) or str(error)))


def _own_name(smtp: smtplib.SMTP) -> str:
    """RFC 5321, 4.1.4: a full domain name or, lacking one, this end's address in brackets."""
    name = socket.gethostname()
    if not smtp.sock or ("." in name and name.isascii() and not name.endswith(_PRIVATE_DOMAINS)):
        return name
    address = smtp.sock.getsockname()[0].partition("%")[0]
    return f"[IPv6:{address}]" if ":" in address else f"[{address}]"


def _kind_of(error: OSError) -> type[MailError]:
    """A refusal of our sender, login or greeting can be mended, so the message is kept."""
    code, text = _reply(error) or (0, b"")
    if code == _TOO_LARGE:
        return TooLargeError
    # Postfix puts off its answer to a bad greeting until the recipient is named.
    is_greeting = isinstance(error, smtplib.SMTPHeloError) or "helo" in str(text).lower()
    ours = is_greeting or isinstance(error, smtplib.SMTPSenderRefused) or code == _LOGIN_NEEDED
    return RefusedError if code >= 500 and not ours else MailError


def _reply(error: Exception) -> tuple[int, bytes | str] | None:
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        return next(iter(error.recipients.values()))
    if isinstance(error, smtplib.SMTPResponseException):
        return error.smtp_code, error.smtp_error
    return None
