"""What `latest` says when it has the files of none of its samples."""

from collections.abc import Mapping, Sequence

from slowtrend.data.downloads.sources import known_source
from slowtrend.data.downloads.supply import Need, Supply


def nothing_to_estimate(needs: Mapping[str, Sequence[Need]], supply: Supply) -> str:
    """List each missing file once, with its address, under the first sample that `needs` it."""
    if not needs:
        return "no sample of the config's `latest` section suits its models"
    lines = ["no sample of the config's `latest` section has its files. These are missing:", ""]
    listed = set()
    for sample, own_needs in needs.items():
        missing = [need[0] for need in own_needs if not supply.path(*need).exists()]
        new = [name for name in missing if name not in listed]
        if new:
            lines.append(f"  {sample}")
        for name in new:
            source = known_source(name)
            if source and source.url.endswith(f"/{name}"):
                lines.append(f"    {source.url}")
            elif source:
                lines.append(f"    {source.url}  (save it as {name})")
            else:
                lines.append(f"    {name}")
        listed.update(new)
    lines.append("")
    if supply.why_not_downloaded:
        lines.append(f"They were not downloaded: {supply.why_not_downloaded}.")
    lines.append(f"Save them in {supply.folder or supply.cache}, and run this again.")
    lines.append("To see a briefing with no download, run `slowtrend example`.")
    return "\n".join(lines)
