"""List the formats and the sections that a user can choose for a report."""

from typing import Literal, get_args

ReportFormat = Literal["docx", "pdf", "xlsx", "dxf"]
NoteKind = Literal["student", "engineer", "summary"]
SectionName = Literal[
    "assignment",
    "symbols",
    "introduction",
    "inputs",
    "demand",
    "flows",
    "hydraulics",
    "wells",
    "cases",
    "fire",
    "operation",
    "sources",
    "directions",
    "diagrams",
    "siting",
    "detailed",
    "blackouts",
    "advice",
    "variants",
    "cooling",
    "assumptions",
    "conclusions",
]

ALL_SECTIONS: tuple[SectionName, ...] = get_args(SectionName)
MEDIA_TYPES: dict[ReportFormat, str] = {
    "docx": "application/vnd.openxmlformats-officedocument.wordprocessingml.document",
    "pdf": "application/pdf",
    "xlsx": "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet",
    "dxf": "image/vnd.dxf",
}
