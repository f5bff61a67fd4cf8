"""Add materials, sources, towers, pumps and valves with assumed failure data.

Imported files seldom give such data.
"""

from app.common.errors import InputError
from app.common.i18n import Text
from app.documents.imports.reading import Reading, at_location
from app.documents.tables.row_editors import PipeEditor, checked
from app.model import published
from app.model.base import Model
from app.model.editing.document import Data, Key
from app.model.glossary import CHOICES, KINDS
from app.model.links import ControlValve, IsolatingValve, Pump
from app.model.materials import kind_by_name
from app.model.project import Assumption, GivenSource, Tower, Well
from app.model.reshaping import free_id

_MATERIALS = {key: known.name for key, known in published.MATERIALS.items()} | {
    "asbestos_cement": Text("Asbestos cement, failing as polyethylene does")
}
_LINKS: dict[str, type[Model]] = {
    "pump": Pump,
    "valve": IsolatingValve,
    "control_valve": ControlValve,
}


def assume(reading: Reading, kind: Assumption) -> None:
    """Record in the project's settings that failure data of this kind are assumed."""
    if kind not in (assumed := reading.settings.get("assumed", [])):
        reading.change_settings(assumed=[*assumed, kind])


class ImportedPipes(PipeEditor):
    """A pipe editor that also adds the materials a file names, with their published figures."""

    def __init__(self, reading: Reading, *, labels_are_ids: bool) -> None:
        super().__init__(reading.draft, labels_are_ids=labels_are_ids)
        self._reading = reading
        self._by_name: dict[str, str] = {name: name for name in self.kinds}

    def put(self, fields: Data, row: int | None) -> None:
        """Add or update a pipe. A row that is refused may be tried again."""
        try:
            super().put(fields, row)
        except InputError as error:
            if error.problems[0].location != ("id",):
                self.forget_mention(self._by_id.get(fields.get("id")) or fields.get("id"))
            raise

    def ask_formula(self) -> None:
        """Ask for the formula of losses if every pipe has a roughness, which Shevelev's ignores."""
        pipes, hydraulics = (
            self.draft.section("pipes"),
            self._reading.settings.get("hydraulics", {}),
        )
        for field, formula in (
            ("hazen_williams_c", "hazen_williams"),
            ("roughness_mm", "darcy_weisbach"),
        ):
            if pipes and "formula" not in hydraulics and all(field in pipe for _, pipe in pipes):
                text, options = Text("The formula of losses"), dict(CHOICES["formula"])
                chosen = self._reading.ask("formula", "", text, options, formula)
                self._reading.change_settings(
                    hydraulics=hydraulics | {"formula": chosen or formula}
                )
                return

    def default_material(self) -> str:
        """Ask which material to take for pipes that name none, and return its id."""
        text = Text("The material of pipes that name none")
        key = self._reading.ask("material", "", text, _MATERIALS, "pe") or "pe"
        if key == "pe":
            assume(self._reading, "pipes")
        return self._material(key)

    def material_named(self, text: str) -> str:
        """Return the id of the material that a file calls `text`, adding it if need be."""
        if text not in self._by_name:
            alike = (own for own in self.kinds if own.casefold() == text.casefold())
            self._by_name[text] = next(alike, None) or self._material(self._ask(text))
        return self._by_name[text]

    def _ask(self, name: str) -> str:
        """Ask which published material a name means, and return its key.

        An unanswered question halts the import later, so the fallback does not matter.
        """
        kind, text = kind_by_name(name), Text("Material “{name}”", name=name)
        text = text if kind else at_location(self._reading.location, text)
        guess = "pe" if kind == "plastic" else kind
        return (
            self._reading.ask("material", name, text, _MATERIALS, guess, by_topic=not guess) or "pe"
        )

    def _material(self, key: str) -> str:
        """Return the id of the project's first material of that kind, adding one if it has none."""
        kind = "plastic" if key == "pe" else key
        if name := next((name for name, own in self.kinds.items() if own == kind), None):
            return name
        known = published.MATERIALS.get(key)
        title = known.name if known else KINDS["materials"][kind]
        name = free_id(self._reading.language.plain(title).capitalize(), self.kinds)
        figures = (known or published.MATERIALS["pe"]).material.model_dump(exclude_none=True)
        if not known:
            assume(self._reading, "pipes")
        self.draft.add("materials", {"id": name, **figures})
        self.kinds[name] = kind_by_name(name)
        return name


class Structures:
    """An editor that adds sources, towers and links. Existing ones keep their failure data."""

    def __init__(self, reading: Reading) -> None:
        self._reading, self._draft = reading, reading.draft
        self._ids = {section: self._draft.ids(section) for section in ("sources", "facilities")}
        self._keys: dict[tuple[str, str], Key] = {
            (key.section, data["id" if key.section == "links" else "node"]): key
            for key, data in self._draft.elements.items()
            if key.section in ("sources", "links") or data.get("kind") == "tower"
        }

    def add_source(self, node: str, *, is_well: bool = False, **fields: object) -> None:
        """Add a source with a well's published failure data, or update the one at the node."""
        new = {"kind": "given", **published.WELL.model_dump()}
        if is_well:
            part = {
                "name": self._reading.language.plain(Text("Well")),
                "failure_rate_per_h": published.WELL.failure_rate_per_h,
            }
            new = {"kind": "well", "parts": [part], "repair_h": published.WELL.repair_h}
        source = checked(Well if is_well else GivenSource, self._at(node, "sources") | new | fields)
        self._put("sources", node, source, fields, "sources")

    def add_tower(self, node: str, **fields: object) -> None:
        """Add a tower that never fails, or update the one at the node."""
        part = {"name": self._reading.language.plain(Text("Tank")), "failure_rate_per_h": 0}
        new = {"kind": "tower", "parts": [part]}
        self._put(
            "facilities",
            node,
            checked(Tower, self._at(node, "facilities") | new | fields),
            fields,
            "towers",
        )

    def add_link(self, link: Data) -> None:
        """Add or update a pump or a valve. A link of another kind with the same id is replaced."""
        link = checked(_LINKS[link["kind"]], link)
        old = self._keys.get(("links", link["id"]))
        if old and self._draft.get(old)["kind"] != link["kind"]:
            self._draft.put(self._keys.pop(("links", link["id"])), None)
        self._put("links", link["id"], link, link, "pumps" if link["kind"] == "pump" else "valves")

    def _at(self, node: str, section: str) -> Data:
        return {"id": free_id(node, self._ids[section]), "node": node}

    def _put(self, section: str, name: str, new: Data, changes: Data, kind: Assumption) -> None:
        """Apply `changes` to an existing element, or else add `new` and record the assumption."""
        if key := self._keys.get((section, name)):
            changed = self._draft.get(key) | changes
            self._draft.put(key, {k: v for k, v in changed.items() if v is not None})
            return
        self._keys[section, name] = self._draft.add(section, new)
        self._ids.get(section, set()).add(new["id"])
        assume(self._reading, kind)
