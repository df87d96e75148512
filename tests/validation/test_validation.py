import pytest

from validation.base import ROOT, checks


@pytest.mark.filterwarnings("ignore:Scenario:UserWarning")
@pytest.mark.parametrize(
    "check", checks(), ids=lambda check: f"{check.__module__.split('.')[1]}-{check.__name__}"
)
def test_within_tolerance(check, shared, monkeypatch):
    reference = shared.resolve() / "reference"
    monkeypatch.chdir(ROOT)
    comparisons = list(check(reference))
    assert comparisons
    assert {c.quantity: (c.error, c.tolerance) for c in comparisons if not c.error <= c.tolerance} == {}
