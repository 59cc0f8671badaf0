"""Postgres refuses to run as root. This finds another identity for it, and opens no folder."""

import os
import pwd
import subprocess
from dataclasses import dataclass
from pathlib import Path

from app.errors import Unavailable


@dataclass(frozen=True)
class Account:
    prefix: tuple[str, ...]  # put before a command, runs it under this account
    file_owner: int

    def reaches(self, program: Path, folder: Path) -> bool:
        probe = ["/bin/sh", "-c", 'test -x "$0" && cd "$1"', str(program), str(folder)]
        try:
            return subprocess.run([*self.prefix, *probe], capture_output=True).returncode == 0
        except OSError:
            return False

    def take_over(self, folder: Path) -> None:
        """The account can differ from the last run's, as when a folder moves into a container."""
        if os.geteuid() == 0 and folder.stat().st_uid != self.file_owner:
            for path in [*folder.rglob("*"), folder]:
                os.chown(path, self.file_owner, -1, follow_symlinks=False)


def unprivileged_account(program: Path, data_dir: Path) -> Account:
    if os.geteuid() != 0:
        return Account((), os.geteuid())
    for account in accounts_for_root():
        if account.reaches(program, data_dir):
            return account
    raise Unavailable(
        f"Postgres cannot run as root, and no other user can reach both {program} and {data_dir}; "
        "start as an ordinary user, or set ANGRYANTS_DATABASE_URL"
    )


def accounts_for_root() -> list[Account]:
    nobody = pwd.getpwnam("nobody")
    uid, gid = nobody.pw_uid, nobody.pw_gid
    in_namespace = ("unshare", "--user", f"--map-user={uid}", f"--map-group={gid}")
    as_nobody = ("setpriv", f"--reuid={uid}", f"--regid={gid}", "--clear-groups")
    keeping_file_access = (
        "--securebits=+no_setuid_fixup",
        "--inh-caps=+dac_override",
        "--ambient-caps=+dac_override",
    )
    return [
        Account(in_namespace, file_owner=0),
        # Containers tend to forbid user namespaces,
        Account(as_nobody, file_owner=uid),
        # and to keep the checkout in root's private home.
        Account(as_nobody + keeping_file_access, file_owner=uid),
    ]
