"""Packs a Python package into one executable file, the same bytes from the same sources."""
import sys
import zipfile
from pathlib import Path


def assemble(package: Path, interpreter: str, program: Path) -> None:
    members = {path.relative_to(package.parent).as_posix(): path for path in package.rglob("*.py")}
    members["__main__.py"] = members.pop(f"{package.name}/__main__.py")
    with program.open("wb") as file:
        file.write(f"#!{interpreter}\n".encode())
        with zipfile.ZipFile(file, "w") as archive:
            for name, path in sorted(members.items()):
                # A bare ZipInfo has a fixed date.
                archive.writestr(zipfile.ZipInfo(name), path.read_bytes())
    program.chmod(0o755)


if __name__ == "__main__":
    if len(sys.argv) != 4:
        sys.exit("Usage: assemble.py PACKAGE INTERPRETER PROGRAM")
    assemble(Path(sys.argv[1]), sys.argv[2], Path(sys.argv[3]))
