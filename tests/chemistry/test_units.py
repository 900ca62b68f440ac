"""Units as chemists write them. Each expected value follows from the units' definitions."""

import subprocess
import sys

import pint
import pytest

from rpmlib.chemistry import units


@pytest.mark.parametrize(
    ("kind", "value", "texts"),
    [
        (units.CONCENTRATION, 0.005, "5 mM|0,005 M|5×10⁻³ mol/L|5 mol m-3|5 MMOL/L|5 umol/cm3"),
        (units.CONCENTRATION, 0.005, "5 millimolar|5 millimoles per litre|5 mole/meter**3"),
        (units.MOLALITY, 0.5, "0.5 m|0.5 mol kg⁻¹|500 mmol/kgw|0.5 molal|0.5 mol/kg H2O|.5 mmol/g"),
        (units.MASS_CONCENTRATION, 9, "9 g/L|9 mg/mL|0.9 % w/v|0.9% (m/v)|0.9 g/100 mL|9 kg m-3"),
        (units.MASS_FRACTION, 3.5, "3.5 wt%|3.5 wt. %|3.5% w/w|3.5 mass%|0.035 w/w|35000 ppm"),
        (units.MASS_FRACTION, 3.5, "35 g/kg solution|3.5 % by weight|0.035 mass fraction"),
    ],
)
def test_the_unit_shows_the_kind_of_an_amount(kind, value, texts):
    for text in texts.split("|"):
        assert units.amount(text) == (pytest.approx(value, rel=1e-12), kind), text


@pytest.mark.parametrize(
    ("kind", "value", "texts"),
    [
        (units.DENSITY, 1.02, "1.02 g/mL|1.02 g cm⁻³|1020 kg/m3|1.02 kg/L|1.02 g/cc|1020 g/L"),
        (units.TEMPERATURE, 298.15, "25 degC|25 ℃|298.15 k|77 °F|536.67 rankine"),
        (units.DIAMETER, 0.6, "0.6 nm|6 A|600 pm|6e-10 m|0.6 nanometers"),
    ],
)
def test_other_quantities(kind, value, texts):
    for text in texts.split("|"):
        assert units.magnitude(text, kind) == pytest.approx(value, rel=1e-12), text


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("5 %", "write wt%, or % w/v"),
        ("5 mm", "M is molar and m is molal"),
        ("35 g/kg", "mass of solution"),
        ("36 g/100 g water", "mass of solution"),
        ("1 mol/kg solution", "not a unit"),
        ("1 mol/L water", "not a unit"),
        ("5 mol%", "not a unit"),
        ("5 vol%", "not a unit"),
        ("0.1 N", "not a unit"),
        ("5 w/w", "below 100"),
    ],
)
def test_an_unclear_amount_is_refused(text, message):
    with pytest.raises(ValueError, match=message):
        units.amount(text)


def test_pint_quantities():
    q = pint.UnitRegistry().Quantity
    assert units.amount(q(500, "mmol/kg")) == (pytest.approx(0.5), units.MOLALITY)
    assert units.amount(q(9, "mg/mL")) == (pytest.approx(9), units.MASS_CONCENTRATION)
    with pytest.raises(ValueError, match="not a concentration"):
        units.amount(q(5, "percent"))


@pytest.mark.parametrize(("number", "right"), [(298.15, "298.15 K"), (25, "25 degC")])
def test_the_hint_fits_the_number(number, right):
    with pytest.raises(ValueError, match=right):
        units.magnitude(number, units.TEMPERATURE)


def test_the_usual_units_do_not_wait_for_pint():
    code = """if True:
        import sys
        from rpmlib.tools.lab import units
        units.amount("5 mM"), units.amount("1 mol/kg"), units.magnitude("25 °C", units.TEMPERATURE)
        units.magnitude("4 Å", units.DIAMETER), units.magnitude("1 g/mL", units.DENSITY)
        assert "pint" not in sys.modules
    """
    subprocess.run([sys.executable, "-c", code], check=True)
