"""Draws the pictures of docs/choosing.md."""
import subprocess

from bench.plots import IMAGES, save_panels
from bench.testbed import Testbed, available
from support import manual, real_graphs


def main() -> None:
    testbed = Testbed()
    manual.psql(testbed.db, "\\i docs/demo.sql")
    manual.psql(testbed.db, manual.examples("docs/choosing.md", "Around a vertex")[0].code)
    for drawing in manual.examples("docs/choosing.md", kind="sh"):
        subprocess.run(drawing.code, shell=True, check=True, cwd=IMAGES)
    profiles = {name: testbed.db.run(f"SELECT size, conductance FROM pcon_profile("
                                     f"'{testbed.named(name)}', largest_component => true)")
                for name in available("com-DBLP", "facebook", "road-NY")}
    if profiles:
        save_panels("profile.png", {"pcon_profile": profiles}, "vertices", "conductance", "log")
    else:
        print(f"Skipping the profile: {real_graphs.ABSENT}.")


if __name__ == "__main__":
    main()
