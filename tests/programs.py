"""The programs that tests need beside Python. `python -m tests.programs` finds them, or else installs them."""

import os
import shlex
import shutil
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).parent.parent
# What needs no root is installed beside the Python packages.
OWN = Path(sys.prefix) / "programs"


def chromium():
    if named := os.environ.get("CHROMIUM"):
        return shutil.which(named) or sys.exit(f"$CHROMIUM is {named}, which is not a program.")
    # The first has no windows to draw, and so takes half the time.
    names = ["chromium-headless-shell", "chromium", "chromium-browser", "google-chrome"]
    own = [*OWN.glob("chromium-*/*/chrome"), *OWN.glob("chromium-*/*/*.app/Contents/MacOS/*")]
    return next(filter(None, map(shutil.which, [*names, *own])), None)


def postgresql():
    """The folder of the server's programs. Debian keeps them off the path."""
    debian = sorted(Path("/usr/lib/postgresql").glob("*/bin/initdb"), key=lambda path: -float(path.parts[-3]))
    found = next(filter(None, map(shutil.which, ["initdb", *debian, OWN / "postgresql/bin/initdb"])), None)
    return found and Path(found).resolve().parent


def pgbouncer():
    return next(
        filter(None, map(shutil.which, ["pgbouncer", "/usr/sbin/pgbouncer", OWN / "pgbouncer/bin/pgbouncer"])), None
    )


def node():
    """With npm beside it."""
    found = filter(None, map(shutil.which, ["npm", OWN / "nodejs/bin/npm"]))
    return next(filter(None, (shutil.which("node", path=Path(npm).parent) for npm in found)), None)


def install_node_packages():
    stamp, folder = ROOT / "node_modules" / ".package-lock.json", Path(node()).parent
    if not stamp.exists() or stamp.stat().st_mtime < (ROOT / "package-lock.json").stat().st_mtime:
        print("The tests need the packages of package-lock.json. Installing them with: npm ci", flush=True)
        path = f"{folder}{os.pathsep}{os.environ['PATH']}"
        subprocess.run([folder / "npm", "ci", "--silent"], cwd=ROOT, env=os.environ | {"PATH": path}, check=True)


def as_root(*commands):
    if os.geteuid() == 0:
        return commands
    return [["sudo", *command] for command in commands] if shutil.which("sudo") else ()


def ways_to_install(debian, fedora, conda_forge=None):
    """Each way is the program that it needs, and its commands."""
    own = conda_forge or debian
    install = ["env", "DEBIAN_FRONTEND=noninteractive", "apt-get", "install", "-qq", "--no-install-recommends", debian]
    yield "apt-get", as_root(["apt-get", "update", "-qq"], install)
    yield "dnf", as_root(["dnf", "install", "--assumeyes", fedora])
    if debian == "chromium":
        yield sys.executable, [[sys.executable, "-m", "playwright", "install", "--no-shell", "chromium"]]
    else:
        for conda in ("micromamba", "conda"):
            yield conda, [[conda, "create", "-qy", "-p", str(OWN / own), "-c", "conda-forge", own]]


def provide(name, find, ways):
    environment = os.environ | {"PLAYWRIGHT_BROWSERS_PATH": str(OWN)}
    for installer, commands in ways:
        if commands and shutil.which(installer) and not find():
            print(f"The tests need {name}, which is not here. Installing it with:", flush=True)
            print(*(f"    {shlex.join(command)}" for command in commands), sep="\n", flush=True)
            for command in commands:
                subprocess.run(command, env=environment, check=False)
    print(f"{name}: {find() or sys.exit(f'{name} could not be installed. Install it, put it on the path, and retry.')}")


if __name__ == "__main__":
    headless = [] if "PICTURES" in os.environ else [next(ways_to_install("chromium-headless-shell", None))]
    provide("Chromium", chromium, [*headless, *ways_to_install("chromium", "chromium")])
    provide("PostgreSQL", postgresql, ways_to_install("postgresql", "postgresql-server"))
    provide("PgBouncer", pgbouncer, ways_to_install("pgbouncer", "pgbouncer"))
    provide("Node.js", node, ways_to_install("npm", "npm", "nodejs"))
    install_node_packages()
