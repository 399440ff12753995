"""`hydromon user`."""

import logging
import sys
from typing import Annotated, Literal

import typer

from hydromon.cli.options import Who
from hydromon.cli.output import show_table
from hydromon.cli.session import opened, working
from hydromon.text import decode

app = typer.Typer(name="user", help="Manage the console's users and their API tokens.")
token = typer.Typer(name="token", help="Add, list and revoke API tokens.")
app.add_typer(token)
log = logging.getLogger(__name__)

Name = Annotated[str, typer.Argument(help="The name that the user logs in with.")]
Role = Literal["viewer", "operator", "admin"]
_ROLES = "A viewer reads; an operator also changes data and runs jobs; an admin also manages users."


@app.command()
def add(
    name: Name, role: Annotated[Role, typer.Option(help=_ROLES)] = "viewer", who: Who = None
) -> None:
    """Add a user. The password is asked for, or read from standard input."""
    from hydromon.accounts.users import add_user

    secret = _ask_password()
    with working(who) as work:
        log.info("Added %s, as %s.", add_user(work, name, role, secret).name, role)


@app.command("list")
def list_() -> None:
    """List the users."""
    from hydromon.store.users import list_users

    with opened() as installation, installation.database.snapshot() as connection:
        users = list_users(connection)
    if not users:
        log.info("No users yet. Add one with `hydromon user add NAME --role admin`.")
        return
    show_table(
        ("name", "role", "state", "added"),
        (
            (
                u.name,
                u.role,
                "disabled" if u.disabled else "active",
                installation.local(u.created_at),
            )
            for u in users
        ),
    )


@app.command()
def role(name: Name, role: Annotated[Role, typer.Argument(help=_ROLES)], who: Who = None) -> None:
    """Change a user's role. It holds at once, for their sessions and tokens too."""
    from hydromon.accounts.users import set_role

    with working(who) as work:
        set_role(work, name, role)
    log.info("%s is now %s.", name, role)


@app.command()
def password(name: Name, who: Who = None) -> None:
    """Set a new password, asked for or read from standard input. It lifts a lockout."""
    from hydromon.accounts.users import set_password

    secret = _ask_password()
    with working(who) as work:
        set_password(work, name, secret)
    log.info("%s has a new password, and is logged out everywhere.", name)


@app.command("disable", help="Shut a user out, with their sessions and tokens.")
@app.command("enable", help="Let a disabled user back in.")
def switch(context: typer.Context, name: Name, who: Who = None) -> None:
    from hydromon.accounts.users import set_disabled

    with working(who) as work:
        set_disabled(work, name, context.info_name == "disable")
    log.info("%s is %sd.", name, context.info_name)


@token.command("add")
def add_token(
    name: Name,
    label: Annotated[str, typer.Option(help="What the token is for.")] = "",
    who: Who = None,
) -> None:
    """Make a token that acts as this user, and print it. It is never shown again."""
    from hydromon.accounts import users

    with working(who) as work:
        number, secret = users.add_token(work, name, label)
    log.info("Token %d. Keep it now: only its hash is stored.", number)
    print(secret)


@token.command("list")
def list_tokens() -> None:
    """List the tokens, newest first."""
    from hydromon.store import tokens

    with opened() as installation, installation.database.snapshot() as connection:
        listed = tokens.list_tokens(connection)
    if not listed:
        log.info("No tokens yet. Add one with `hydromon user token add NAME`.")
        return
    show_table(
        ("number", "user", "label", "added", "last used", "revoked"),
        (
            (
                *(each.id, each.owner, each.label, installation.local(each.created_at)),
                *(at and installation.local(at) for at in (each.used_at, each.revoked_at)),
            )
            for each in listed
        ),
    )


@token.command()
def revoke(
    number: Annotated[int, typer.Argument(help="The token's number.")], who: Who = None
) -> None:
    """Revoke a token for good."""
    from hydromon.accounts.users import revoke_token

    with working(who) as work:
        log.info("Revoked token %d, of %s.", number, revoke_token(work, number).owner)


def _ask_password() -> str:
    if sys.stdin.isatty():
        return str(typer.prompt("Password", hide_input=True, confirmation_prompt=True, err=True))
    return decode(sys.stdin.buffer.readline()).rstrip("\r\n")
