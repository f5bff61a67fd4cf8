"""Turn estimates into a project's failure data or library entries, each with its evidence."""

from collections.abc import Sequence
from functools import partial

from pydantic import ConfigDict, ValidationError

from app.calculation.estimation.estimates import Estimate, Estimates
from app.calculation.estimation.wording import name_of
from app.calculation.reliability.structures import assess_structure
from app.common.errors import InputError
from app.common.i18n import Language, Text
from app.common.i18n.units import HOURS_A_YEAR
from app.model.base import Flag, Id, Model
from app.model.equipment import Element
from app.model.evidence import Evidence
from app.model.failure_data import (
    NOT_APPLICABLE,
    as_given,
    is_applicable,
    with_equipment,
    with_material,
)
from app.model.library import Entry, published_entries
from app.model.materials import FailureLaw, Material
from app.model.project import Project, Source, Well
from app.model.published import WELL
from app.model.reshaping import no_such

_DIGITS = 4  # significant digits kept: far more than any log can justify


class Choice(Model):
    """An estimate that the user chose to apply, named by its key.

    An estimate for pipes is applied to a `material` of the project.
    """

    model_config = ConfigDict(defer_build=False)

    estimate: str
    material: Id | None = None
    as_law: Flag = False


def evidence_of(found: Estimates, own: Estimate, log: str, *, as_law: bool = False) -> Evidence:
    """Build the evidence record for the estimate `own`, from the log named `log`.

    The rate is per hour, or with `as_law` the coefficient of the fitted law, per km and year. A
    law's interval is scaled from the material's, so it ignores the uncertainty of the exponent.
    """
    law = own.law if as_law else None
    if as_law and not law:
        raise InputError(Text("There are too few failures or diameters to fit a law."))
    factor = law.per_km_year / own.rate.value if law else 1 / HOURS_A_YEAR
    rate, low, high = (_rounded(factor * end) for end in (own.rate.usable, *own.rate.interval))
    return Evidence(
        log=log[:200],
        since=found.period.since,
        until=found.period.until,
        failures=own.rate.failures,
        exposure=_rounded(own.rate.exposure),
        rate=rate,
        low=low,
        high=high,
        exponent=round(law.exponent.value, _DIGITS) if law else None,
        repair_h=_rounded(own.repair.mean_h) if own.repair else None,
        repair_high_h=min(_rounded(own.repair.interval_h.high), 1e6) if own.repair else None,
    )


def material_from(evidence: Evidence, repair_h: float) -> Material:
    """Build a material's failure data from evidence. `repair_h` is used if the log has none."""
    rest = {"repair_h": evidence.repair_h or repair_h, "evidence": evidence}
    if evidence.exponent is None:
        return Material.model_validate(rest | {"failure_rate_per_km_h": evidence.rate})
    law = FailureLaw(per_km_year=evidence.rate, exponent=evidence.exponent)
    return Material.model_validate(rest | {"failure_law": law})


def element_from(evidence: Evidence, old: Element) -> Element:
    """Build an element from evidence. It keeps the repair time of `old` if the log has none."""
    repair_h = evidence.repair_h or old.repair_h
    return Element(failure_rate_per_h=evidence.rate, repair_h=repair_h, evidence=evidence)


def with_estimates(
    project: Project, found: Estimates, choices: Sequence[Choice], log: str, *, repairs: bool
) -> Project:
    """Return the project with the chosen estimates as its failure data.

    Repair times are applied only if `repairs` is set. Once the choices cover every pipe's material,
    the pipes' failure data is no longer marked as assumed.
    """
    if not choices:
        raise InputError(Text("Choose at least one estimate."))
    for choice in choices:
        own = _chosen(found, choice)
        try:
            evidence = evidence_of(found, own, log, as_law=choice.as_law)
            if not repairs:
                evidence = evidence.model_copy(update={"repair_h": None, "repair_high_h": None})
            project = _applied(project, own, choice.material, evidence)
        except ValidationError:
            raise InputError(OUT_OF_RANGE) from None
    named = {choice.material for choice in choices}
    if all(pipe.material in named for pipe in project.pipes):
        assumed = tuple(kind for kind in project.assumed if kind != "pipes")
        project = project.model_copy(update={"assumed": assumed})
    return project


OUT_OF_RANGE = Text("The estimate is beyond all reason. Check the lengths and the period.")


def _applied(project: Project, own: Estimate, material: str | None, evidence: Evidence) -> Project:
    """Return the project with one estimate applied to a material or a kind of equipment."""
    if own.kind == "pipe" or own.kind == "other":
        if material is None or material not in project.materials:
            raise InputError(no_such("materials", str(material)))
        figures = material_from(evidence, project.materials[material].repair_h)
        return with_material(project, material, figures)
    if not is_applicable(project, own.kind):
        raise InputError(NOT_APPLICABLE)
    if own.kind == "well":
        # Reduce each well to one element, so that it keeps its repair time if the log has none.
        project = project.model_copy(
            update={"sources": tuple(map(_as_one_element, project.sources))}
        )
    return with_equipment(project, own.kind, partial(element_from, evidence))


def _as_one_element(source: Source) -> Source:
    """Reduce a well to one element that keeps its repair time. Other sources are unchanged."""
    if not isinstance(source, Well):
        return source
    repair_h = source.repair_h or assess_structure(source).indicators.mttr_h or WELL.repair_h
    return as_given(source, Element(failure_rate_per_h=0.0, repair_h=repair_h))


def entry_from(found: Estimates, choice: Choice, log: str, language: Language) -> Entry:
    """Build a library entry from the chosen estimate.

    If the log has no repair time, the published one is used.
    """
    own = _chosen(found, choice)
    usual = published_entries(language)["pe" if own.kind == "pipe" else own.kind]
    name = language.plain(name_of(own))[:80]
    source = (
        None if own.repair else language.plain(Text("Repair time: {source}", source=usual.source))
    )
    try:
        evidence = evidence_of(found, own, log, as_law=choice.as_law)
        if usual.element:
            element = element_from(evidence, usual.element)
            return Entry(name=usual.name, kind=usual.kind, element=element, source=source)
        material = material_from(evidence, usual.figures.repair_h)
        return Entry(name=name, kind="material", material=material, source=source)
    except ValidationError:
        raise InputError(OUT_OF_RANGE) from None


def _chosen(found: Estimates, choice: Choice) -> Estimate:
    if (own := found.by_key(choice.estimate)) is None:
        raise InputError(Text("The log has no estimate “{key}”.", key=choice.estimate[:80]))
    return own


def _rounded(value: float) -> float:
    return float(f"{value:.{_DIGITS}g}")
