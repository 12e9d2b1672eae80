import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import garchlab
from tests.support import finish, records, start

DOCS = Path(__file__).parents[2] / "docs"
PLUGIN = """
import garchlab
import numpy as np

SHRINK = 0.9

def level(x):
    return SHRINK * np.mean(x**2)

@garchlab.estimator("arch_liquidity")
def first(x, liquidity, share=0.5):
    return {"alpha0": share * level(x), "l1": liquidity.mean()}

class Second(garchlab.Estimator):
    name = "second"
    serves = ("arch_liquidity",)

    def estimate(self, data, context):
        return garchlab.Fit({"alpha1": np.abs(data.x).mean() / 10})
"""
RUN = (
    "run",
    "study.yaml",
    "--plugin",
    "mine.py",
    "--set",
    "estimators=[first, second, qml]",
    "--set",
    "sample_sizes=50",
)


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", (DOCS / page).read_text(encoding="utf-8"), re.DOTALL)


def test_the_tutorial_races_a_new_estimator_against_bardets(tmp_path):
    (script,) = blocks("tutorial.md", "python")
    assert len(script.splitlines()) < 20
    (tmp_path / "race.py").write_text(script.replace("garchlab.run(config)", "garchlab.run(config, jobs=2)"))
    printed = subprocess.run(
        [sys.executable, "race.py"], cwd=tmp_path, capture_output=True, text=True, check=True
    ).stdout
    assert printed.split() == blocks("tutorial.md", "text")[0].split()


def test_the_documented_model_and_driver_work_with_two_workers(cli):
    Path("mine.py").write_text("\n".join(blocks("plugins.md", "python")), encoding="utf-8")
    Path("a.yaml").write_text(blocks("plugins.md", "yaml")[0])
    assert "--plugin" in cli("run", "a.yaml", code=2).stderr
    finish(start("run", "a.yaml", "--plugin", "mine.py", "--jobs", 2))
    assert (
        cli("run", "a.yaml", "--plugin", "mine.py", "--jobs", 1, "--out", "one").stdout
        == cli("table", "results").stdout
    )
    rows = records(cli("table", "results", "--format", "csv", "--statistics", "relative_bias").stdout)
    assert 0 < max(abs(float(row["value"])) for row in rows if row["value"]) < 0.1
    assert "decay" in cli("list", "stochastic_volatility", "--plugin", "mine.py").stdout


@pytest.mark.parametrize(
    ("old", "new", "recomputed"),
    [
        ("import numpy", "# A comment.\n\nimport numpy", "nothing was missing"),
        ("SHRINK = 0.9", "SHRINK = 0.8", "60 fits"),
        ("x**2", "x**4", "60 fits"),
        ("share=0.5", "share=0.4", "60 fits"),
        ("/ 10", "/ 11", "60 fits"),
    ],
)
def test_an_edit_invalidates_only_its_own_results(cli, study, old, new, recomputed):
    Path("mine.py").write_text(PLUGIN)
    cli(*RUN)
    Path("mine.py").write_text(PLUGIN.replace(old, new))
    edited = cli(*RUN)
    assert recomputed in edited.stderr and edited.stdout == cli(*RUN, "--out", "fresh").stdout


def test_an_entry_point_needs_no_option_and_its_results_resume(cli, study, tmp_path):
    (tmp_path / "site/mine-1.dist-info").mkdir(parents=True)
    (tmp_path / "site/mine-1.dist-info/METADATA").write_text("Name: mine\nVersion: 1\n")
    (tmp_path / "site/mine-1.dist-info/entry_points.txt").write_text("[garchlab.plugins]\nmine = mine\n")
    (tmp_path / "site/mine.py").write_text(PLUGIN)
    environment = os.environ | {"PYTHONPATH": str(tmp_path / "site")}
    assert "180 fits" in finish(start(*RUN[:2], *RUN[4:], "--jobs", 2, env=environment))[1]
    assert "nothing was missing" in finish(start(*RUN[:2], *RUN[4:], env=environment))[1]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("SHRINK = 0.9", "SHRINK = ", "mine.py:5: the plug-in does not load. SyntaxError"),
        ("0.9", "1 / 0", "mine.py:5: the plug-in does not load. ZeroDivisionError"),
        ('"second"', '"qml"', "'qml' is the name of a built-in estimator"),
        ("x, liquidity", "x, theta", "its argument 'theta' needs a default"),
    ],
)
def test_a_faulty_plugin_is_bad_input(cli, study, old, new, message):
    Path("mine.py").write_text(PLUGIN.replace(old, new))
    assert message in cli(*RUN, code=2).stderr


def test_only_start_truth_reveals_the_truth_and_the_label_says_so(study):
    class Peek(garchlab.Estimator):
        name = "peek"
        serves = ("arch_liquidity",)
        start: str = "data"

        def estimate(self, data, context):
            return garchlab.Fit(context.truth or {"l1": 9})

    estimators = ["peek", {"name": "peek", "start": "truth", "label": "honest"}]
    results = garchlab.run(study, settings={"estimators": estimators, "sample_sizes": 9}, plugins=[Peek], jobs=1)
    assert [results.value("mean", "l1", estimator=label)[0] for label in ("peek", "honest (start: truth)")] == [9, 0.5]


def test_the_public_names_are_those_documented():
    page = (DOCS / "python.md").read_text(encoding="utf-8")
    assert all(getattr(garchlab, name) and f"`{name}" in page for name in garchlab.__all__)


def test_fingerprints_follow_imports_and_are_the_same_in_every_process(tmp_path):
    (tmp_path / "helper.py").write_text("from constants import K")
    (tmp_path / "mine.py").write_text(
        "import garchlab, scipy.stats\nLAW = scipy.stats.norm()\n@garchlab.estimator\ndef mine(x, **others):\n"
        "    from helper import K\n    return {'a0': K * LAW.std() * (x in {'a', 'b', 'c', 'dd'})}\n"
        "print(garchlab.catalogue.version(*garchlab.catalogue.classes('estimator', 'mine')))"
    )
    versions = []
    for seed, constant in enumerate((1, 1, 22)):
        (tmp_path / "constants.py").write_text(f"K = {constant}")
        environment = os.environ | {"PYTHONHASHSEED": str(seed)}
        versions.append(subprocess.check_output([sys.executable, "mine.py"], cwd=tmp_path, env=environment))
    assert versions[0] == versions[1] != versions[2]


def test_a_failed_preparation_costs_only_its_own_cell(study):
    class Fussy(garchlab.Estimator):
        name = "fussy"
        serves = ("arch_liquidity",)

        def prepare(self, context):
            return 1 / (context.n - 50)

        def estimate(self, data, context):
            return garchlab.Fit({"l1": context.prepared})

    results = garchlab.run(study, settings={"estimators": ["fussy", "qml"]}, plugins=[Fussy], jobs=1)
    assert [row.value for row in results.rows if row.statistic == "failure_rate"] == [1, 0, 0, 0]
