"""`scintatlas init`: a folder to start from."""

import shlex
import shutil
from pathlib import Path

from scintatlas.atomic import replacing
from scintatlas.pipeline.layout import bundled


def init(folder: Path) -> int:
    """Copies config/, with its examples, and the Slurm profile, and never overwrites."""
    found = (path for top in ("config", "workflow/profiles") for path in (bundled() / top).rglob("*"))
    sources = sorted(filter(Path.is_file, found))
    kept = []
    for source in sources:
        target = folder / source.relative_to(bundled())
        if target.exists():
            kept.append(target)
            continue
        with replacing(target) as partial:
            shutil.copyfile(source, partial)
    (folder / "climate_data").mkdir(exist_ok=True)
    print(f"Wrote {len(sources) - len(kept)} files in {folder.resolve()}, and made climate_data/ there.")
    if kept:
        print(f"Kept {len(kept)} that were already there, such as {kept[0]}.")
    print(f"config/README.md lists every key. The manual that it cites is in {bundled() / 'docs'}.")
    step = "" if folder.resolve() == Path.cwd() else f"cd {shlex.quote(str(folder))} && "
    print(f"Edit config/config.yaml and config/stations.csv there, then: {step}scintatlas run")
    return 0
