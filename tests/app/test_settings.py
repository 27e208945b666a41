import pytest

from app.cli.environment import warn_of_risks
from app.settings import SettingsError, read_settings


def test_settings_come_from_the_environment_and_an_empty_one_is_unset():
    settings = read_settings(
        {
            "FLOWSHOP_WORKERS": "3",
            "FLOWSHOP_QUEUE_SIZE": "",
            "FLOWSHOP_DATABASE_URL": "postgres://me:pw@db/plans",
        }
    )
    assert (settings.workers, settings.queue_size) == (3, 32)
    assert settings.database_url == "postgresql+psycopg://me:pw@db/plans"
    assert "pw@" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("FLOWSHOP_API_KEYS", "hunter2"),
        ("FLOWSHOP_API_KEYS", "hunter2:"),
        ("FLOWSHOP_API_KEYS", ","),
        ("FLOWSHOP_API_KEYS", "a:hunter2,b:hunter2"),
        ("FLOWSHOP_DATABASE_URL", "mysql://me:hunter2@db"),
        ("FLOWSHOP_DATABASE_URL", "postgresql://me:hunter2/plans"),
        ("FLOWSHOP_ALLOWED_HOSTS", "plan,https://hunter2:8000"),
        ("FLOWSHOP_WORKERS", "0"),
        ("FLOWSHOP_RUN_RETENTION_DAYS", "nan"),
    ],
)
def test_a_bad_setting_is_named_but_not_quoted(name, value):
    with pytest.raises(SettingsError, match=name) as refusal:
        read_settings({name: value})
    assert "hunter2" not in str(refusal.value)


@pytest.mark.parametrize(
    ("host", "environment", "warnings"),
    [
        ("127.0.0.1", {}, 0),
        ("::1", {}, 0),
        ("localhost", {}, 0),
        ("0.0.0.0", {}, 1),
        ("", {}, 1),
        ("0.0.0.0", {"FLOWSHOP_API_KEYS": "mes:secret"}, 0),
        ("127.0.0.1", {"FLOWSHOP_API_KEY": "mes:secret"}, 1),
    ],
)
def test_an_open_door_and_a_misspelt_setting_are_warned_of(caplog, host, environment, warnings):
    warn_of_risks(read_settings(environment), host, environment)
    assert [record.levelname for record in caplog.records] == ["WARNING"] * warnings
