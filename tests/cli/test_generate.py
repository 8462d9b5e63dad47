"""`sssp generate` refuses an option that is for the other kind of problem."""

import pytest


@pytest.mark.parametrize(
    "words, cause",
    [
        (["--hours", 2], "--hours needs --region"),
        (["--region=20,110,30,125", "--thermal"], "--thermal is not for --region"),
    ],
)
def test_an_option_of_the_other_kind(cli, words, cause):
    assert cli("generate", *words) == (2, "", f"sssp: error: {cause}\n")
