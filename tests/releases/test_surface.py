"""A program written against a release keeps working in every later one."""

from hydromon.operations.backup import upgrade
from hydromon.pipeline.installation import open_installation
from tests.releases.surface import surface


def test_all_that_release_1_0_offered_is_still_there(new_home, database_1_0, release_1_0):
    home = new_home('[bulletin]\nlanguages = ["en"]', template=database_1_0)
    with open_installation(home, any_schema=True) as installation:
        upgrade(installation)

    offered = set(surface(home))

    promised = (release_1_0 / "surface.txt").read_text().splitlines()
    assert [line for line in promised if line not in offered] == []
