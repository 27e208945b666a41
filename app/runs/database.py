"""The stored format and the connection. What any release has stored, every later one must open."""

from typing import Any

import sqlalchemy as sa

from app.settings import Settings

FORMAT_VERSION = 1
_SCHEMA_LOCK = 0x666C6F77  # any number that other users of the database are unlikely to lock
# Without these, a PostgreSQL host that falls silent would hold a caller for many minutes.
_POSTGRESQL_TIMEOUTS = {"connect_timeout": 3, "keepalives_idle": 5, "tcp_user_timeout": 10_000}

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


class NewerFormatError(Exception):
    pass


def database_url(settings: Settings) -> str:
    if settings.database_url:
        return settings.database_url
    folder = settings.data_dir.expanduser().absolute()
    folder.mkdir(mode=0o700, parents=True, exist_ok=True)
    return sa.URL.create("sqlite", database=str(folder / "flowshop.sqlite")).render_as_string()


def create_engine(url: str) -> sa.Engine:
    sqlite = url.startswith("sqlite")
    engine = sa.create_engine(
        url,
        connect_args={"timeout": 30} if sqlite else _POSTGRESQL_TIMEOUTS,
        pool_pre_ping=not sqlite,
        pool_timeout=5,
        hide_parameters=True,
    )
    if sqlite:

        @sa.event.listens_for(engine, "connect")
        def configure(connection: Any, _: object) -> None:
            connection.execute("PRAGMA journal_mode=WAL")
            connection.execute("PRAGMA foreign_keys=ON")

    return engine


def prepare(engine: sa.Engine) -> None:
    """Creates the tables of a new database. Several processes may start at once."""
    with engine.begin() as connection:
        sqlite = engine.dialect.name == "sqlite"
        connection.exec_driver_sql(
            "BEGIN IMMEDIATE" if sqlite else f"SELECT pg_advisory_xact_lock({_SCHEMA_LOCK})"
        )
        stored_format.create(connection, checkfirst=True)
        version = connection.scalar(sa.select(stored_format.c.version))
        if version is None:
            _tables.create_all(connection)
            connection.execute(stored_format.insert().values(version=FORMAT_VERSION))
        elif version > FORMAT_VERSION:
            raise NewerFormatError(
                f"The database has format {version} and this release reads up to {FORMAT_VERSION}; "
                "upgrade flowshop."
            )


def describe(error: Exception) -> str:
    """The driver's first line names the cause; later lines may quote a row."""
    return str(getattr(error, "orig", None) or error).partition("\n")[0]
