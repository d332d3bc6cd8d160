import doctest
import json
import os
import pickle
import signal
import subprocess
import sys
import threading
from datetime import timedelta
from decimal import Decimal
from xml.etree import ElementTree

import abreast
import jsonschema
import networkx
import numpy
import pandas
import pytest
from conftest import AWKWARD_NAMES, ROOT, command, write_json

NIGHTLY = ROOT / "examples" / "nightly.csv"


def test_the_examples_in_the_docs_hold(monkeypatch):
    monkeypatch.chdir(ROOT)
    results = [doctest.testmod(abreast)]
    for page in ("README.md", "docs/python.md", "docs/walk-throughs.md", "docs/studies.md"):
        text = (ROOT / page).read_text().replace("```", "")
        runner = doctest.DocTestRunner()
        results.append(runner.run(doctest.DocTestParser().get_doctest(text, {}, page, page, 0)))
    assert all(result.attempted > 0 and result.failed == 0 for result in results)


def test_a_file_gives_what_the_command_gives():
    solution = abreast.solve(abreast.read(NIGHTLY, machines=3), threads=2)
    assert solution.to_dict() == json.loads(command("solve", NIGHTLY, "-m", 3, "--threads", 2, "--json").stdout)
    assert (solution.status, solution.stop, solution.gap, len(solution.schedule)) == ("optimal", "proved", 0, 10)
    assert abreast.check(NIGHTLY, solution, machines=3).bound == "verified"


def test_numbers_of_every_kind_are_exact():
    jobs = {1: 0.1 + 0.2, 2: Decimal("0.7"), 3: numpy.int64(2), 4: numpy.float32(0.5), 5: timedelta(minutes=1), 6: "1m"}
    solution = abreast.solve(abreast.Instance(jobs, agreements=[]))
    assert solution.makespan == 123.5
    assert type(abreast.solve(abreast.Instance([2, 3], conflicts={(1, 2)})).makespan) is int


def test_a_graph_says_what_its_edges_mean():
    graph = networkx.cycle_graph(5)
    as_conflicts = abreast.Instance.from_networkx(graph, edges="conflicts")
    assert abreast.solve(as_conflicts).makespan == 3 and "counts as 1" in as_conflicts.notes[0]
    networkx.set_node_attributes(graph, 4, "p")
    graph.nodes[0]["release"] = 20
    assert abreast.solve(abreast.Instance.from_networkx(graph, edges="agreements", duration="p")).makespan == 24
    with pytest.raises(abreast.InputError, match="from_networkx"):
        abreast.solve(graph)
    del graph.nodes[3]["p"]
    with pytest.raises(abreast.InputError, match='"3".*duration'):
        abreast.Instance.from_networkx(graph, edges="agreements", duration="p")


def test_frames_go_in_and_out():
    assert abreast.solve(pandas.read_csv(NIGHTLY), machines=3).makespan == abreast.solve(NIGHTLY, machines=3).makespan
    columns = {"time": pandas.to_timedelta([60, 90, 30], unit="s"), "locks": [["a;b"], ["a;b"], None], "alone": False}
    instance = abreast.Instance.from_frame(pandas.DataFrame(columns, index=["x", "y", "z"]))
    frame = abreast.solve(instance).to_frame()
    assert (
        list(frame.columns) == ["job", "machine", "start", "end", "waited_for", "slack"] and frame["end"].max() == 150
    )
    assert abreast.check(instance, frame)
    verdict = abreast.check(instance, frame.assign(start=0).drop(columns=["end", "machine"]))
    assert not verdict.valid and 'lock "a;b"' in verdict.violations[0]


def test_the_optional_packages_stay_optional():
    code = "import sys, abreast; abreast.solve(abreast.Instance([1])); print({*sys.modules} & {*sys.argv[1:]})"
    assert (
        subprocess.check_output([sys.executable, "-c", code, "pandas", "networkx", "matplotlib"], text=True)
        == "set()\n"
    )


def test_errors_have_the_commands_messages(tmp_path):
    path = write_json(tmp_path / "jobs.json", {"jobs": [{"name": "backup", "duration": 1, "after": ["bakup"]}]})
    with pytest.raises(ValueError, match='Did you mean "backup"') as raised:
        abreast.read(path)
    assert command("solve", path, status=2).stderr == f"error: {raised.value}\n"
    with pytest.raises(OSError, match="missing.csv"):
        abreast.read(tmp_path / "missing.csv")


@pytest.mark.parametrize("options", [{"time_limit": -1}, {"time_limit": "soon"}, {"threads": 0}, {"machines": 0}])
def test_bad_options_are_input_errors(options):
    with pytest.raises(abreast.InputError):
        abreast.solve(NIGHTLY, **options)


@pytest.mark.parametrize("duration", [float("nan"), float("inf"), -1, None, object()])
def test_bad_durations_are_input_errors(duration):
    with pytest.raises(abreast.InputError):
        abreast.Instance({"a": duration})


def test_instances_and_solutions_pickle(hard):
    for source in (hard, ROOT / "examples" / "workshop.csv", abreast.Instance(dict.fromkeys(AWKWARD_NAMES, 0.25))):
        solution = abreast.solve(source, machines=3, work_limit=20)
        copy = pickle.loads(pickle.dumps(solution))
        assert (copy.to_dict(), copy.instance.to_dict()) == (solution.to_dict(), solution.instance.to_dict())
        assert abreast.Instance.from_dict(copy.instance.to_dict()).to_dict() == solution.instance.to_dict()


def test_a_notebook_gets_a_chart_in_which_names_are_text():
    svg = ElementTree.fromstring(abreast.solve(abreast.Instance(dict.fromkeys(AWKWARD_NAMES, 1)))._repr_svg_())
    assert AWKWARD_NAMES[1] in "".join(svg.itertext())


def test_progress_improves_and_other_threads_run_meanwhile(hard):
    seen, ticks, stop = [], [], threading.Event()

    def tick():
        while not stop.wait(0.001):
            ticks.append(1)

    thread = threading.Thread(target=tick)
    thread.start()
    solution = abreast.solve(hard, time_limit=0.5, progress=seen.append)
    ticks.clear()
    abreast.solve(hard, time_limit=0.3)
    stop.set()
    thread.join()
    assert len(ticks) > 3
    assert [step.makespan for step in seen] == sorted((step.makespan for step in seen), reverse=True)
    assert seen[-1].makespan == solution.makespan
    assert abreast.solve(hard, time_limit=0, start_from=solution).makespan <= solution.makespan


def test_ctrl_c_keeps_the_best_plan(hard):
    timer = threading.Timer(0.3, os.kill, (os.getpid(), signal.SIGINT))
    with pytest.warns(UserWarning, match="interrupted"):
        solution = abreast.solve(hard, time_limit=600, progress=lambda _: timer.ident or timer.start())
    assert solution.stop == "interrupted" and abreast.check(hard, solution)


def test_an_exception_in_the_callback_ends_the_run(hard):
    with pytest.raises(ZeroDivisionError):
        abreast.solve(hard, time_limit=600, progress=lambda _: 1 / 0)


def test_ctrl_c_in_the_command_writes_the_plan_and_shows_progress_before(hard, tmp_path):
    jobs, (ours, theirs) = write_json(tmp_path / "jobs.json", hard), os.openpty()
    arguments = ["abreast", "solve", jobs, "--time-limit", "10m", "--json", "-o", tmp_path / "plan.csv"]
    with subprocess.Popen(arguments, stdout=subprocess.PIPE, stderr=theirs) as process:
        os.close(theirs)
        shown = b""
        while b"%" not in shown:
            shown += os.read(ours, 200)
        process.send_signal(signal.SIGINT)
        assert json.load(process.stdout)["stop"] == "interrupted"
    assert process.returncode == 130 and b"best" in shown and b"floor" in shown
    command("check", jobs, tmp_path / "plan.csv")


def test_sigterm_in_the_command_writes_the_plan(hard, tmp_path):
    jobs, (ours, theirs) = write_json(tmp_path / "jobs.json", hard), os.openpty()
    arguments = ["abreast", "solve", jobs, "--time-limit", "10m", "-o", tmp_path / "plan.csv"]
    with subprocess.Popen(arguments, stdout=subprocess.DEVNULL, stderr=theirs) as process:
        os.close(theirs)
        while b"%" not in os.read(ours, 200):
            pass
        process.terminate()
    assert process.returncode == 130
    command("check", jobs, tmp_path / "plan.csv")


def test_a_limit_on_the_size_of_files_leaves_no_part_of_one(hard, tmp_path):
    write_json(tmp_path / "jobs.json", hard)
    line = "ulimit -f 1; exec abreast solve jobs.json --time-limit 0s -o plan.html"
    done = subprocess.run(line, shell=True, cwd=tmp_path, capture_output=True, text=True, check=False)
    assert (done.returncode, os.listdir(tmp_path)) == (2, ["jobs.json"]) and "too large" in done.stderr


def test_explain_gives_data_and_a_report():
    explanation = abreast.explain(NIGHTLY, machines=3)
    assert explanation.to_dict()["makespan"] == explanation.solution.makespan and '"db"' in str(explanation)


def test_the_schemas_accept_what_is_read_and_written():
    schemas = {
        name: json.loads((ROOT / "schemas" / f"{name}.schema.json").read_text()) for name in ("instance", "plan")
    }
    for path in [*ROOT.glob("crates/abreast/tests/cases/*.json"), *ROOT.glob("examples/*.json")]:
        jsonschema.validate(json.loads(path.read_text()), schemas["instance"])
        jsonschema.validate(abreast.read(path).to_dict(), schemas["instance"])
        jsonschema.validate(abreast.solve(path).to_dict(), schemas["plan"])
    with pytest.raises(jsonschema.ValidationError):
        jsonschema.validate({"jobs": [{"name": "a", "duration": 1, "lokcs": []}]}, schemas["instance"])
