"""The one table of columns and settings. The reader, the template, --set, sweeps, the web form and the
reference page all come from it. Each table maps a name to its Field, in the order to show them."""

from __future__ import annotations

from dataclasses import replace
from typing import Any

from lagwise.materials.energy_codes import energy_codes
from lagwise.materials.fuels import fuels
from lagwise.materials.insulation import EDITIONS, NEWEST_EDITION, PRICE_YEAR
from lagwise.materials.jackets import jackets
from lagwise.materials.markets import regions
from lagwise.materials.pipes import SCHEDULES, WALL_MATERIALS
from lagwise.study.field import Field, Kind, Range
from lagwise.thermal.conductivity import ABSOLUTE_ZERO

__all__ = ["FIELDS", "GROUPS", "LINE_FIELDS", "RULE_DEMANDS", "SHEET_FIELDS", "STUDY_FIELDS", "Field"]

MOST_LINES_WITH_ALTERNATIVES = 2000
_HOUR = 3600.0
# Upper ends lie far above any plant. They catch a slip of the unit, and keep the arithmetic finite.
_POSITIVE = Range(0, 1e12, above=True)
_NOT_NEGATIVE = Range(0, 1e12)
_TEMPERATURE = Range(ABSOLUTE_ZERO, 3500, above=True)
_AIR = Range(-150, 1000)
_WIND = Range(0, 100)
_SHARE = Range(0, 1, above=True)
_EMISSIVITY = Range(0, 1)
_THICKNESS = Range(0, 10, above=True)
_K = Range(0, 1e6, above=True)
_COUNT = Range(0, 100_000)


def _field(name: str, kind: Kind, text: str, also: str = "", **more: Any) -> Field:
    return Field(name, kind, text, aliases=tuple(filter(None, also.split("; "))), **more)


def _number(name: str, measure: str, within: Range, text: str, default: Any = None, **more: Any) -> Field:
    return _field(name, more.pop("kind", "number"), text, measure=measure, range=within, default=default, **more)


def _choice(name: str, choices: tuple[str, ...], text: str, default: Any = None, **more: Any) -> Field:
    return _field(name, more.pop("kind", "choice"), text, choices=choices, default=default, **more)


def _switch(name: str, text: str, default: bool | None, **more: Any) -> Field:
    return _choice(name, ("yes", "no"), text, default, kind="yes/no", **more)


def _table(*fields: Field, **common: Any) -> dict[str, Field]:
    return {field.name: replace(field, **common) for field in fields}


# fmt: off
_LINE = _table(
    _field("tag", "text", "Your name for the line. It may repeat, unless the Layers sheet refers to it.",
           "line number; line; line id; line tag; line name; line designation; line reference; tag number; "
           "full line number; complete line number; piping line number; line ident; "
           "line identification; line tag number; line code; "
           "pipe number; pipe id; pipe tag; pipeline; pipeline number; pipe name; equipment number; equipment tag; "
           "equipment; name; id; item; item number", derived="the row number"),
    _choice("shape", ("pipe", "wall", "sphere", "tank"),
            "What is insulated. A tank stands upright, and counts its shell and roof.", "pipe",
            also="geometry", usual=True),
    _field("size", "size", 'Nominal pipe size, such as 2", 1-1/2 or DN50.',
           "line size; pipe size; nominal size; nominal pipe size; nominal line size; nominal diameter; "
           "nominal pipe diameter; nominal bore; nps; dn; nb; nd; diameter; pipe diameter; line diameter; "
           "bore; npd",
           usual=True),
    _number("outer diameter", "thickness", Range(0, 200, above=True), "Of the bare pipe, sphere or tank.",
            derived="from size", also="od; pipe od; outside diameter; pipe outside diameter; "
            "pipe outer diameter; external diameter"),
    _number("inner diameter", "thickness", Range(0, 200, above=True),
            "With a wall thickness, where there is no size or outer diameter.",
            also="inside diameter; internal diameter"),
    _choice("schedule", SCHEDULES, "Gives the pipe's wall thickness.", kind="schedule",
            derived="STD with a size", also="pipe schedule; wall schedule; schedule number"),
    _number("wall thickness", "thickness", Range(0, 10), "Of the pipe or vessel itself.",
            derived="from the schedule; no wall without a size", also="pipe wall thickness; pipe thickness; wt"),
    _choice("wall material", tuple(WALL_MATERIALS), "What the pipe or vessel is made of.", "carbon steel",
            also="pipe material; piping material; line material; moc; material of construction"),
    _number("wall k", "conductivity", _K, "Conductivity of the pipe or vessel wall.", kind="curve",
            derived="from the wall material", also="wall conductivity; pipe k; pipe conductivity"),
    _number("length", "length", Range(0, 1e7, above=True), "Of a pipe. Without it, results are per unit length.",
            1.0, also="pipe length; line length; run length; total length", usual=True),
    _number("area", "area", Range(0, 1e7, above=True), "Of a wall. Without it, results are per unit area.", 1.0,
            also="wall area"),
    _choice("orientation", ("horizontal", "vertical", "up", "down"),
            "A pipe is horizontal or vertical. A wall is vertical, or faces up or down.",
            derived="horizontal; walls and tanks vertical"),
    _number("height", "length", Range(0, 1000, above=True),
            "Of a wall, a vertical pipe or a tank. For a face that looks up or down, the side of the square.",
            3.048),
    _number("temperature", "temperature", _TEMPERATURE,
            "The operating temperature, or a range such as 6 to 82. Needed, unless a steam pressure or a heat input "
            "is given.",
            kind="temperature", usual=True,
            also="operating temperature; normal operating temperature; process temperature; fluid temperature; "
            "working temperature; service temperature; normal temperature; line temperature; "
            "medium temperature; operating t"),
    _field("fluid", "text", "What is in the line, in your own words. Rules look in it for words such as oxygen, "
           "hot oil and flammable.", "fluid name; process fluid; fluid description; medium; fluid service; service; "
           "service description; line service; contents; commodity"),
    _number("design temperature", "temperature", _TEMPERATURE,
            "One extreme or both, such as -29; 200. The materials must stand it; heat loss does not use it.",
            kind="extremes", derived="the temperature", also="design t; tdes; mdmt"),
    _number("inside h", "film coefficient", _POSITIVE, "Film coefficient between the process and the wall.",
            derived="no film", also="inner h; inside film coefficient; inside heat transfer coefficient"),
    _number("contact resistance", "area resistance", Range(0, 1000), "Between the wall and the first layer.", 0.0),
    _number("ambient", "temperature", _AIR, "Air temperature for heat loss and cost.", 20.0,
            also="ambient temperature; air temperature; ambient air temperature", usual=True),
    _number("wind", "speed", _WIND, "Wind speed for heat loss and cost.", 0.0,
            also="wind speed; wind velocity", usual=True),
    _number("touch ambient", "temperature", _AIR, "Air temperature at which the surface limit is checked.",
            derived="32 °C (89.6 °F), or ambient if higher", also="touch ambient temperature"),
    _number("touch wind", "speed", _WIND, "Wind speed at which the surface limit is checked.", 0.0,
            also="touch wind speed"),
    _number("condensation ambient", "temperature", _AIR, "Air temperature in the condensation check.",
            derived="27 °C (80.6 °F), or ambient if higher", also="condensation ambient temperature"),
    _number("condensation wind", "speed", _WIND, "Wind speed in the condensation check. Still air is the worst case.",
            0.0, also="condensation wind speed"),
    _number("humidity", "percent", _SHARE,
            "Relative humidity in the condensation check. Below freezing it is over water, as in weather data.", 0.8,
            also="relative humidity; rh"),
    _choice("jacket", tuple(jackets()), "The outer covering, which gives the emissivity.",
            derived="aluminium; painted metal on a wall above 650 °C (1,202 °F)", usual=True,
            also="cladding; jacketing; jacket material; cladding material; insulation jacket; insulation cladding; "
            "jacket type; cladding type"),
    _number("emissivity", "number", _EMISSIVITY, "Of the outer surface, in place of a jacket's name.",
            derived="from the jacket", also="jacket emissivity; surface emissivity; emittance"),
    _number("bare emissivity", "number", _EMISSIVITY, "Of the surface with no insulation on it.", 0.8),
    _number("outside h", "film coefficient", _POSITIVE,
            "A fixed surface coefficient, convection and radiation together, for every weather.",
            derived="computed", also="outer h; surface coefficient; outside heat transfer coefficient"),
    _number("outside temperature", "temperature", _TEMPERATURE, "Holds the outer face at this temperature."),
    _field("insulation", "materials",
           "What is on the line now, inside first, such as stone wool; glass wool. Check rates it, and design "
           "compares with it.", "insulation type; insulation material; existing insulation; current insulation"),
    _number("thickness", "thickness", Range(0, 10), "Of each layer under insulation, such as 50; 40.",
            kind="numbers", also="insulation thickness; existing thickness; existing insulation thickness"),
    _switch("retrofit", "Yes: that insulation is really fitted, so it can be kept, covered or stripped.", None,
            derived="no; yes in plan"),
    _number("k factor", "number", Range(0, 100, above=True),
            "Multiplies the conductivity of all the insulation, old and new, to allow for joints and ageing.", 1.0),
    _number("fitted k factor", "number", Range(0, 100, above=True),
            "Multiplies the conductivity of fitted and existing layers only, as where they are wet.", 1.0,
            also="existing k factor"),
    group="Line",
)
_LIMITS = _table(
    _field("max heat loss", "cap",
           "The most heat that may pass, in or out. A bare number is per length on a pipe, per area on a wall, "
           "and in all on other shapes. Or give a unit: W/m, W/m², W, or % of the flow without the new layers.",
           "heat loss limit; allowable heat loss; max allowable heat loss; max heat gain; max heat flow",
           range=_POSITIVE, usual=True),
    _number("max surface temperature", "temperature", _TEMPERATURE, "The hottest that the outer surface may be.",
            usual=True, also="surface temperature limit; max touch temperature; touch temperature limit; "
            "max skin temperature; max jacket temperature; max cladding temperature; "
            "allowable surface temperature; max allowable surface temperature"),
    _switch("no condensation", "Keep the surface of a cold line above the dew point.", True,
            also="prevent condensation; avoid condensation"),
    _number("condensation margin", "temperature difference", Range(0, 50), "Kept above the dew point.", 0.4,
            also="dew point margin"),
    _switch("avoid critical radius", "Refuse a build-up whose outer radius is under the critical radius.", True),
    _number("temperature margin", "temperature difference", Range(0, 2000),
            "Kept in hand under each material's upper limit.",
            derived="5 % of a built-in limit in °C; 0 for a limit that you typed"),
    _number("max thickness", "thickness", Range(0, 10), "Of the chosen layers together.", 0.4,
            also="max insulation thickness; thickness limit; max total thickness"),
    _number("max layers", "count", Range(0, 4), "The most layers to choose.", 3, kind="integer",
            also="max number of layers"),
    _number("max materials", "count", Range(1, 50), "The most different materials among the chosen layers.",
            kind="integer", derived="no limit", also="max number of materials"),
    _field("materials", "materials", "The materials to choose from, with ; between them.",
           "allowed materials; candidate materials", derived="all that suit", usual=True),
    _field("first layer", "materials", "The materials allowed on the process side.", "first layer material",
           derived="any of them"),
    _choice("stock", ("metric", "inch", "ASTM C585"), "Which stock thicknesses to choose from.",
            derived="metric; inch with US units"),
    _choice("objective", ("lifecycle cost", "installed cost", "thickness", "heat loss"),
            "What the design makes least.", "lifecycle cost", usual=True),
    _choice("energy code", ("none", *energy_codes()), "A building code's least insulation, which a pipe must meet.",
            "none", also="energy standard; building energy code"),
    _choice("location", ("indoor", "outdoor"), "Only the energy codes GEG and RITE read it.", "indoor",
            also="indoor/outdoor; indoor or outdoor"),
    _field("purpose", "text",
           "A code: H saves heat, C is cold service, P protects people, N is not insulated. The Codes sheet adds "
           "your own.",
           "insulation code; insulation purpose; insulation class; purpose code; insulation function; "
           "insulation purpose code; insulation type code"),
    group="Limits",
)
_MONEY = _table(
    _number("hours", "hours a year", Range(0, 8784), "Time in service.", 8760.0,
            also="operating hours; annual hours; running hours; hours per year; hours/year; "
            "operating hours per year; operating hours/year"),
    _number("energy price", "energy price", _NOT_NEGATIVE,
            "Of the fuel bought for hot lines. Or of steam at the steam pressure, such as 25/t or 10/klb.", 0.036,
            also="fuel price; energy cost; fuel cost", usual=True),
    _number("efficiency", "percent", Range(0, 1.1, above=True), "Heat delivered over fuel bought.", 0.8,
            also="boiler efficiency"),
    _number("electricity price", "energy price", _NOT_NEGATIVE, "Of the power for cold lines and electric heat.", 0.10,
            also="electricity cost; power price"),
    _number("cop", "number", Range(0, 1000, above=True), "Heat removed over power bought.",
            derived="the lower of 3 and 0.45 × Carnot", also="coefficient of performance"),
    _choice("fuel", tuple(fuels()), "Sets the co2 factor. Electricity also sets the price and the efficiency."),
    _number("co2 factor", "co2 factor", Range(0, 10), "For each kWh of fuel bought.", 0.181),
    _number("electricity co2 factor", "co2 factor", Range(0, 10), "For each kWh of power bought.", 0.401),
    _number("co2 price", "price per tonne", _NOT_NEGATIVE, "Charged on the CO₂.", 0.0, also="carbon price"),
    _number("life", "years", Range(1, 200), "The years over which costs are added up.", 15, kind="integer",
            also="economic life; project life"),
    _number("discount rate", "percent", Range(-0.5, 1), "Each year.", 0.08, also="interest rate"),
    _number("escalation", "percent", Range(-0.5, 1), "The yearly rise of energy and CO₂ prices.", 0.0,
            also="escalation rate"),
    _number("fixing price", "price per length", _NOT_NEGATIVE, "For each new layer on a pipe.", 33.0),
    _number("jacket price", "price per area", _NOT_NEGATIVE, "On the outer surface, once for a line.", 43.0),
    _number("stripping price", "price per area", _NOT_NEGATIVE, "To take off what is fitted.", 15.0),
    group="Money",
)
_SURVEY = _table(
    _number("measured surface temperature", "temperature", _TEMPERATURE,
            "Of the fitted insulation's jacket, as read on site. It gives the line's fitted k factor.",
            also="measured skin temperature; measured jacket temperature; measured cladding temperature"),
    _number("survey ambient", "temperature", _AIR, "Air temperature when the surface was measured.",
            derived="ambient", also="survey ambient temperature; survey air temperature"),
    _number("survey wind", "speed", _WIND, "Wind speed when the surface was measured.", derived="wind",
            also="survey wind speed"),
    group="Survey",
)
_PRACTICE = _table(
    _choice("practice", ("usual", "none"), "Whether the built-in rules of practice apply. Your own Rules always do.",
            "usual", derived="usual; for a result workbook, what it was made with"),
    _choice("method", ("ASTM C680", "ISO 12241"), "Whose formulas give the surface coefficient.", "ASTM C680"),
    _number("steam pressure", "pressure", Range(-100_700, 219.6e5),
            "Steam at this pressure: saturated where temperature is blank, and superheated where that is higher."),
    _number("flow", "mass flow", Range(0, 1e6), "Mass flow along a pipe; gives the outlet temperature.",
            also="mass flow; mass flow rate; flow rate"),
    _number("max temperature change", "temperature difference", Range(0, 3500, above=True),
            "The most that the flow may cool or warm along the pipe.",
            also="max temperature drop; max temperature rise; allowable temperature drop"),
    _number("fluid specific heat", "specific heat", Range(0, 1e6, above=True), "Of the contents.", 4186.8,
            derived="water's", also="fluid cp"),
    _number("fluid density", "density", Range(0, 30_000, above=True), "Of the contents.", 1000.0,
            derived="water's"),
    _choice("tracing", ("none", "electric", "steam", "glycol", "yes"),
            "A traced line is designed at its hold temperature, if that is the hotter.", "none",
            also="heat tracing; tracing type; heat tracing type; tracing code; traced; eht; tracer; "
            "tracing medium; heat traced"),
    _switch("oversize", "Yes: the insulation is that of the next pipe size, to leave room for a tracer.", None,
            derived="yes with steam or glycol tracing, under usual practice", also="oversized; oversize insulation"),
    _number("hold temperature", "temperature", _TEMPERATURE,
            "What tracing must hold, or what a standing line must not reach too soon.",
            also="holding temperature; maintain temperature; maintenance temperature; tracing temperature; "
            "min hold temperature; tracing hold temperature; tracing maintain temperature; "
            "heat tracing temperature"),
    _number("hold time", "time", _POSITIVE, "The least time a standing line may take to reach it.",
            also="holding time"),
    _number("depth", "length", Range(0, 1000, above=True),
            "Of a buried pipe's axis. Ambient is then the temperature of the ground surface.",
            also="burial depth; buried depth"),
    _number("soil k", "conductivity", Range(0, 100, above=True), "Conductivity of the soil.", 1.5,
            also="soil conductivity"),
    *(_number(kind, "count", _COUNT, f"How many {kind} the pipe has.", 0, kind="integer",
              also=f"number of {kind}; {kind} count; {kind} qty")
      for kind in ("valves", "flanges", "elbows", "tees")),
    _switch("fittings insulated", "No: the valves, flanges, elbows and tees stay bare.", True),
    _number("allowance", "percent", Range(0, 10), "Extra heat flow through supports and joints.", 0.0),
    _number("starts", "per year", Range(0, 100_000), "Starts from cold; each loses the layers' stored heat.", 0.0),
    group="Plant practice",
)
_TRANSIENT = _table(
    _choice("event", ("heat-up", "cool-down", "cycle"),
            "The process starts, the process stops, or the outside temperature swings.", "heat-up"),
    _number("initial temperature", "temperature", _TEMPERATURE, "Of everything, before a heat-up.",
            derived="ambient"),
    _number("times", "time", Range(0, 1e10), "The times to report, with ; between them.", kind="numbers",
            derived="until it has settled; one period"),
    _number("swing", "temperature difference", Range(0, 2000), "Amplitude of a cycle's sine wave."),
    _number("period", "time", Range(0, 1e10, above=True), "Of a cycle.", 24 * _HOUR),
    group="Transient",
)
STUDY_FIELDS = {
    **_table(
        _choice("units", ("metric", "US"), "For bare numbers, and for the reports.", "metric",
                also="unit system"),
        _choice("region", regions(), "Sets the currency, exchange rate, energy and electricity prices, grid CO₂ and "
                "the latest price year, where you give none.", also="country"),
        _field("currency", "text", "The currency of all prices.", default="USD", derived="USD, or the region's"),
        _number("exchange rate", "number", _POSITIVE, "Your currency for 1 USD; converts built-in prices.", 1.0,
                derived="1; with a region, the latest for EUR or GBP"),
        _number("price year", "year", _NOT_NEGATIVE, "Brings the built-in prices of materials and work to this year.",
                PRICE_YEAR, kind="integer", derived=f"{PRICE_YEAR}; with a region, the latest", also="cost year"),
        _switch("fit prices", "Fit the cost formula to the Prices sheet, for what that does not quote.", False),
        _choice("struck rows", ("read", "skip"), "What becomes of the list's struck-through rows.", "read",
                also="struck through rows; strikethrough rows"),
        _field("project", "text", "A title for the reports.", "project name"),
        _field("document", "text", "The document's number, for the title block.", "document number; document no"),
        _field("revision", "text", "For the title block.", "rev"),
        _field("prepared by", "text", "For the title block."),
        _field("checked by", "text", "For the title block."),
        _choice("catalog", tuple(map(str, EDITIONS)), "The edition of the built-in materials.", str(NEWEST_EDITION),
                derived=f"{NEWEST_EDITION}; for a result workbook, the one that it was made with",
                also="catalogue; catalog edition"),
        _switch("alternatives", "Whether design also finds the best in each single material, each stock thickness, and "
                "how far a price may rise. Yes puts them in the JSON too.", None,
                derived=f"in the reports of up to {MOST_LINES_WITH_ALTERNATIVES:,} different lines"),
        group="Study", scope="study",
    ),
    **_table(
        _number("budget", "money", Range(0, 1e18), "The most that the plan may cost to install."),
        _number("max plant heat loss", "power", _NOT_NEGATIVE, "Of all lines together, hot and cold by size."),
        _number("max plant co2", "co2", _NOT_NEGATIVE, "Of all lines together."),
        _number("max plant materials", "count", Range(1, 1000), "How many materials the plan may buy.",
                kind="integer"),
        group="Plan", scope="study",
    ),
    **_table(
        _field("table sizes", "sizes", "The table's pipe sizes.", derived="those of the file's pipes"),
        _number("table temperatures", "temperature", _TEMPERATURE,
                "For each band, the end that is farther from ambient.", kind="numbers",
                derived="bands that cover the file's pipes"),
        _choice("table style", ("best", "specification"),
                "Best: each cell by itself. Specification: the same materials throughout a band, and a thickness "
                "that never falls with size or away from ambient.", "best"),
        _number("max table thicknesses", "count", Range(1, 1000),
                "How many different total thicknesses one specification table may have.", kind="integer",
                derived="no limit"),
        group="Table", scope="study",
    ),
    **_table(
        _number("samples", "count", Range(2, 1_000_000), "Draws from the distributions.", 256, kind="integer"),
        _number("seed", "count", Range(0, 2**32 - 1), "Fixes the draws.", 0, kind="integer"),
        group="Sweep", scope="study",
    ),
}
LINE_FIELDS = {**_LINE, **_LIMITS, **_MONEY, **_PRACTICE, **_SURVEY, **_TRANSIENT}
FIELDS = {**LINE_FIELDS, **STUDY_FIELDS}
GROUPS = tuple(dict.fromkeys(field.group for field in FIELDS.values()))

_CURVE = _number("k", "conductivity", _K,
                 "A number, points such as 50: 0.041; 100: 0.046, or a polynomial such as 0.813 + 0.000582*T. "
                 "T is in °C, or in °F where the unit of k has °F.", kind="curve",
                 also="conductivity; thermal conductivity; lambda; λ")
_COLDEST = _number("min temperature", "temperature", Range(ABSOLUTE_ZERO, 3500), "The coldest that it may be.",
                   also="min service temperature")
_HOTTEST = _number("max temperature", "temperature", Range(ABSOLUTE_ZERO, 5000), "The hottest that it may be.",
                   also="max service temperature; temperature limit")

_CLASSES = "Catalog names, or the classes combustible and porous"
_DIAMETER = Range(0, 200)
_RULE_CONDITIONS = _table(
    _field("material", "materials", f"{_CLASSES}.", "materials; insulation; insulation material", derived="all"),
    *(_field(name, "text", f"The line's {name}.", choices=FIELDS[name].choices, derived="all")
      for name in ("shape", "orientation", "tracing")),
    _field("fluid", "text", "Whole words that the line's fluid has, in any case.", "service; medium", derived="all"),
    _field("purpose", "text", "The line's purpose code.", "purpose code", derived="all"),
    _switch("buried", "Yes: only lines with a depth. No: only those without.", None, also="underground", derived="all"),
    _number("from temperature", "temperature", _TEMPERATURE, "The process is above this.", also="temperature above"),
    _number("to temperature", "temperature", _TEMPERATURE, "The process is at or under this.",
            also="up to temperature"),
    _number("from diameter", "thickness", _DIAMETER,
            'The bare outer diameter is above this. A nominal size is taken too: DN50, NPS 2 or 2".', also="from size"),
    _number("to diameter", "thickness", _DIAMETER, "The bare outer diameter is at or under this, likewise.",
            also="to size; up to diameter; up to size"),
)
RULE_DEMANDS = _table(
    _choice("allowed", ("yes", "no", "if needed"),
            "If needed: only where nothing else will do, or the objective is thickness or heat loss.", "yes"),
    _switch("first layer", "No: not on the process side.", True),
    _field("not backed by", "materials", f"{_CLASSES}, that may not lie directly outside it."),
    _number("layered above", "thickness", Range(0, 10),
            "A build-up with this material has two layers or more if it is thicker than this. 0: always."),
    _number("max layer", "thickness", _THICKNESS, "The thickest layer of it.", also="max layer thickness"),
    _number("max total", "thickness", _THICKNESS, "All its layers together.", also="max total thickness"),
    _number("min thickness", "thickness", _THICKNESS, "Of the whole build-up.", also="min total thickness"),
)

# The columns of the sheets beside Lines. Codes takes any column of Lines as well.
SHEET_FIELDS = {
    "Settings": _table(
        _field("name", "text", "Any column of Lines, or a setting of the study.", "setting; parameter"),
        _field("value", "text", "It applies wherever a line gives none of its own."),
        _field("unit", "text", "Of the value, if not the usual one.", "units"),
    ),
    "Layers": _table(
        replace(_LINE["tag"], help="The line. Its rows run from the process outward.", derived=""),
        _field("material", "material",
               "A catalog name; any label if k is given; or any, for a section that the optimizer fills. "
               "A label that is a catalog name brings that material's density and specific heat.",
               "insulation; insulation material"),
        _number("thickness", "thickness", _THICKNESS, "Leave it blank to have it chosen.", derived="chosen",
                also="layer thickness"),
        replace(_CURVE, help=f"{_CURVE.help} With ?, the largest k that meets the limits is found."),
        _COLDEST,
        _HOTTEST,
        _switch("existing", "Yes: it is there already, costs nothing, and is part of the baseline.", False),
        replace(_LINE["contact resistance"], help="At this layer's inner face."),
        _number("share", "percent", _SHARE, "Neighbouring rows that add up to 100 % lie side by side."),
        _number("heat input", "power", _NOT_NEGATIVE, "Released at this layer's inner face.", 0.0),
    ),
    "Materials": _table(
        _field("name", "text", "A new name adds a material. A known one changes the cells given.", "material"),
        _CURVE,
        _COLDEST,
        _HOTTEST,
        _number("thicknesses", "thickness", _THICKNESS, "The stock sizes, with ; between them.", kind="numbers",
                derived="any; whole plies with a ply", also="stock thicknesses; thickness"),
        _number("price", "price per volume", _NOT_NEGATIVE, "Of the material. Blank is unknown, never free."),
        _number("labour", "price per area", _NOT_NEGATIVE, "To fit one layer, or one ply of it.", 0.0, also="labor"),
        _number("ply", "thickness", _THICKNESS, "A thicker layer is laid in plies, and pays labour for each.",
                derived="one ply at any thickness", also="ply thickness"),
        _number("density", "density", Range(0, 30_000, above=True), "For stored heat and transients."),
        _number("specific heat", "specific heat", Range(0, 1e6, above=True), "For stored heat and transients.",
                also="cp"),
        _choice("service", ("hot", "cold", "both"), "The lines that it suits.", "both"),
        _choice("use", ("lagging", "lining", "both"), "Linings are for the inside of hot walls.", "both"),
        _switch("combustible", "Yes keeps it off any line that is hotter than its limit.", False),
        _switch("closed cell", "No makes it porous, for rules.", None, derived="not known, and not porous"),
        _switch("offered", "No: it is used only where a line or the Layers sheet names it.", True),
        _field("source", "text", "Where the figures come from."),
    ),
    "Rules": _table(
        *_RULE_CONDITIONS.values(),
        *RULE_DEMANDS.values(),
        _field("reason", "text", "Shown wherever the rule decides a design, or is broken."),
        _field("source", "text", "Where the rule is laid down.", "clause; reference"),
    ),
    "Prices": _table(
        _field("material", "material", "A catalog name."),
        replace(_LINE["size"], usual=False),
        _number("thickness", "thickness", _THICKNESS, "Of the layer."),
        _number("price", "price per length", _NOT_NEGATIVE, "Installed. It takes the place of the formula."),
        _field("note", "text", "Your own remark, such as who quoted it."),
    ),
    "Codes": _table(_field("code", "text", "A purpose code. The other columns say what it stands for.")),
    "Columns": _table(
        _field("header", "text", "A header of your own list."),
        _field("name", "text", "The column that it stands for, or ignore.", "field"),
    ),
    "Sweeps": _table(
        _field("name", "text", "A column, or a material's figure such as stone wool: price."),
        _field("values", "text", "Such as 0.02; 0.04, or 0.02 to 0.10 step 0.02, or -20%; +20%."),
        _field("distribution", "text", "uniform(a, b), triangular(a, mode, b) or normal(mean, sd)."),
        _field("tags", "text", "The lines that it applies to, with ; between them.", derived="all"),
    ),
}
# fmt: on
