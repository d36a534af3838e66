import sys

import pytest

from atp_bench.cli.main import main


@pytest.mark.parametrize(("compiled", "warnings"), [(True, 0), (False, 1)])
def test_a_crcmod_without_its_extension_is_warned_of_once(compiled, warnings, monkeypatch, capsys):
    monkeypatch.setattr(sys.modules["crcmod.crcmod"], "_usingExtension", compiled)
    monkeypatch.setattr(sys, "argv", ["atp", "run", "--help"])
    with pytest.raises(SystemExit, match="0"):
        main()
    assert capsys.readouterr().err.count("without a C compiler") == warnings
