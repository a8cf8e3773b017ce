"""Every exhibit of the main paper, as `paper/exhibits.yaml` lists them."""

from typing import NamedTuple

from slowtrend.common.project import root
from slowtrend.common.settings import read_yaml
from slowtrend.report.exhibit import Caption
from slowtrend.report.text import TeX


class Exhibit(NamedTuple):
    kind: str  # table or figure
    group: str  # the module of this package; its rule is exhibits_<group>
    caption: Caption

    @property
    def files(self) -> tuple[str, str]:
        """For print, and for the web."""
        suffixes = ("tex", "html") if self.kind == "table" else ("pdf", "svg")
        print_file, web_file = (f"{self.kind}s/{self.caption.key}.{end}" for end in suffixes)
        return print_file, web_file

    @property
    def name(self) -> str:
        return f"{self.kind.title()} {self.caption.number}"


def _read() -> dict[str, Exhibit]:
    exhibits = {}
    for key, entry in read_yaml(root() / "paper" / "exhibits.yaml").items():
        caption = Caption(key, entry["number"], TeX(entry["title"]), TeX(entry.get("note", "")))
        exhibits[key] = Exhibit(key.split("_")[0], entry["group"], caption)
    return exhibits


EXHIBITS = _read()
CAPTIONS = {key: exhibit.caption for key, exhibit in EXHIBITS.items()}
GROUPS = {
    group: [exhibit for exhibit in EXHIBITS.values() if exhibit.group == group]
    for group in dict.fromkeys(exhibit.group for exhibit in EXHIBITS.values())
}
