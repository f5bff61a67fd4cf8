"""Put the advice into words."""

from collections.abc import Iterator

from app.calculation.advice.advice import Advice
from app.calculation.hydraulics.power import pumping_units
from app.common.i18n import Fixed, Listing, Text
from app.model.geometry import given_points, is_to_scale
from app.model.project import Project

_OUT_OF_REACH = Text("No plan that was found meets the norm.")


def about_plan(advice: Advice) -> Listing:
    """Return the sentences that say what the plan achieves, or why there is none."""
    sentences = [*(_what_it_does(advice) if advice.plan else _why_there_is_none(advice))]
    if count := advice.present.never_supplied:
        text = Text("Consumers that no source reaches, and no measure helps: {count}.", count=count)
        sentences.append(text)
    if advice.unpriced and (advice.present.failing or advice.goal.aim == "hours"):
        sentences.append(
            Text("Measures left out for lack of a cost: {count}.", count=advice.unpriced)
        )
    return Listing(sentences, " ")


def _why_there_is_none(advice: Advice) -> Iterator[Text]:
    if advice.goal.aim == "norm":
        yield _OUT_OF_REACH if advice.present.failing else Text("The norm is met already.")
    elif advice.goal.budget:
        yield Text("No measure that was tried helps, within the budget.")
    else:
        yield Text("No measure that was tried helps.")


def _what_it_does(advice: Advice) -> Iterator[Text]:
    before, after = advice.present, advice.plan[-1].after
    if advice.goal.aim == "norm" and after.failing:
        yield _OUT_OF_REACH
    decimals = next((n for n in (1, 2) if round(before.hours, n) != round(after.hours, n)), 3)
    yield Text(
        "The plan takes the time without water from {before} to {after} h a year.",
        before=Fixed(before.hours, decimals),
        after=Fixed(after.hours, decimals),
    )
    costs = [step.cost for step in advice.plan if step.cost is not None]
    if len(costs) == len(advice.plan):
        yield Text("It costs {cost} UAH.", cost=Fixed(sum(costs), 0))
    if after.failing:
        yield Text("Consumers that then miss the norm: {count}.", count=after.failing)
    elif before.failing:
        yield Text("The norm is then met.")
    if any(step.saved_h < 0 for step in advice.plan) and advice.goal.aim == "hours":
        yield Text("A step that loses hours pays off together with a later one.")
    if not advice.is_best:
        yield Text(
            "It is the best of {count} variants tried, and a better one may exist.",
            count=advice.trials,
        )
    elif advice.goal.aim == "hours":
        yield Text("No combination of the measures considered leaves fewer hours without water.")
    elif not after.failing:
        yield Text("No combination of the measures considered does better.")


def what_was_not_tried(project: Project) -> list[Text]:
    """Return a note for each of valves, loops and generators that this project rules out."""
    notes = []
    if project.isolation == "every_pipe":
        notes.append(
            Text("No valves are tried, since every pipe is taken to be shut off alone already.")
        )
    if not (given_points(project) and is_to_scale(project)):
        notes.append(Text("No rings are tried, since they need a plan that is drawn to scale."))
    if not any(unit.power_cuts for _, _, unit in pumping_units(project)):
        notes.append(Text("No generator is tried, since no source has power cuts entered."))
    return notes
