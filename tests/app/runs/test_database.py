import sqlite3
import threading
import time
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import pytest
from dbos import DBOS

from app.runs import database
from app.settings import Settings


def modes(folder):
    return {file.name: file.stat().st_mode & 0o777 for file in folder.iterdir()}


@pytest.mark.parametrize("left_by_an_earlier_release", [False, True])
def test_only_its_owner_can_read_the_embedded_database(tmp_path, left_by_an_earlier_release):
    if left_by_an_earlier_release:
        with closing(sqlite3.connect(tmp_path / "flowshop.sqlite")) as connection:
            connection.execute("PRAGMA journal_mode=WAL")
        (tmp_path / "flowshop.sqlite").chmod(0o644)
    engine = database.create_engine(database.database_url(Settings(data_dir=tmp_path)))
    database.prepare(engine)
    assert modes(tmp_path) == {f"flowshop.sqlite{suffix}": 0o600 for suffix in ("", "-wal", "-shm")}
    engine.dispose()


@pytest.mark.parametrize(("encoding", "warned"), [("UTF8", False), ("WIN1252", True), ("SQL_ASCII", True)])
def test_an_encoding_that_cannot_hold_every_id_is_named_at_the_start(postgres, caplog, encoding, warned):
    url = database.database_url(Settings(database_url=postgres.new_database(encoding)))
    database.prepare(engine := database.create_engine(url))
    engine.dispose()
    assert [record.args for record in caplog.records] == [(encoding,)] * warned
    DBOS.migrate(url)


def test_the_queues_engine_connects_as_soon_as_the_database_is_back_without_failing_first(postgres):
    url = Settings(database_url=postgres.new_database()).database_url
    engine = database.create_patient_engine(url, threading.Event())
    postgres.crash()
    with ThreadPoolExecutor(1) as thread:
        connecting = thread.submit(engine.connect)
        time.sleep(0.3)
        postgres.start()
        with connecting.result() as connection:
            assert connection.exec_driver_sql("SELECT 1").scalar() == 1
    engine.dispose()
