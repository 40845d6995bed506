"""The last commit installs from a clone, the archive and the package, outside the checkout."""
import json
import os
import re
import shutil
import subprocess
from pathlib import Path

import pytest

from support import manual
from support.real_graphs import ROOT
from support.servers import new_folder


needs_git = pytest.mark.skipif(not (ROOT / ".git").exists(), reason="this is not a git checkout")


def run(*command, folder=ROOT):
    result = subprocess.run(command, cwd=folder, text=True, stdout=subprocess.PIPE,
                            stderr=subprocess.STDOUT)
    assert result.returncode == 0, result.stdout
    return result.stdout


class Package:
    def __init__(self, folder):
        self.build_log = run("debian/build.sh", folder)
        [self.path] = folder.glob("postgresql-*-pcon_*.deb")
        self.major = self.path.name.split("-")[1]

    def field(self, name):
        return run("dpkg-deb", "--field", self.path, name).strip()


@pytest.fixture(scope="module")
def package(tmp_path_factory):
    if not (shutil.which("pg_buildext") and "/usr/lib/postgresql/" in os.environ["PCON_BINDIR"]):
        pytest.skip("this is not Debian's PostgreSQL")
    return Package(tmp_path_factory.mktemp("package"))


@pytest.fixture
def stage():
    """A copy of the server's installation, without pcon."""
    folder = new_folder() / "stage"
    shutil.copytree(Path(os.environ["PCON_WORK"], "stage"), folder, symlinks=True,
                    ignore=shutil.ignore_patterns("pcon*"))
    return folder


def bindir_in(stage):
    return stage / Path(os.environ["PCON_BINDIR"]).relative_to(os.environ["PCON_WORK"] + "/stage")


def assert_the_first_query_works(stage, new_server):
    server = new_server(bindir=bindir_in(stage))
    first = manual.examples("README.md")[0]
    assert manual.psql(server.start().connect(), first.code) == first.output


def clone(work):
    run("git", "clone", ROOT, work / "pcon")
    return work / "pcon"


def archive(work):
    run("make", "dist")
    run("unzip", max(ROOT.glob(".build/pcon-*.zip"), key=os.path.getmtime), folder=work)
    return next(work.glob("pcon-*"))


@needs_git
@pytest.mark.parametrize("get_source", [clone, archive])
def test_the_source_installs(get_source, tmp_path, stage, new_server):
    source = get_source(tmp_path)
    run("make", f"-j{os.cpu_count()}", "COPT=-O0", folder=source)  # the package's is optimised
    run("make", "install", f"DESTDIR={stage}", folder=source)
    assert_the_first_query_works(stage, new_server)


def test_the_package_installs(package, stage, new_server):
    run("dpkg", "-x", package.path, stage)
    assert_the_first_query_works(stage, new_server)


def test_the_package_accepts_every_server_that_the_source_does(package):
    """A stricter dependency would make apt upgrade the server, and so restart it."""
    header = (ROOT / "src/pg/server.h").read_text()
    [(major, minor)] = re.findall(r"PG_VERSION_NUM < (\d\d)0*(\d+)\n#error", header)
    bound = f" (>> {major}.{minor}~)" if package.major == major else ""
    others = [entry for entry in package.field("Depends").split(", ") if "libc6" not in entry]
    assert others == [f"postgresql-{package.major}{bound}"]
    meta = json.loads((ROOT / "META.json").read_text())
    assert meta["prereqs"]["runtime"]["requires"]["PostgreSQL"] == f"{major}.{minor}.0"


def test_the_package_is_built_without_a_warning_about_its_fields(package):
    assert "dh_gencontrol" in package.build_log
    assert not re.findall(r"dpkg-gencontrol: warning.*", package.build_log)


@pytest.mark.skipif(not shutil.which("dpkg-architecture"), reason="dpkg-dev is not installed")
@pytest.mark.parametrize("control", ["control", "control.in"])
def test_only_64_bit_architectures_are_declared(control):
    [declared] = re.findall(r"^Architecture: (.*)", (ROOT / "debian" / control).read_text(), re.M)
    wide = run("dpkg-architecture", "--list-known", "--match-bits", "64").split()
    assert {"amd64", "arm64"} <= set(declared.split()) <= set(wide)


def test_the_metadata_is_complete_and_has_one_version(db):
    meta = json.loads((ROOT / "META.json").read_text())
    version = db.value("SELECT extversion FROM pg_extension WHERE extname = 'pcon'")
    assert set(meta) >= {"name", "version", "abstract", "maintainer", "license", "provides",
                         "meta-spec"}
    assert re.fullmatch(r"\d+\.\d+\.\d+", version)
    assert meta["version"] == meta["provides"]["pcon"]["version"] == version
    assert (ROOT / meta["provides"]["pcon"]["file"]).exists()
    assert (ROOT / "debian/changelog").read_text().startswith(f"pcon ({version})")
