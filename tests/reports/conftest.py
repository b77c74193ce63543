import pytest

import lagwise
from lagwise.reports.template import write_sheets
from tests.reports.workbooks import FORCED, PLANT


@pytest.fixture(scope="session")
def designed(tmp_path_factory):
    """The plant's JSON result, and its result workbook."""
    path = tmp_path_factory.mktemp("plant") / "plant.xlsx"
    write_sheets(path, PLANT)
    result = lagwise.design(path, settings=FORCED)
    return result.to_dict(), result.to_excel()
