"""The table of fitted models. The command's choices, the screen's list and the ranking all read it."""

from reltui.core.laws import law_class, law_title
from reltui.core.life.generic.gamma import GammaModel
from reltui.core.life.location_scale.model import LocationScale
from reltui.core.life.location_scale.three_parameter import ThreeParameterWeibull
from reltui.core.life.mixtures.model import LimitedModel, TwoWeibullModel
from reltui.core.life.model import Model


def _location_scale(name: str, assumes: str = "", is_reference: bool = False) -> Model:
    kind = law_class(name)
    return LocationScale(
        name=name, title=law_title(name), kind=kind, family=kind.family, assumes=assumes, is_reference=is_reference
    )


REFERENCE = _location_scale("weibull", is_reference=True)

MODELS = {
    model.name: model
    for model in (
        REFERENCE,
        ThreeParameterWeibull(
            name="weibull3", title="Weibull 3P", family=REFERENCE.family, has_location=True, slow_bounds=True
        ),
        _location_scale("exponential", assumes="a constant failure rate"),
        _location_scale("rayleigh", assumes="a failure rate in proportion to age (a Weibull shape of 2)"),
        _location_scale("normal"),
        _location_scale("lognormal"),
        _location_scale("loglogistic"),
        GammaModel(name="gamma", title=law_title("gamma"), holds_exponential=True),
        LimitedModel(name="weibull-limited", title=law_title("weibull-limited")),
        TwoWeibullModel(name="weibull-mixture", title=law_title("weibull-mixture")),
    )
}
