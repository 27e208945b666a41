"""The stored format and the connection. What any release has stored, every later one must open."""

import logging
import secrets
import threading
import uuid
from contextlib import suppress
from pathlib import Path
from typing import Any

import sqlalchemy as sa

from app.settings import Settings

log = logging.getLogger(__name__)

FORMAT_VERSION = 1
_SCHEMA_LOCK = 0x666C6F77  # any number that other users of the database are unlikely to lock
# Without these, a PostgreSQL host that falls silent would hold a caller for many minutes.
_POSTGRESQL_TIMEOUTS = {"connect_timeout": 3, "keepalives_idle": 5, "tcp_user_timeout": 10_000}
_POSTGRESQL_SESSION = {"application_name": "flowshop", "client_encoding": "utf8"}
_RECONNECT_SECONDS = 0.25

_tables = sa.MetaData()

stored_format = sa.Table("flowshop_format", _tables, sa.Column("version", sa.Integer, nullable=False))

runs = sa.Table(
    "flowshop_runs",
    _tables,
    sa.Column("id", sa.Text, primary_key=True),
    sa.Column("client", sa.Text, nullable=False),
    sa.Column("idempotency_key", sa.Text),
    sa.Column("fingerprint", sa.Text, nullable=False),
    sa.Column("state", sa.Text, nullable=False),
    sa.Column("cancel_requested", sa.Boolean, nullable=False, default=False),
    sa.Column("turn", sa.Integer, nullable=False, default=1),
    sa.Column("attempts", sa.Integer, nullable=False, default=0),
    sa.Column("heartbeats", sa.Integer, nullable=False, default=0),
    sa.Column("makespan", sa.Double),
    sa.Column("lower_bound", sa.Double),
    sa.Column("gap_percent", sa.Double),
    sa.Column("reason", sa.Text),
    # Microseconds since 1970, which both databases keep and compare alike.
    sa.Column("created_at", sa.BigInteger, nullable=False),
    sa.Column("finished_at", sa.BigInteger, index=True),
    sa.UniqueConstraint("client", "idempotency_key"),
    sa.Index("flowshop_runs_by_client", "client", "created_at"),
)


def _documents(name: str) -> sa.Table:
    """JSON as the API has it, apart from the run's row, which SQLite rewrites whole at each heartbeat."""
    run_id = sa.Column("run_id", sa.Text, sa.ForeignKey(runs.c.id, ondelete="CASCADE"), primary_key=True)
    return sa.Table(name, _tables, run_id, sa.Column("json", sa.Text, nullable=False))


requests = _documents("flowshop_requests")
results = _documents("flowshop_results")
# How a result stands on its aims. Earlier releases wrote none and take no notice, so the format is still 1.
standings = _documents("flowshop_standings")


class NewerFormatError(Exception):
    pass


def embedded_file(settings: Settings) -> Path:
    return settings.data_dir.expanduser().absolute() / "flowshop.sqlite"


def database_url(settings: Settings) -> str:
    if settings.database_url:
        # In the URL, since DBOS migrates over a connection of its own.
        url = sa.make_url(settings.database_url).update_query_dict(_POSTGRESQL_SESSION)
        return url.render_as_string(hide_password=False)
    file = embedded_file(settings)
    file.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
    # SQLite would create it readable by all. It gives its two side files the mode of this one.
    with suppress(FileExistsError):
        file.touch(mode=0o600, exist_ok=False)
    for part in file.parent.glob(f"{file.name}*"):
        with suppress(FileNotFoundError, PermissionError):
            if part.stat().st_mode & 0o007:
                part.chmod(0o600)
    return sa.URL.create("sqlite", database=str(file)).render_as_string()


def create_engine(url: str) -> sa.Engine:
    sqlite = url.startswith("sqlite")
    engine = sa.create_engine(
        url,
        connect_args={"timeout": 30} if sqlite else _POSTGRESQL_TIMEOUTS,
        pool_pre_ping=not sqlite,
        pool_timeout=5,
        hide_parameters=True,
    )

    @sa.event.listens_for(engine, "connect")
    def configure(connection: Any, _: object) -> None:
        if sqlite:
            connection.execute("PRAGMA journal_mode=WAL")
            connection.execute("PRAGMA foreign_keys=ON")
        else:
            connection.execute("SET lock_timeout = '5s'")
            connection.commit()

    return engine


def create_patient_engine(url: str, closing: threading.Event) -> sa.Engine:
    """Waits for a PostgreSQL that is away. DBOS would double its pause at each failure, up to a minute."""
    engine = create_engine(url)

    @sa.event.listens_for(engine, "do_connect")
    def connect(dialect: Any, _: object, arguments: Any, keywords: Any) -> Any:
        while True:
            try:
                return dialect.connect(*arguments, **keywords)
            except dialect.loaded_dbapi.OperationalError:
                if closing.wait(_RECONNECT_SECONDS):
                    raise

    return engine


def end_frozen_sessions(engine: sa.Engine, seconds: float) -> None:
    """Frees the locks of a flowshop process that has fallen silent within a transaction.

    `idle_in_transaction_session_timeout` would miss one that stopped halfway through a large document.
    """
    if engine.dialect.name == "sqlite":
        return
    query = sa.text("""
        SELECT pg_terminate_backend(pid) FROM pg_stat_activity
        WHERE datname = current_database() AND usename = current_user AND application_name = 'flowshop'
          AND xact_start IS NOT NULL AND wait_event_type = 'Client'
          AND state_change < now() - make_interval(secs => :seconds)
    """)
    with engine.connect() as connection:
        if ended := len(connection.execute(query, {"seconds": seconds}).all()):
            log.warning("Ended the transactions of a silent process", extra={"sessions": ended})


def try_storing(engine: sa.Engine, size: int = 0) -> None:
    """Fails where a run of this many bytes could not be stored, as on a full disk. Leaves nothing."""
    trial = {"id": uuid.uuid4().hex, "client": "", "fingerprint": "", "state": "failed", "created_at": 0}
    with engine.begin() as transaction:
        transaction.execute(runs.insert().values(trial))
        transaction.execute(requests.insert().values(run_id=trial["id"], json=secrets.token_hex(size // 2)))
        transaction.execute(runs.delete().where(runs.c.id == trial["id"]))


def prepare(engine: sa.Engine) -> None:
    """Creates the tables that are missing. Several processes may start at once."""
    with engine.begin() as connection:
        sqlite = engine.dialect.name == "sqlite"
        connection.exec_driver_sql(
            "BEGIN IMMEDIATE" if sqlite else f"SELECT pg_advisory_xact_lock({_SCHEMA_LOCK})"
        )
        stored_format.create(connection, checkfirst=True)
        version = connection.scalar(sa.select(stored_format.c.version))
        if version is None:
            connection.execute(stored_format.insert().values(version=FORMAT_VERSION))
        elif version > FORMAT_VERSION:
            raise NewerFormatError(
                f"The database has format {version} and this release reads up to {FORMAT_VERSION}; "
                "upgrade flowshop."
            )
        _tables.create_all(connection)
        if not sqlite and (encoding := connection.scalar(sa.text("SHOW server_encoding"))) != "UTF8":
            log.warning(
                "The database has the encoding %s, which may not hold every id; create one with UTF8",
                encoding,
            )


def describe(error: Exception) -> str:
    """The driver's first line names the cause; later lines may quote a row."""
    return str(getattr(error, "orig", None) or error).partition("\n")[0]
