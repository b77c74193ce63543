"""Writes one known list in many layouts. The words here are not taken from the reader's own files."""

import random
from dataclasses import dataclass, field

import xlsxwriter

from tests.inputs.writers import as_csv, as_html, as_xlsb, as_xml_spreadsheet

# tag, NPS, DN, outer diameter in mm, operating and design °C, length in m, purpose
LINES = [
    ("ST-101", 4, 100, 114.3, 185, 220, 30.48, "H"),
    ("HW-102", 0.75, 20, 26.7, 95, 120, 7.62, "PP"),
    ("CW-103", 20, 500, 508, 35, 60, 152.4, "N"),
    ("RF-104", 1.5, 40, 48.3, -25, -40, 15.24, "C"),
    ("HO-105", 8, 200, 219.1, 310, 340, 76.2, "H"),
]
KEYS = ("tag", "size", "length", "operating", "design", "test", "temperature", "pressure", "insulation", "code")
# With the code page of an older CSV file, and whether a noun comes before what qualifies it.
LANGUAGES = {
    "English": ("Line No.|Line Size|Length|Operating|Design|Test|Temp.|Pressure|Insulation|Code", "cp1252", False),
    "terse": ("LINE #|NOM. DIA.|LEN|WORKING|DES.|HYDROTEST|TEMP|PRESS|INSU|TYPE", "cp1252", False),
    "German": ("Leitungsnummer|Größe|Länge|Betrieb|Auslegung|Prüfung|Temperatur|Druck|Dämmung|Art", "cp1252", False),
    "French": (
        "N° ligne|Diamètre|Longueur|Opératoire|Calcul|Épreuve|Température|Pression|Isolation|Code",
        "cp1252",
        True,
    ),
    "Spanish": ("Línea|Tamaño|Longitud|Operación|Diseño|Prueba|Temperatura|Presión|Aislamiento|Tipo", "cp1252", True),
    "Italian": (
        "Linea|Diametro|Lunghezza|Esercizio|Progetto|Prova|Temperatura|Pressione|Isolamento|Tipo",
        "cp1252",
        True,
    ),
    "Dutch": ("Leiding nr.|Maat|Lengte|Bedrijf|Ontwerp|Test|Temperatuur|Druk|Isolatie|Code", "cp1252", False),
    "Portuguese": (
        "Linha|Bitola|Comprimento|Operação|Projeto|Teste|Temperatura|Pressão|Isolamento|Tipo",
        "cp1252",
        True,
    ),
    "Russian": ("№ линии|Диаметр|Длина|Рабочая|Расчётная|Испытания|Температура|Давление|Изоляция|Тип", "cp1251", False),
    "Chinese": ("管线编号|公称直径|长度|操作|设计|试验|温度|压力|保温|类型", "gbk", False),
    "Japanese": ("ライン番号|呼び径|長さ|運転|設計|試験|温度|圧力|保温|種別", "cp932", False),
}
UNKNOWN = ("Vonal|Méret|Hossz|Üzemi|Tervezési|Próba|Hőmérséklet|Nyomás|Szigetelés|Fajta", "utf-8", False)
PLACES = ("brackets", "parentheses", "loose", "comma", "row", "cell", "right", "left", "quantity")
KINDS = ("csv", "semicolons", "code page", "xlsx", "xlsb", "html", "xml")
# Each of these leaves something in doubt, which a message must name.
FLAWS = ("no unit", "two units", "unknown language")


@dataclass
class Column:
    group: str
    name: str
    cells: list
    unit: str = ""
    quantity: str = ""
    beside: list = field(default_factory=list)


@dataclass
class Layout:
    seed: int
    flaw: str = ""

    def __post_init__(self):
        self.draw = draw = random.Random(self.seed)
        self.language = draw.choice(list(LANGUAGES))
        self.with_english = self.language not in ("English", "terse") and not self.flaw and draw.random() < 0.3
        self.place = draw.choice(PLACES[:5] if self.flaw else PLACES)
        self.kind, self.grouped, self.merges = draw.choice(KINDS), draw.random() < 0.6, draw.random() < 0.6
        self.by_quantity, self.us = draw.random() < 0.3, self.flaw == "no unit" or draw.random() < 0.5
        listed, self.encoding, self.noun_first = (
            UNKNOWN if self.flaw == "unknown language" else LANGUAGES[self.language]
        )
        self.own, self.english = (
            dict(zip(KEYS, one.split("|"), strict=True)) for one in (listed, LANGUAGES["English"][0])
        )

    def __str__(self):
        return str({name: value for name, value in vars(self).items() if isinstance(value, str | int)})

    def _say(self, *keys):
        own = " ".join(self.own[key] for key in (keys[::-1] if self.noun_first else keys))
        english = " ".join(self.english[key] for key in keys)
        return self.draw.choice([" / ", "\n"]).join([own, english]) if self.with_english else own

    def _grouped(self, group, name, cells, unit="", quantity=""):
        if not self.grouped:
            return Column("", self._say(group, name), cells, unit, quantity)
        group, name = (name, group) if self.by_quantity and quantity else (group, name)
        return Column(self._say(group), self._say(name), cells, unit, quantity)

    def _columns(self):
        draw = self.draw
        tags, nps, dn, _, operating, design, lengths, codes = map(list, zip(*LINES, strict=True))
        degrees = draw.choice(["°F", "ºF", "deg F", "DEG. F"] if self.us else ["°C", "ºC", "deg C", "degC"])
        degrees = {"no unit": "", "two units": "°F/°C"}.get(self.flaw, degrees)
        sizes, series = draw.choice(
            [(nps, "inch"), (dn, "mm"), ([f"DN{size}" for size in dn], ""), (['4"', '3/4"', '20"', '1-1/2"', '8"'], "")]
        )
        cases = {"operating": operating, "design": design, "test": [20] * len(LINES)}
        order = draw.sample(list(cases), 3)
        temperatures, pressures = (
            [self._grouped(case, name, cells(case), unit, name) for case in order]
            for name, unit, cells in (
                ("temperature", degrees, lambda case: [t * 9 // 5 + 32 if self.us else t for t in cases[case]]),
                ("pressure", "psig" if self.us else "barg", lambda case: [10.5] * len(LINES)),
            )
        )
        lengths = [round(length / 0.3048) for length in lengths] if self.us else lengths
        blocks = [
            [Column("", self._say("size"), sizes, series, "size")],
            [Column("", self._say("length"), lengths, "ft" if self.us else "m", "length")],
            [self._grouped("insulation", "code", codes)],
            *([temperatures, pressures] if self.by_quantity else map(list, zip(pressures, temperatures, strict=True))),
        ]
        draw.shuffle(blocks)
        return [Column("", self._say("tag"), tags), *(column for block in blocks for column in block)]

    def _with_units(self, columns):
        forms = {"brackets": "{} [{}]", "parentheses": "{}\n({})", "loose": "{} {}", "comma": "{}, {}"}
        placed, by_quantity = [], {}
        for column in columns:
            units = Column(column.group, "Unit", [column.unit] * len(LINES))
            if column.unit and self.place in forms:
                column.name = forms[self.place].format(column.name, column.unit)
            elif column.unit and self.place == "cell":
                column.cells = [f"{cell} {column.unit}" for cell in column.cells]
            elif column.unit and self.place == "quantity":
                by_quantity[column.quantity] = Column("", f"{column.quantity.title()} UoM", units.cells)
            sides = {"right": [column, units], "left": [units, column]} if column.unit else {}
            placed += sides.get(self.place, [column])
        return [*placed, *by_quantity.values()]

    def sheet(self):
        """The rows, and the merged ranges."""
        draw, columns = self.draw, self._with_units(self._columns())
        rows = draw.choice([[], [["Line list"], []], [["Project:", "North works"], ["Rev", 3], ["Utilities"]]])
        top, merged = len(rows), []
        if self.grouped:
            starts = [at for at, c in enumerate(columns) if not c.group or c.group != columns[at - 1].group]
            rows.append([(c.group or c.name) if at in starts else None for at, c in enumerate(columns)])
            rows.append([c.name if c.group else None for c in columns])
            for start, end in zip(starts, [*starts[1:], len(columns)], strict=True):
                merged.append((top, start, top + (not columns[start].group), end - 1))
        else:
            rows.append([column.name for column in columns])
        if self.grouped and draw.random() < 0.3:
            rows.append(
                [draw.choice(["(Note 1)", "(Note 2)"]) if c.quantity == "temperature" else None for c in columns]
            )
        if self.place == "row":
            rows.append([column.unit or draw.choice([None, "-"]) for column in columns])
        if draw.random() < 0.2:
            rows.append(list(range(1, len(columns) + 1)))
        rows += draw.choice([[], [], [[]], [["AREA 100"]]])
        rows += map(list, zip(*(column.cells for column in columns), strict=True))
        return rows, [span for span in merged if self.merges and span[:2] != span[2:]]

    def write(self, folder):
        rows, merged = self.sheet()
        suffix = {"xlsx": "xlsx", "xlsb": "xlsb", "html": "xls", "xml": "xls"}.get(self.kind, "csv")
        path = folder / f"list{self.seed}.{suffix}"
        if self.kind == "xlsx":
            with xlsxwriter.Workbook(path, {"in_memory": True}) as book:
                sheet = book.add_worksheet()
                for span in merged:
                    sheet.merge_range(*span, "")
                for index, row in enumerate(rows):
                    sheet.write_row(index, 0, row)
        elif self.kind == "xlsb":
            path.write_bytes(as_xlsb({"List": rows}, merged))
        elif suffix == "xls":
            text = as_html(rows, merged) if self.kind == "html" else as_xml_spreadsheet({"List": rows}, merged)
            path.write_text(text, encoding="utf-8")
        else:
            text = as_csv(rows, ";" if self.kind == "semicolons" else ",")
            path.write_bytes(
                text.replace("º", "°").encode(self.encoding) if self.kind == "code page" else text.encode()
            )
        return path
