"""The advice in words."""

from app.advice.advice import Advice
from app.i18n import Fixed, Listing, Text
from app.model.geometry import given_places, is_to_scale
from app.model.project import Project


def about_plan(advice: Advice) -> Listing:
    for_norm = advice.goal.aim == "norm"
    if not advice.plan:
        is_met = for_norm and not advice.present.failing
        return Listing(
            [
                Text("The norm is met already.")
                if is_met
                else Text("No measure that was tried helps, within the budget.")
            ]
        )
    after, costs = (
        advice.plan[-1].after,
        [step.cost for step in advice.plan if step.cost is not None],
    )
    sentences = [
        Text(
            "The plan takes the time without water from {before} to {after} h a year.",
            before=Fixed(advice.present.hours, 1),
            after=Fixed(after.hours, 1),
        )
    ]
    if len(costs) == len(advice.plan):
        sentences.append(Text("It costs {cost} UAH.", cost=Fixed(sum(costs), 0)))
    if after.failing:
        sentences.append(Text("Consumers that still miss the norm: {count}.", count=after.failing))
    elif advice.present.failing:
        sentences.append(Text("The norm is then met."))
    if advice.is_best:
        sentences.append(Text("No combination of the measures considered does better."))
    else:
        sentences.append(
            Text(
                "It is the best of {count} variants tried, and a better one may exist.",
                count=advice.trials,
            )
        )
    return Listing(sentences, " ")


def what_was_not_tried(project: Project) -> list[Text]:
    notes = []
    if project.isolation == "every_pipe":
        notes.append(
            Text("No valves are tried, since every pipe is taken to be shut off alone already.")
        )
    if not (given_places(project) and is_to_scale(project)):
        notes.append(Text("No rings are tried, since the plan is not drawn to scale."))
    if not any(source.power_cuts for source in project.sources):
        notes.append(Text("No generator is tried, since no source has power cuts entered."))
    return notes
