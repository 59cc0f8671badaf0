"""The whole service, for as long as a `with` block lasts."""

import signal
import time
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from dataclasses import dataclass

from app.ops.embedded import address
from app.ops.embedded.child import Child, running
from app.ops.embedded.folders import claim
from app.ops.embedded.outside import check_broker, check_database
from app.ops.embedded.postgres import run_postgres
from app.ops.embedded.prepare import prepare_database
from app.ops.embedded.roles import api_process, job_processes
from app.ops.embedded.supervisor import keep_alive
from app.ops.embedded.valkey import run_valkey
from app.settings import Settings
from app.storage.jobs.broker import with_explicit_tls


@dataclass(frozen=True)
class Service:
    url: str

    def wait(self) -> None:
        """Return when a signal asks us to stop."""
        with suppress(KeyboardInterrupt):
            while True:
                time.sleep(1)


@contextmanager
def run_service(
    settings: Settings,
    host: str,
    port: int,
    on_admin_key: Callable[[str], None] = lambda key: None,
) -> Iterator[Service]:
    """Start everything, and yield once the API answers. Call it from the main thread.

    Outside `Service.wait`, a signal to stop raises KeyboardInterrupt. `on_admin_key` gets a
    generated key as soon as it is stored, so that a start that then fails does not lose it.
    """
    with _interrupt_on_signal(), ExitStack() as stack:
        listener = stack.enter_context(address.reserve(host, port))
        data_dir = stack.enter_context(claim(settings.data_dir, "serve"))
        settings = settings.model_copy(update={"data_dir": data_dir})
        servers = _start_servers(settings, stack)
        if admin_key := prepare_database(settings):
            on_admin_key(admin_key)
        api, jobs = api_process(settings, listener), job_processes(settings)
        stack.enter_context(running(api, *jobs))
        api.wait_until(lambda: address.is_live(listener))
        stack.enter_context(keep_alive([*servers, api, *jobs]))
        yield Service(address.local_url(listener))


def _start_servers(settings: Settings, stack: ExitStack) -> list[Child]:
    """Check the servers that `settings` names, start the others, and fill in their URLs."""
    if settings.database_url:
        check_database(settings.database_url)
    if settings.broker_url:
        settings.broker_url = with_explicit_tls(settings.broker_url)  # so only this process warns
        check_broker(settings.broker_url)
    started = []
    for name, run in (("database_url", run_postgres), ("broker_url", run_valkey)):
        if not getattr(settings, name):
            server = stack.enter_context(run(settings.data_dir))
            setattr(settings, name, server.url)
            started.append(server.child)
    return started


@contextmanager
def _interrupt_on_signal() -> Iterator[None]:
    signals = [signal.SIGINT, signal.SIGTERM]
    if signal.getsignal(signal.SIGHUP) != signal.SIG_IGN:  # it is ignored under nohup
        signals.append(signal.SIGHUP)

    def interrupt_once(*_: object) -> None:
        # A second signal must not cut short the orderly stop, which is bounded anyway.
        for number in signals:
            signal.signal(number, lambda *_: None)
        raise KeyboardInterrupt

    previous = {number: signal.signal(number, interrupt_once) for number in signals}
    try:
        yield
    finally:
        for number, handler in previous.items():
            signal.signal(number, handler)
