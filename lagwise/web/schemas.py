"""The shapes in the OpenAPI description. Later versions may add keys to any answer."""

from __future__ import annotations

from typing import Annotated, Any, Literal

from fastapi import Query, UploadFile
from pydantic import BaseModel, ConfigDict, Field, create_model

from lagwise.inputs.pairs import pairs
from lagwise.materials.insulation import EDITIONS
from lagwise.optimizer.outcome import Status as LineStatus
from lagwise.reports.figures import FIGURES
from lagwise.study.fields import FIELDS, LINE_FIELDS, SHEET_FIELDS
from lagwise.study.measures import Units
from lagwise.study.problems import InputError
from lagwise.study.results import AnyCommand
from lagwise.web.order import Order, shown_name
from lagwise.web.store import Status as RunStatus

Edition = Annotated[int, Query(ge=EDITIONS[0], le=EDITIONS[-1], description="Of the catalog.")]


class _Answer(BaseModel):
    model_config = ConfigDict(extra="allow")


class Problem(_Answer):
    level: Literal["error", "warning", "note"]
    sheet: str | None
    cell: str | None
    rows: list[int]
    message: str


class Layer(_Answer):
    material: str
    thickness_mm: float
    k_W_mK: float | None
    inner_temperature_C: float | None
    outer_temperature_C: float | None


class Limit(_Answer):
    name: str
    limit: float | None
    value: float | None
    unit: str
    met: bool


class _Line(_Answer):
    tag: str
    row: int
    sheet: str | None = Field(description="Where the list runs over several.")
    status: LineStatus
    outer_diameter_mm: float | None
    temperature_C: float | None
    insulated_diameter_mm: float | None
    mass_kg_m: float | None = Field(description="Of the insulation, on a pipe.")
    layers: list[Layer] = Field(description="From the process outward.")
    limits: list[Limit]
    energy_code: dict[str, Any] | None = Field(description="What the line's code asks, and whether it is met.")
    alternatives: list[dict[str, Any]] = Field(description="The best in each material, if that setting is yes.")
    explanation: str


_FIGURES: dict[str, Any] = {figure.key: (float | None, Field(title=figure.title)) for figure in FIGURES}
Line = create_model("Line", __base__=_Line, **_FIGURES)


class Result(_Answer):
    """As `--json` prints it, in the units that the keys name. `plan`, `sweep` and `compare` each add a key."""

    format: int
    currency: str | None
    catalog: int | None = Field(description="The edition of the built-in materials.")
    practice: str | None = Field(description="Whether the built-in rules apply, on lines that do not say.")
    lines: list[Line]  # type: ignore[valid-type]
    totals: dict[str, float | None]
    problems: list[Problem]


class Progress(_Answer):
    stage: str
    done: int
    total: int = Field(description="0 where the stage has no steps to count.")


class Run(_Answer):
    id: str
    command: AnyCommand
    file: str
    status: RunStatus
    progress: Progress | None = Field(description="While it is running.")
    ok: bool | None = Field(description="Once it is done: whether the command line would exit with 0.")
    problems: list[Problem] = Field(
        description="Why it failed, or what its filled copy lacks. Those of lines are in the result."
    )
    downloads: dict[str, str] | None = Field(
        description="Once it is done: the paths of json, xlsx, html and any filled."
    )
    created: str = Field(json_schema_extra={"format": "date-time"})
    expires: str | None = Field(description="Once it has ended: when it will be removed.")


class Catalog(_Answer):
    """As `lagwise materials --json` prints it."""

    format: int
    currency: str
    catalog: int
    materials: list[dict[str, Any]]
    rules: list[dict[str, Any]]


class Health(_Answer):
    status: Literal["ok"]
    version: str
    ready: bool = Field(description="False while the workers warm up. Requests then wait for them.")


class Upload(BaseModel):
    """A file, with options as the command line has them."""

    model_config = ConfigDict(extra="forbid")

    file: UploadFile = Field(description="A workbook, or a CSV file of lines.")
    command: AnyCommand = "design"
    settings: list[str] = Field([], alias="set", description='Each as "wind=10 mph".')
    setting: list[str] = Field([], description='As a row of Settings, which a line may overrule. Each as "wind=2".')
    column: list[str] = Field([], description='Each as "Op Temp=temperature".')
    sheet: list[str] = Field([], description="Each sheet that holds lines.")
    vary: list[str] = Field([], description='For sweep. Each as "energy price=0.02 to 0.10 step 0.02".')
    old: UploadFile | None = Field(None, description="For compare: the earlier revision of `file`.")
    old_sheet: list[str] = Field([], description="For compare: those of `old`, where they are not `sheet`.")
    fill: bool = Field(False, description="For design, check and plan: also make a filled copy of `file`.")

    def order(self) -> Order:
        if self.vary and self.command != "sweep":
            raise InputError(f'"vary" is for sweep, not for {self.command}. Leave it out.')
        if (self.old or any(self.old_sheet)) and self.command != "compare":
            raise InputError(f'"old" and "old_sheet" are for compare, not for {self.command}. Leave them out.')
        return Order(
            self.command,
            shown_name(self.file.filename),
            pairs(self.settings, "set", "wind=10 mph"),
            pairs(self.column, "column", "Op Temp=temperature"),
            list(filter(None, self.sheet)),
            self.vary,
            shown_name(self.old.filename) if self.old else None,
            list(filter(None, self.old_sheet)),
            pairs(self.setting, "setting", "wind=2"),
            self.fill,
        )


def sheets_body(command: str) -> dict[str, Any]:
    """The request of a command, described from the field table. The reader is what checks it."""
    sheets = {name: _rows(fields) for name, fields in {"Lines": LINE_FIELDS, **SHEET_FIELDS}.items()}
    sheets["Settings"] = {"anyOf": [_record(FIELDS), sheets["Settings"]]}
    sheets["Columns"] = {"anyOf": [{"type": "object"}, sheets["Columns"]]}
    line: dict[str, Any] = {"size": "DN100", "temperature": 480}
    example: dict[str, Any] = {"Lines": [line], "Settings": {"wind": 2}}
    if command in ("check", "transient"):
        line |= {"insulation": "stone wool", "thickness": 100}
    if command == "sweep":
        example["Sweeps"] = [{"name": "energy price", "values": "0.02; 0.04"}]
    schema = {
        "type": "object",
        "description": "The sheets of a workbook, each a list of rows. A cell may carry its unit: `350 F`.",
        "properties": sheets,
        "required": [] if command == "table" else ["Lines"],
    }
    if command == "compare":
        schema = {"type": "object", "properties": {"old": schema, "new": schema}, "required": ["old", "new"]}
        example = {"old": example, "new": {"Lines": [line | {"temperature": 300}]}}
    return {"required": True, "content": {"application/json": {"schema": schema, "example": example}}}


def _rows(fields: dict[str, Any]) -> dict[str, Any]:
    return {"type": ["array", "null"], "items": _record(fields)}


def _record(fields: dict[str, Any]) -> dict[str, Any]:
    cell = ["string", "number", "boolean", "array", "object", "null"]
    described = {name: f"{field.header(Units())}: {field.help}" for name, field in fields.items()}
    return {
        "type": "object",
        "properties": {name: {"type": cell, "description": text} for name, text in described.items()},
    }
