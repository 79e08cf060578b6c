"""A job that is forked must not be told from one in a new interpreter, but for its speed."""

import signal
import subprocess
import sys
import time
from types import SimpleNamespace

import pytest
from snakemake.benchmark import BenchmarkRecord, benchmarked
from snakemake.script import PythonScript

from scenario_dispatch.workflow import quick_start

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="jobs are forked only on Linux")
PLAIN = dict.fromkeys(quick_start.SURROUNDINGS) | {"threads": 1, "bench_record": None}


@pytest.fixture
def jobs(tmp_path, monkeypatch, request):
    """`run(code)` runs a script as Snakemake would. `plainly` lists those that were left to it."""
    on_ctrl_c = getattr(request, "param", signal.default_int_handler)
    usual = signal.signal(signal.SIGINT, on_ctrl_c)  # ignored in the background
    server, plainly = quick_start.Server(), []
    monkeypatch.setattr(quick_start, "Server", lambda: server)
    monkeypatch.setattr(PythonScript, "execute_script", lambda job, *_: plainly.append(job))

    def run(code, rulename="ours", **changes):
        (script := tmp_path / "script.py").write_text(f"out = open({str(out)!r}, 'w')\n{code}")
        job = PLAIN | {"resources": {"tmpdir": str(tmp_path)}, "wildcards": None} | changes
        PythonScript.execute_script(SimpleNamespace(rulename=rulename, **job), str(script))
        return out.read_text()

    (out := tmp_path / "out").touch()
    with quick_start.forking({"ours": ["numpy.random", "no_such_module"]}.get):
        yield SimpleNamespace(run=run, plainly=plainly, server=server)
    signal.signal(signal.SIGINT, usual)
    assert server.process.returncode is not None


def test_a_job_finds_its_imports_done_and_nothing_of_the_job_before(jobs):
    code = "import sys; out.write(str(getattr(m := sys.modules['numpy.random'], 'x', 0))); m.x = 1"
    assert [jobs.run(code), jobs.run(code)] == ["0", "0"]


@pytest.mark.parametrize("module", ["numpy.random", "random"])
def test_jobs_that_ignore_their_rng_still_draw_apart(jobs, module):
    code = f"import {module}; out.write(str({module}.random()))"
    assert jobs.run(code) != jobs.run(code)


def test_a_job_has_one_thread_its_own_temporary_folder_and_an_orderly_end(jobs, tmp_path):
    code = """import atexit, os, tempfile
atexit.register(print, os.environ["OPENBLAS_NUM_THREADS"], tempfile.gettempdir(), file=out)"""
    assert jobs.run(code) == f"1 {tmp_path}\n"


@pytest.mark.parametrize(
    ("code", "status"),
    [
        ("raise SystemExit(3)", 3),
        ("import no_such_module", 1),
        ("import os; os.kill(os.getpid(), 9)", -9),
        ("import signal; signal.raise_signal(signal.SIGINT)", -2),
    ],
)
def test_a_failed_job_fails_alone_and_is_not_run_again(jobs, code, status):
    with pytest.raises(subprocess.CalledProcessError) as failure:
        jobs.run(code)
    assert failure.value.returncode == status
    assert jobs.run("out.write('next')") == "next" and not jobs.plainly


def test_ctrl_c_stops_a_job_that_had_not_begun(jobs):
    jobs.run("pass")
    jobs.server.process.send_signal(signal.SIGINT)
    with pytest.raises(subprocess.CalledProcessError, match="SIGINT"):
        jobs.run("pass")


@pytest.mark.parametrize("jobs", [signal.SIG_IGN], indirect=True)
def test_a_run_that_ignores_ctrl_c_goes_on(jobs):
    jobs.run("pass")
    jobs.server.process.send_signal(signal.SIGINT)
    assert jobs.run("out.write('next')") == "next"


def test_a_short_jobs_peak_memory_is_recorded(jobs):
    jobs.run("b'x' * 200 * 2**20", bench_record=(used := BenchmarkRecord()))
    assert 200 < used.max_rss < 400


def test_a_job_may_end_before_snakemake_looks_at_it(jobs, monkeypatch):
    def late(*arguments):
        time.sleep(0.5)
        return benchmarked(*arguments)

    monkeypatch.setattr(quick_start, "benchmarked", late)
    assert jobs.run("out.write('done')", bench_record=BenchmarkRecord()) == "done"


@pytest.mark.parametrize(
    "change", [{"rulename": "theirs"}, {"threads": 2}, {"conda_env": "x"}, {"container_img": "x"}]
)
def test_any_other_kind_of_job_is_left_to_snakemake(jobs, change):
    assert jobs.run("out.write('forked')", **change) == "" and len(jobs.plainly) == 1


def test_jobs_go_on_when_the_server_has_been_killed(jobs):
    jobs.server.process.kill()
    assert jobs.run("out.write('forked')") == "" and len(jobs.plainly) == 1
