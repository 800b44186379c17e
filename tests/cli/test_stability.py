import pytest
from typer.testing import CliRunner

from keelwatch.errors import InputError
from keelwatch_cli.commands.stability import app


@pytest.mark.parametrize(
    "arguments",
    [
        "hold 4 --mass 9,000",
        "hold 4 --target 9,000",
        "weight Coils --mass 1,200 --lcg 50 --vcg 9",
        "tank FOP 1,200t",
        "what-if --hold 4=9,000@0,45",
        "what-if --weight Coils=1,200@50/0/9",
        "what-if --rate 3P=-1,500",
    ],
)
def test_thousands_of_tonnes_are_never_taken_as_a_few(arguments, tmp_path):
    with pytest.raises(InputError, match="two ways"):
        CliRunner().invoke(app, [*arguments.split(), f"--data={tmp_path}"], catch_exceptions=False)
