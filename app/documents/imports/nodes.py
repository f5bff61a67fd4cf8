"""Add the nodes of a table or a drawing, with the sources and towers that are marked on them."""

import re

from app.documents.imports.assumptions import Structures
from app.documents.imports.reading import Reading
from app.documents.tables.row_editors import NodeEditor
from app.model.editing.document import Data

_SOURCE = (
    r"так|да|yes|true|\+|source|well|borehole|spring|reservoir|intake"
    r"|(джерело|источник|свердловина|скважина|каптаж|водозаб[іо]р|насосна)\b.*"
)
_TOWER = r"(water )?tower|tank|(водонап\w+ )?(башта|башня|вежа)"


class ImportedNodes(NodeEditor):
    """A node editor that also adds a source or a tower where a node's `kind` names one."""

    def __init__(self, reading: Reading) -> None:
        super().__init__(reading.draft)
        self._structures = Structures(reading)

    def put(self, fields: Data, row: int | None) -> None:
        """Add or update a node, and the source or tower that its `kind` names."""
        super().put({key: value for key, value in fields.items() if key != "kind"}, row)
        if re.fullmatch(_SOURCE, fields.get("kind", ""), re.IGNORECASE):
            self._structures.add_source(fields["id"])
        elif re.fullmatch(_TOWER, fields.get("kind", ""), re.IGNORECASE):
            self._structures.add_tower(fields["id"])
