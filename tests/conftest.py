from typing import NamedTuple

import pytest
from hypothesis import settings

from desim.cli.main import main

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=60, database=None)
settings.load_profile("seeded")


@pytest.fixture(autouse=True, scope="session")
def no_stored_data(tmp_path_factory):
    """Tests never see, or touch, the data that the person running them has added."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("DESIM_DATA_DIR", str(tmp_path_factory.mktemp("stored")))
        yield


class Ran(NamedTuple):
    code: int
    out: str
    err: str

    def refused(self, *words):
        """Whether it exited 2 with a short message that holds all the words."""
        assert (self.code, self.out) == (2, ""), self
        assert len(self.err.splitlines()) <= 4 and "Traceback" not in self.err, self.err
        return all(word in self.err for word in words) or pytest.fail(self.err)


@pytest.fixture
def cli(capsys, tmp_path, monkeypatch):
    """Run the command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        code = main([str(argument) for argument in arguments])
        return Ran(code, *capsys.readouterr())

    return run
