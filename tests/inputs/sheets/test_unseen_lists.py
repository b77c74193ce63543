"""Lists as contractors, plant-design programs and building-services engineers write them, in several languages.

They are made up. Cells are parted by bars here, and each line is given as its outer diameter in mm, its temperature
in °C and its length in m.
"""

import pytest

import lagwise
from lagwise.inputs.read import read_study
from tests.inputs.writers import as_csv

LISTS = {
    "a contractor": (
        """
ACME ENGINEERING|||PIPING LINE LIST||||Doc No:|1234-PL-001

Rev|LINE DESIGNATION|||FROM|OPERATING||DESIGN|||TEST|INSULATION||HEAT TRACE||PWHT
|Size|Fluid Code|Seq. No.||Press.|Temp.|Press.|Temp.||Temp.|Code|Thk.|Type|Maint. Temp.|
||||||||Min|Max||||||
|(in)||||barg|deg F|barg|deg F|deg F|deg F||mm||deg F|
A|6|HC|1001|V-1|5|284|10|-20|356|68|IH|50|-|-|N
C|2|P|1003|V-1|5|AMB|10|32|176|68|ET|40|EHT|86|Y
C|8|CW|1004|V-1|5|95|10|32|176|68|NI|-|-|-|N
""",
        [(168.3, 140, 1), (60.3, 30, 1), "skipped"],
        "tag; size; temperature; design temperature; purpose; thickness; tracing; hold temperature",
    ),
    "E3D": (
        """
NAME|HBOR|TEMP|PRES|PSPE|ISPE|TSPE|CLLE
----|----|----|----|----|----|----|----
/100-B-1|100mm|180degC|10bar|/A3B|/H-50|unset|12500mm
/80-B-7|80mm|95degC|3bar|/A3B|/PP-25|unset|8300.5mm
""",
        [(114.3, 180, 12.5), (88.9, 95, 8.3)],
        "tag; size; temperature; purpose; length",
    ),
    "Smart 3D": (
        """
PipelineName|NPD|NPDUnitType|OperatingMaxTemp|InsulationTemp|InsulationPurpose|HTraceType|RunLength
1001-P|4|in|356.00 F|400 F|Heat conservation|Undefined|32 ft 4.50 in
1002-P|20|mm|212.00 F|300 F|Personnel protection|Steam|10 ft 0.00 in
1003-P|20|in|122.00 F||Undefined|Undefined|1 ft 0.00 in
""",
        [(114.3, 180, 9.87), (26.7, 100, 3.05), (508, 50, 0.3)],
        "tag; size; temperature; purpose; tracing; length",
    ),
    "Plant 3D": (
        """
Line Number Tag|Nominal Diameter|Nominal Unit|Wall Thickness|Length Unit|Cut Length|Operating Temp|Temperature Unit
100-CS300-P-001|100|mm|6.02|mm|4500|180|°C
4-CS300-P-002|4|in|0.237|in|120|356|°F
""",
        [(114.3, 180, 4.5), (114.3, 180, 3.05)],
        "tag; size; temperature; wall thickness; length",
    ),
    "Revit": (
        """
Pipe Schedule
System Type|Type|Size|Outside Diameter|Inside Diameter|Length|Fluid Temperature|Insulation Type

Hydronic Supply|Copper|25 mmø|28.6 mm|26.0 mm|12000 mm|82 °C|Fiberglass
Hydronic Return|Steel|100 mmø|114.3 mm|102.3 mm|4500 mm|60 °C|
Grand total: 2|||||16500 mm
""",
        [(28.6, 82, 12), (114.3, 60, 4.5)],
        "wall material; size; outer diameter; length; temperature; insulation",
    ),
    "exchanger data": (
        """
Complete Line No|Line No|I/D (mm)|W.T. (mm)|Temp Units|Oper Temp Normal|Design Temp|Insu Thickness|Insu Type
6"-P-1-A|1|154.1|7.11|F|212|300|50|MW
""",
        [(168.3, 100, 1)],
        "tag; inner diameter; wall thickness; temperature; design temperature; thickness; insulation",
    ),
    "British services": (
        """
Ref|System|Pipe Type|Pipe Dia (mm)|Flow Temp (°C)|Return Temp (°C)|Run (m)|Location
LTHW-01|LTHW|Copper|22|80|60|35|Plantroom
LTHW-02|LTHW|Copper|54|80|60|12|Riser
LTHW-03|LTHW|Steel|65|80|60|12|Riser
CHW-01|CHW|Steel|100|6|12|40|Roof
DHW-01|DHW|Copper|15|60|55|40|Ceiling
""",
        [(22, 80, 35), (54, 80, 12), (73, 80, 12), (114.3, 6, 40), (15, 60, 40)],
        "tag; size; temperature; wall material; length",
    ),
    "American services": (
        """
MARK|SERVICE|PIPE MATERIAL|PIPE SIZE (IN)|FLUID TEMP RANGE (°F)|LINEAR FEET
P-1|HWS|TYPE L COPPER|1/2|140-176|100
P-2|CHWS|SCH 40 STEEL|6|41-56|200
P-3|RS|ACR COPPER|1-1/8|41|50
""",
        [(15.9, 80, 30.48), (168.3, 5, 60.96), (28.6, 5, 15.24)],
        "tag; size; temperature; fluid; wall material; length",
    ),
    "German": (
        """
Rohrleitungsliste||||Projekt: Kessel 3
lfd. Nr.|Rohrleitungs-Nr.|Abmessung|Werkstoff|Betriebsdaten||Auslegungsdaten||Länge|Bemerkung
||Da x s||Druck|Temp.|PS|TS||
||mm||barü|°C|barü|°C|m|
1|10LBA10|168,3 x 7,1|P235GH|40|420|48|450|45,5|
2|10LCA30|33,7 x 2,6|1.4571|4|95|10|120|12|entfällt
Summe||||||||57,5|
""",
        [(168.3, 420, 45.5), "skipped"],
        "tag; outer diameter; wall material; temperature; design temperature; length",
    ),
    "French": (
        """
Repère ligne|Fluide|DN|Classe|T° service (°C)|P service (bar)|T° calcul (°C)|Calorifuge||Traçage|Longueur (ml)
|||||||Type|Ép. (mm)||
VB-101|Vapeur BP|100|A1|152|4|180|Laine de roche|60|Non|35,5
EG-102|Eau glacée|40|A1|6|4|50|Mousse élastomère|19|Non|12
""",
        [(114.3, 152, 35.5), (48.3, 6, 12)],
        "tag; size; temperature; fluid; design temperature; insulation; thickness; tracing; length",
    ),
    "Spanish": (
        """
Nº de línea|Diámetro (pulg.)|Fluido|Condiciones de operación||Condiciones de diseño||Aislamiento||Longitud
|||Presión (kg/cm2)|Tª (ºC)|Presión (kg/cm2)|Tª (ºC)|Tipo|Esp. (mm)|(m)
V-1|4|Vapor|10|184|14|220|H|60|30
V-2|20|Crudo|10|84|14|120|PP|30|30
""",
        [(114.3, 184, 30), (508, 84, 30)],
        "tag; size; temperature; fluid; design temperature; purpose; thickness; length",
    ),
    "Italian": (
        """
Sigla linea|Da|A|DN|Temp. di esercizio °C|Temp. di progetto °C|Coibentazione tipo|Sviluppo m
VP-1|E-101|V-2|25|165|200|lana di roccia|22
""",
        [(33.4, 165, 22)],
        "tag; size; temperature; design temperature; insulation; length",
    ),
    "Dutch": (
        """
Leidingnummer|Van|Naar|Nom. diameter|Bedrijfstemp. [°C]|Ontwerptemp. [°C]|Isolatiemateriaal|Lengte [m]
ST-01|K1|V2|DN 150|190|220|steenwol|64
""",
        [(168.3, 190, 64)],
        "tag; size; temperature; design temperature; insulation; length",
    ),
    "Portuguese": (
        """
Nº da Linha|Diâm. (pol)|De|Para|Temp. Oper. (°C)|Temp. Proj. (°C)|Isolamento|Esp. Isol. (mm)|Compr. (m)
6"-V-101-Ba|6|B-1|P-2|250|280|CC|63|100
2"-V-102-Ba|2|B-1|P-3|80|100|PP|25|10
""",
        [(168.3, 250, 100), (60.3, 80, 10)],
        "tag; size; temperature; design temperature; purpose; thickness; length",
    ),
    "Russian": (
        """
Ведомость трубопроводов
№ п/п|Обозначение трубопровода|Наружный диаметр и толщина стенки, мм|Рабочие условия||Длина, м
|||Давление, МПа|Температура, °С|
1|2|3|4|5|6
1|Т7-1|159х4,5|1,0|184|120
2|Т8-1|57х3,5|0,4|+95|45,5
|Итого||||165,5
""",
        [(159, 184, 120), (57, 95, 45.5)],
        "tag; outer diameter; temperature; length",
    ),
    "Chinese": (
        """
管道特性表
序号|管段号|管道规格|介质||起止点||操作参数||设计参数||绝热||长度
|||名称|状态|起点|终点|温度℃|压力MPa|温度℃|压力MPa|代号|厚度mm|m
1|LS-1001|φ108×4|低压蒸汽|气|E1|E2|160|0.5|190|0.8|H|60|25
2|CW-1002|DN50|循环水|液|E1|E2|常温|0.5|60|0.8|N||25
3|SC-1003|D57x3.5|凝液|液|E1|E2|90|0.5|120|0.8|P|30|5
""",
        [(108, 160, 25), "skipped", (57, 90, 5)],
        "tag; size; temperature; fluid; design temperature; purpose; thickness; length",
    ),
    "Japanese": (
        """
ラインNo.|流体名|口径(A)|運転条件||設計条件||保温||配管長(m)
|||圧力(MPaG)|温度(℃)|圧力(MPaG)|温度(℃)|区分|厚さ(mm)|
S-101|蒸気|25|0.8|175|1.0|200|保温|40|18
S-102|温水|40|0.3|80|1.0|100|火傷防止|25|8
""",
        [(33.4, 175, 18), (48.3, 80, 8)],
        "tag; size; temperature; fluid; design temperature; purpose; thickness; length",
    ),
    "German and English": (
        """
Leitung (Line)|Nennweite (Nominal size)|Vorlauftemperatur (Supply temp.) [°C]|Länge (Length) [m]|Rohrwerkstoff
A-1|32|70|10|Stahl
A-2|28|70|10|Kupfer
""",
        [(42.2, 70, 10), (28, 70, 10)],
        "tag; size; temperature; length; wall material",
    ),
    "Russian and English": (
        """
Линия / Line|Ду, мм / DN, mm|Рабочая температура, °C / Operating temperature, °C|Длина, м / Length, m
A-1|25|120|10
""",
        [(33.4, 120, 10)],
        "tag; size; temperature; length",
    ),
    "English beside an unknown language": (
        """
Line no. / Nr linii|Size / Średnica [mm]|Temperature / Temperatura [°C]|Length / Długość [m]
A-1|25|120|10
""",
        [(33.4, 120, 10)],
        "tag; size; temperature; length",
    ),
    "English over an unknown language": (
        """
Line No|Size|Operating Temperature|Design Temperature|Length|Insulation
Hat No|Çap|İşletme Sıcaklığı|Tasarım Sıcaklığı|Uzunluk|İzolasyon
-|inch|°F|°F|ft|-
A-1|4|356|400|100|H
""",
        [(114.3, 180, 30.48)],
        "tag; size; temperature; design temperature; length; purpose",
    ),
}


def figures(study):
    return [
        (round(1000 * row.line.outer_diameter, 1), round(row.line.temperature, 1), round(row.line.length, 2))
        if row.line
        else row.status
        for row in study.rows
    ]


def written(folder, name):
    path = folder / "list.csv"
    path.write_text(as_csv(row.split("|") for row in LISTS[name][0].strip("\n").split("\n")), encoding="utf-8")
    return path


@pytest.mark.parametrize("name", LISTS)
def test_a_list_is_read_as_it_is(tmp_path, name):
    study = read_study(written(tmp_path, name), "design")
    assert figures(study) == LISTS[name][1]
    assert {column.field for column in study.columns} - {None} == set(LISTS[name][2].split("; "))


@pytest.mark.parametrize("name", ["Plant 3D", "British services", "Chinese", "exchanger data"])
def test_a_result_workbook_is_read_as_its_list_was(tmp_path, name):
    first = lagwise.design(written(tmp_path, name))
    first.to_excel(tmp_path / "result.xlsx")
    again = lagwise.check(tmp_path / "result.xlsx")
    before, after = ([line["heat_loss_W"] for line in one.to_dict()["lines"]] for one in (first, again))
    assert any(before) and after == pytest.approx(before)
