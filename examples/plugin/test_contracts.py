import metaheur_example as example
import pytest

from metaheur.testing import check_component


@pytest.mark.parametrize("component", [example.Jostle, example.Sometimes, example.Jostling])
def test_contract(component):
    check_component(component)
