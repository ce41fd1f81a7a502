"""Every model, by the name that `fit` takes."""

from evtcore.models.family import Family
from evtcore.models.gev import GEV, Gumbel
from evtcore.models.gpd import GPD, Exponential

FAMILIES: dict[str, Family] = {
    family.name: family for family in (GEV(), Gumbel(), GPD(), Exponential())
}
METHODS = {"mle": "maximum likelihood"}
