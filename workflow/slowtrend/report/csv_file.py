"""Results as CSV, to six significant digits, written by rename."""

from pathlib import Path

import pandas as pd

from slowtrend.common.files import write_text


def write_csv(path: Path, frame: pd.DataFrame) -> None:
    write_text(path, frame.to_csv(index=False, float_format="%.6g", lineterminator="\n"))
