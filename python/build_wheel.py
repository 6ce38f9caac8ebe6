"""Builds the wheel: the client, the built product, and the packages that this loads when it runs.

It is a build backend that needs no other package, so that pip can install it without a network.
"""

import base64
import hashlib
import json
import zipfile
from pathlib import Path

HERE = Path(__file__).resolve().parent
ROOT = HERE.parent
PRODUCT = "globalts/product"
# The first two only draw the plots of benchmarks, and the others are part of the bundle.
LEFT_OUT = {"@observablehq/plot", "linkedom", "inversify", "reflect-metadata", "zod"}


def dependencies_of(folder: Path) -> dict[str, Path]:
    """The folder of each, found as Node finds it."""
    names = json.loads((folder / "package.json").read_text("utf-8")).get("dependencies", {})
    places = [each / "node_modules" for each in (folder, *folder.parents)]
    return {
        name: next(place / name for place in places if (place / name).exists()).resolve()
        for name in names
        if name not in LEFT_OUT
    }


def folders_to_carry() -> dict[str, Path]:
    """By their places in the wheel."""
    folders = {"globalts": HERE / "src" / "globalts", f"{PRODUCT}/dist": ROOT / "dist"}
    waiting = [(PRODUCT, ROOT)]
    for owner, folder in waiting:
        for name, source in dependencies_of(folder).items():
            place = f"{PRODUCT}/node_modules/{name}"
            if folders.get(place) == source:
                continue
            # A second version of a package lies within the one that needs it.
            place = f"{owner}/node_modules/{name}" if place in folders else place
            folders[place] = source
            waiting.append((place, source))
    return folders


def build_wheel(wheel_directory: str, *_: object, **__: object) -> str:
    if not (ROOT / "dist" / "cli.js").exists():
        raise SystemExit(f"The product is not built yet. Run `npx pnpm@10 start` in {ROOT}.")
    manifest = (ROOT / "package.json").read_bytes()
    version, summary = (json.loads(manifest)[field] for field in ("version", "description"))
    info = f"globalts-{version}.dist-info"
    files = {
        f"{place}/{path.relative_to(folder).as_posix()}": path.read_bytes()
        for place, folder in folders_to_carry().items()
        for path in folder.rglob("*")
        if path.is_file()
        and not {"node_modules", "__pycache__"} & {*path.relative_to(folder).parts}
    }
    files[f"{PRODUCT}/package.json"] = manifest
    files[f"{info}/METADATA"] = (
        f"Metadata-Version: 2.1\nName: globalts\nVersion: {version}\nSummary: {summary}\n"
        "Requires-Python: >=3.10\n"
    ).encode()
    files[f"{info}/WHEEL"] = b"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: py3-none-any\n"

    def entry_of(name: str, data: bytes) -> str:
        digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
        return f'"{name}",sha256={digest},{len(data)}\n'

    record = "".join(entry_of(*each) for each in files.items())
    files[f"{info}/RECORD"] = f"{record}{info}/RECORD,,\n".encode()
    name = f"globalts-{version}-py3-none-any.whl"
    with zipfile.ZipFile(Path(wheel_directory) / name, "w", zipfile.ZIP_DEFLATED) as wheel:
        for path, data in files.items():
            wheel.writestr(path, data)
    return name
