"""From a letter to a row of the outbox, and from that to what goes over the wire."""

from email.headerregistry import Address
from email.message import EmailMessage
from email.policy import SMTP
from hashlib import sha256
from urllib.parse import quote

from hydromon.pipeline.work import Work
from hydromon.reports.mail import Letter
from hydromon.store.outbox import Mail
from hydromon.text import printable

Attachment = tuple[str, bytes]
"""A bulletin's file name and content."""

# Refolding would encode a long List-Unsubscribe, which mail programs could then not read.
_POLICY = SMTP.clone(cte_type="7bit", refold_source="none")


def addressed(
    work: Work, letter: Letter, topic: str, recipient: str, bulletin: int | None = None
) -> Mail:
    """The Message-ID follows from topic and recipient, so a repeat is known for what it is."""
    sender = work.settings.mail.sender or ""
    digest = sha256(f"{sender} {topic} {recipient.lower()}".encode()).hexdigest()[:24]
    message_id = f"<{digest}@{sender.rpartition('@')[2]}>"
    subject = printable(letter.subject)
    return Mail(
        topic, recipient, message_id, subject, letter.body, letter.language, work.now, bulletin
    )


def as_email(work: Work, mail: Mail, attachment: Attachment | None = None) -> EmailMessage:
    email = EmailMessage(_POLICY)
    issuer = _plain(work.settings.bulletin.issuer)
    email["From"] = Address(issuer, *(work.settings.mail.sender or "").split("@"))
    email["To"] = Address("", *mail.recipient.split("@"))
    email["Subject"] = _plain(mail.subject)
    email["Date"] = work.installation.local(mail.queued_at)
    email["Message-ID"] = mail.message_id
    email["Auto-Submitted"] = "auto-generated"
    if mail.bulletin:
        sender = quote(work.settings.mail.sender or "", safe="@")
        email.set_raw("List-Unsubscribe", f"<mailto:{sender}?subject=unsubscribe>")
    email.set_content(mail.body)
    if attachment:
        name, content = attachment
        kind, subtype = ("application", "pdf") if name.endswith(".pdf") else ("text", "html")
        email.add_attachment(content, maintype=kind, subtype=subtype, filename=name)
    email["Content-Language"] = mail.language
    return email


def _plain(text: str) -> str:
    """One line, with nothing that a header would decode into further lines."""
    return printable(text).replace("=?", "= ?")
