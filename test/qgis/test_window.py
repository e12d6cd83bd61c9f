"""Starts the QGIS desktop on a virtual screen, and has it run the tests of in_window.py."""
import os
import subprocess
from pathlib import Path

from qgis.core import QgsSettings

START = """
import os, sys, pytest
from qgis.PyQt.QtCore import QTimer
def run_tests():
    sys.stdout = sys.stderr = sys.__stdout__
    status = pytest.main(["-qx", "--noconftest", "-p", "no:cacheprovider", "--tb=short", {tests!r}])
    sys.stdout.flush()
    os._exit(status)
QTimer.singleShot(0, run_tests)
"""


def test_in_the_window(home):
    script = home / "start.py"
    script.write_text(START.format(tests=str(Path(__file__).with_name("in_window.py"))))
    QgsSettings().setValue("PythonPlugins/processing", True)
    for plugin in "db_manager", "MetaSearch", "grassprovider", "sagaprovider", "otbprovider":
        QgsSettings().setValue(f"PythonPlugins/{plugin}", False)
    # Or it would look for news on the web.
    for feed in "core/NewsFeed", "app/news-feed/items":
        QgsSettings().setValue(f"{feed}/httpsfeedqgisorg/disabled", True)
    QgsSettings().sync()
    # The debug allocator spoils freed memory, so a Python object that QGIS still points to crashes it at once.
    subprocess.run(["xvfb-run", "--auto-servernum", "--server-args=-screen 0 1280x900x24", "timeout", "200",
                    "qgis", "--nologo", "--noversioncheck", "--profiles-path", home, "--code", script], check=True,
                   env={**os.environ, "QT_QPA_PLATFORM": "xcb", "PATH": "/usr/bin:/bin",
                        "PYTHONDONTWRITEBYTECODE": "1", "PYTHONMALLOC": "debug"})
