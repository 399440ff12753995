import numpy as np
import pytest

from tests.support.reading import parse


@pytest.fixture
def real(reference_data):
    """Read one of operators' real files, none of whose rows may be bad."""

    def read(name, **options):
        parsed = parse((reference_data / "files" / name).read_bytes(), **options)
        assert parsed.problems == []
        return parsed

    return read


@pytest.fixture
def logged():
    """Each timed series of a file, as its times and values in the file's order."""

    def series(parsed):
        return {
            (station, variable): list(
                zip(np.datetime_as_string(timed.clock, "m"), timed.values, strict=True)
            )
            for station, variable, timed in parsed.timed
        }

    return series
