import copy
import pickle
import zoneinfo
from datetime import UTC, datetime, timedelta
from importlib.resources import files

import pytest

from app.tables import find_zone
from solver import Instance, load_zone

NAME = "America/Vancouver"


@pytest.fixture
def system(tmp_path):
    """Zone data of the system in which Vancouver lies in Japan."""
    (tmp_path / "America").mkdir()
    (tmp_path / NAME).write_bytes(files("tzdata").joinpath("zoneinfo/Asia/Tokyo").read_bytes())

    def use(folders):
        zoneinfo.reset_tzpath(folders)
        zoneinfo.ZoneInfo.clear_cache(only_keys=[NAME])
        load_zone.cache_clear()

    use([tmp_path])
    yield tmp_path
    use(None)


@pytest.mark.parametrize(
    ("file", "text", "hours"),
    [
        ("tzdata.zi", "# version 2020a\n", -8),
        ("tzdata.zi", "# version 2999a\n", 9),
        ("+VERSION", "2999a\n", 9),
        ("no release", "", -8),
    ],
)
def test_the_newer_data_decides(system, file, text, hours):
    (system / file).write_text(text)
    winter = datetime(2020, 1, 1, tzinfo=UTC)
    for zone in (Instance([], [], zone=NAME).time_zone, find_zone(NAME)):
        assert (str(zone), winter.astimezone(zone).utcoffset()) == (NAME, timedelta(hours=hours))


def test_a_packaged_zone_can_be_copied_and_sent_to_another_process(system):
    zone = load_zone(NAME)
    assert pickle.loads(pickle.dumps(zone)) is copy.deepcopy(zone) is zone
