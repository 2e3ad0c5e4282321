from tests.support import BREAKDOWNS, command


def test_a_moment_of_an_unknown_variable_is_not_passed_over(tmp_path):
    (path := tmp_path / "draft.md").write_text("Then $E[L] = 9.99$, and $P_{0,0} = 0.5$.")
    found = command("verify", path, *BREAKDOWNS)
    assert "L is no variable of the model" in found.out + found.err
