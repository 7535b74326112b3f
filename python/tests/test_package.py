import functools
import gc
import json
import os
import pickle
import shutil
import signal
import subprocess
import sys
import time
import tracemalloc
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import numpy
import pytest
import xarray

import hermax

SOURCE = Path(__file__).resolve().parents[2]
C, EPSILON_0 = 299792458.0, 8.8541878128e-12


def pulse(**changes):
    return {
        "domain": {"x": ["-1 um", "3 um"], "spacing": "0.1 um", "boundary": "absorbing"},
        "time": {"end": "60 fs"},
        "method": {"m": numpy.int64(3)},
        "material": "vacuum",
        "sources": [{"position": 0, "wavelength": "1 µm", "duration": "6 fs", "amplitude": "2 V/m"}],
        "monitors": [
            {"name": "f", "type": "flux", "at": {"x": "2 um"}, "wavelength": ["0.95 um", "1 um"]},
            {"name": "s", "type": "spectrum", "at": ["2 um"], "fields": ["Ez"], "wavelength": ["1 um"]},
            {"name": "p", "type": "probe", "at": ["2 um"], "fields": ["Ez"]},
        ],
        **changes,
    }


def exact_transform(omega, amplitude=2):
    rate = 2 * numpy.log(2) / 6e-15**2
    return amplitude / 2 * numpy.sqrt(numpy.pi / rate) * numpy.exp(-(omega - 2e6 * numpy.pi * C)**2 / (4 * rate))


def test_monitors_have_coordinates_units_and_the_right_values():
    result = hermax.run(pulse())
    flux, spectrum, probe = result.monitors["f"]["flux"], result.monitors["s"]["Ez"], result.monitors["p"]["Ez"]
    numpy.testing.assert_allclose(flux.wavelength, [0.95e-6, 1e-6])
    numpy.testing.assert_allclose(flux, C * EPSILON_0 * exact_transform(flux.omega)**2, rtol=1e-4)
    delay = 21e-15 + 2e-6 / C
    numpy.testing.assert_allclose(spectrum, exact_transform(spectrum.omega) * numpy.exp(1j * spectrum.omega * delay),
                                  rtol=1e-3)
    units = [array.attrs["units"] for array in (flux, flux.omega, flux.wavelength, spectrum, probe, probe.t)]
    assert units == ["J s/m^2", "rad/s", "m", "V/m s", "V/m", "s"]
    assert result.summary["status"] == "finished" and result.warnings == []
    assert result.energy["energy"].attrs["units"] == "J/m^2"


def test_numpy_values_work_and_fields_outlive_their_result():
    scenario = {
        "domain": {"x": numpy.array([0, 1.0]), "y": (0, numpy.float32(2)), "cells": numpy.array([8, 4])},
        "time": {"end": numpy.float64(0.25)}, "method": {"m": 4}, "material": "air", "title": None,
        "regions": [{"shape": "box", "min": numpy.full(2, -numpy.inf), "max": [numpy.inf] * 2, "material": "vacuum"}],
        "initial": {"Ez": "sin(2*pi*x)"}, "output": {"times": numpy.linspace(0, 0.2, 3), "plots": numpy.bool_(False)},
    }
    result = hermax.run(scenario)
    field, folder = result.fields["Ez"], result.path
    del result
    gc.collect()
    assert field.dims == ("t", "y", "x") and list(field.t) == [0, 0.1, 0.2, 0.25]
    exact = numpy.sin(2 * numpy.pi * field.x) * numpy.cos(2 * numpy.pi * field.t)
    assert abs(field.isel(y=1) - exact).max() < 1e-6
    del field
    gc.collect()
    assert not folder.exists()


def test_a_file_is_run_with_changes_and_loaded_again():
    Path("-my pulse.yaml").write_text(json.dumps(pulse(method={"m": 3}, output={"plots": False})))
    title = "a: \"b\" 🙂"
    hermax.run(Path("-my pulse.yaml"), threads=1, set={"sources.0.amplitude": "4 V/m", "title": title, "method": None})
    result = hermax.load("-my pulse.out")
    assert result.summary["title"] == title and result.summary["m"]["max"] != 3
    spectrum = result.monitors["s"]["Ez"]
    numpy.testing.assert_allclose(abs(spectrum), exact_transform(spectrum.omega, 4), rtol=1e-4)


def write_pulse(samples, **changes):
    """Its snapshot has the pulse's crest."""
    output = {"plots": False, "samples": [samples], "times": ["24 fs"], "fields": ["Ez"]}
    Path("pulse.yaml").write_text(json.dumps(pulse(method={"m": 3}, output=output, **changes)))


def with_amplitude(amplitude, scenario="pulse.yaml", **options):
    return hermax.run(scenario, set={"sources.0.amplitude": f"{amplitude} V/m"}, **options)


def assert_amplitude(result, amplitude):
    spectrum = result.monitors["s"]["Ez"]
    numpy.testing.assert_allclose(abs(spectrum), exact_transform(spectrum.omega, amplitude), rtol=1e-4)
    assert float(result.fields["Ez"].max()) == pytest.approx(amplitude, rel=0.02)


@pytest.mark.parametrize("force", [False, True])
@pytest.mark.parametrize("samples", [400, 100000])
def test_results_keep_their_own_data_when_their_folder_is_used_again(samples, force):
    write_pulse(samples)
    results = [with_amplitude(amplitude, force=force) for amplitude in (1, 2, 3)]
    for amplitude, result in enumerate(results, 1):
        assert_amplitude(result, amplitude)
        assert_amplitude(pickle.loads(pickle.dumps(result)), amplitude)
    assert force or [result.path.name for result in results] == ["previous-1", "previous-2", "pulse.out"]
    del results, result
    gc.collect()
    assert sorted(os.listdir()) == ["pulse.out", "pulse.yaml"]


def test_sweeps_and_resumed_runs_keep_theirs_too():
    write_pulse(100000, sweep={"material": ["vacuum"]})
    first, inner = with_amplitude(1), hermax.load("pulse.out/0")
    with_amplitude(2)
    for result in (first.runs["0"], inner):
        assert_amplitude(result, 1)
    write_pulse(100000)
    short = with_amplitude(1)
    hermax.run("pulse.yaml", set={"sources.0.amplitude": "1 V/m", "time.end": "70 fs"}, resume=True)
    for times in (short.fields.t, short.monitors["p"].t):
        assert float(times[-1]) / 60e-15 == pytest.approx(1)


def test_large_fields_stay_on_the_disk_and_their_loss_is_an_error():
    write_pulse(500000)
    with_amplitude(1)
    tracemalloc.start()
    result = hermax.load("pulse.out")
    assert tracemalloc.get_traced_memory()[1] < 1e6 < Path("pulse.out/fields.h5").stat().st_size
    tracemalloc.stop()
    subprocess.run([os.environ["HERMAX"], "run", "-q", "--force", "pulse.yaml"], check=True)
    spectrum = result.monitors["s"]["Ez"]
    numpy.testing.assert_allclose(abs(spectrum), exact_transform(spectrum.omega, 1), rtol=1e-4)
    with pytest.raises(hermax.HermaxError, match="replaced or deleted"):
        result.fields


def test_results_come_back_from_a_process_pool():
    scenario = pulse(output={"samples": [400], "times": ["24 fs"]})
    with ProcessPoolExecutor(2) as pool:
        results = list(pool.map(functools.partial(with_amplitude, scenario=scenario), (1, 2, 3)))
    for amplitude, result in enumerate(results, 1):
        assert_amplitude(result, amplitude)
    folder = results[0].path
    del results
    gc.collect()
    assert not folder.exists()


@pytest.mark.filterwarnings("error::FutureWarning:hermax")
def test_a_sweep_of_frequencies_joins_under_the_coming_defaults_of_xarray(monkeypatch):
    coming = functools.partial(xarray.concat, data_vars="minimal", coords="minimal", compat="override", join="exact")
    monkeypatch.setattr(xarray, "concat", coming)
    monitor = {"name": "s", "type": "spectrum", "at": ["2 um"], "fields": ["Ez"], "frequency": "300 THz"}
    result = hermax.run(pulse(monitors=[monitor], sweep={"monitors.0.frequency": ["290 THz", "300 THz"]}))
    spectrum = result.monitors["s"]["Ez"]
    numpy.testing.assert_allclose(numpy.diag(spectrum.frequency), [290e12, 300e12])
    numpy.testing.assert_allclose(numpy.diag(abs(spectrum)), exact_transform(spectrum.omega), rtol=1e-4)
    assert spectrum.frequency.attrs["units"] == "Hz"


def test_files_in_a_dict_are_relative_to_the_working_folder():
    Path("glass.yml").write_text("DATA:\n- {type: formula 1, wavelength_range: 0.2 5, coefficients: 1.25}\n")
    flux = hermax.run(pulse(material={"file": Path("glass.yml")})).monitors["f"]["flux"]
    numpy.testing.assert_allclose(flux, 1.5 * C * EPSILON_0 * exact_transform(flux.omega)**2, rtol=1e-3)


def test_maps_and_resonances():
    result = hermax.run({
        "domain": {"x": [0, 1], "cells": 8, "boundary": "pec"}, "time": {"end": 12}, "material": "vacuum",
        "initial": {"Ez": "sin(pi*x)"},
        "monitors": [{"name": "r", "type": "resonances", "at": [0.3], "fields": ["Ez"], "omega": {"from": 2, "to": 5}}],
    })
    numpy.testing.assert_allclose(result.monitors["r"]["omega"], [numpy.pi], rtol=1e-6)
    mapped = hermax.run(pulse(monitors=[{"name": "m", "type": "map", "fields": ["Ez"], "wavelength": ["1 um"]}]))
    field = mapped.monitors["m"]["Ez"]
    assert field.dims == ("omega", "x")
    numpy.testing.assert_allclose(abs(field.sel(x=2e-6, method="nearest")), exact_transform(field.omega), rtol=1e-3)


def grating(along, across):
    """A wave along one axis meets strips that repeat along another."""
    axes = "xyz"[:1 + max("xyz".index(along), "xyz".index(across))]
    spans = {along: [-0.5, 0.7], across: [0, 1.5]}
    return {
        "domain": {**{axis: spans.get(axis, [0, 0.3]) for axis in axes}, "spacing": 0.3,
                   "boundary": {axis: "absorbing" if axis == along else "periodic" for axis in axes}},
        "time": {"end": 30}, "method": {"m": 2}, "material": "air",
        "regions": [{"shape": "box", "min": [0 if axis in spans else -numpy.inf for axis in axes],
                     "max": [{along: 0.25, across: 0.6}.get(axis, numpy.inf) for axis in axes],
                     "material": {"n": 1.8}}],
        "sources": [{"type": "plane_wave", "direction": f"+{along}", "omega": {"from": 4.5, "to": 6.5}}],
        "monitors": [{"name": "g", "type": "transmission", "omega": [5.5]}],
    }


@pytest.mark.filterwarnings("ignore::hermax.HermaxWarning")
@pytest.mark.parametrize("along, across", ["yx", "zx"])
def test_every_diffraction_order_is_kept_also_from_a_folder_of_the_first_release(along, across):
    hermax.run(grating(along, across), "new")
    shutil.copytree("new", "old")
    summary = json.loads(Path("old/summary.json").read_text())
    del summary["monitors"][0]["tables"]
    Path("old/summary.json").write_text(json.dumps(summary))
    for folder in ("new", "old"):
        efficiency = hermax.load(folder).monitors["g_orders"]["efficiency"]
        assert list(efficiency[f"order_{across}"]) == [-1, 0, 1] and efficiency.count() == 6
        assert float(efficiency.sum()) == pytest.approx(1, abs=1e-2)


def test_results_of_the_first_release_load():
    result = hermax.load(SOURCE / "tests/compatibility/format1")
    assert set(result.monitors) == {"f", "p", "s"} and result.fields["Ez"].sizes["t"] == len(result.fields.t) > 0


def test_a_sweep_gains_dimensions_and_survives_a_failure():
    scenario = pulse(sweep={"sources.0.amplitude": ["1 V/m", "3 V/m"], "material": ["vacuum", "glas"]})
    with pytest.warns(hermax.HermaxWarning, match="some runs failed"):
        result = hermax.run(scenario)
    spectrum = result.monitors["s"]["Ez"]
    assert spectrum.dims == ("sources.0.amplitude", "material", "omega")
    assert spectrum["sources.0.amplitude"].attrs["units"] == spectrum.attrs["units"][:3] == "V/m"
    assert spectrum.sel(material="glas").isnull().all() and list(result.runs) == ["0", "2"]
    numpy.testing.assert_allclose(abs(spectrum.sel(material="vacuum"))[:, 0],
                                  exact_transform(float(spectrum.omega), numpy.array([1, 3])), rtol=1e-4)


def test_a_comparison_gains_the_medium():
    media = {"NA": "vacuum", "glass": {"model": "dielectric", "eps_inf": 2.25}}
    flux = hermax.run(pulse(material=None, compare=media)).monitors["f"]["flux"]
    numpy.testing.assert_allclose(flux.sel(medium="glass") / flux.sel(medium="NA"), 1.5, rtol=1e-3)


def test_a_failure_shows_though_sigchld_is_ignored():
    before = signal.signal(signal.SIGCHLD, signal.SIG_IGN)
    try:
        with pytest.raises(hermax.ScenarioError, match="did you mean 'vacuum'"):
            hermax.run(pulse(material="vacum"))
        assert signal.getsignal(signal.SIGCHLD) == signal.SIG_IGN
    finally:
        signal.signal(signal.SIGCHLD, before)


def test_failures_and_warnings_carry_the_programs_message(monkeypatch):
    with pytest.raises(hermax.ScenarioError, match="did you mean 'vacuum'"):
        hermax.run(pulse(material="vacum"))
    with pytest.raises(hermax.ScenarioError, match="scenario.time.end is 1j"):
        hermax.run(pulse(time={"end": 1j}))
    with pytest.raises(hermax.NumericalError):
        hermax.run(pulse(material={"model": "kerr", "eps_inf": 1, "a": "-9 m^2/V^2"}))
    with pytest.warns(hermax.HermaxWarning, match="had not died away"):
        hermax.run(pulse(time={"end": "28 fs"}))
    with pytest.raises(hermax.HermaxError, match="holds no results"):
        hermax.load(".")
    program = shutil.which(os.environ["HERMAX"])
    monkeypatch.delenv("HERMAX")
    monkeypatch.setenv("PATH", "/nowhere")
    with pytest.raises(hermax.HermaxError, match="not on the PATH"):
        hermax.run(pulse())
    monkeypatch.setenv("PATH", os.path.dirname(program))
    assert hermax.run(pulse()).summary["status"] == "finished"


def test_progress_shows_in_a_notebook_and_not_in_a_log(capsys, monkeypatch):
    hermax.run(pulse())
    assert capsys.readouterr().err == ""
    monkeypatch.setitem(sys.modules, "ipykernel", sys)
    hermax.run(pulse())
    shown = capsys.readouterr().err
    assert "\r[" in shown and "% " in shown and "\x1b" not in shown and shown.endswith(" \r")


def test_ctrl_c_leaves_a_checkpoint_and_no_process():
    Path("long.yaml").write_text(json.dumps(pulse(time={"end": "1e5 fs"}, method={"m": 3}, output={"plots": False})))
    # A job that was started in the background inherits an ignored SIGINT.
    code = "import hermax, signal; signal.signal(signal.SIGINT, signal.default_int_handler); hermax.run('long.yaml')"
    script = subprocess.Popen([sys.executable, "-c", code],
                              stderr=subprocess.PIPE, text=True)
    while not Path("long.out/p.csv").exists() and script.poll() is None:
        time.sleep(0.01)
    script.send_signal(signal.SIGINT)
    assert "KeyboardInterrupt" in script.communicate()[1]
    stopped = hermax.load("long.out").summary
    assert stopped["status"] == "interrupted"
    end = max(stopped["time"] * 1.01, 60e-15)
    assert hermax.run("long.yaml", set={"time.end": f"{end} s"}, resume=True).summary["time"] == pytest.approx(end)


@pytest.mark.parametrize("origin", ["wheel", "git"])
def test_pip_installs_it(origin):
    shutil.copytree(SOURCE / "python", "repository/python", ignore=shutil.ignore_patterns("__pycache__"))
    pip = [sys.executable, "-m", "pip", "--quiet", "--no-cache-dir"]
    offline = ["--no-index", "--no-deps", "--no-build-isolation"]
    if origin == "wheel":
        subprocess.run([*pip, "wheel", *offline, "./repository/python"], check=True)
        wanted = str(next(Path().glob("hermax-*-py3-none-any.whl")))
    else:
        for words in (["init", "-q"], ["add", "."], ["-c", "user.name=test", "-c", "user.email=", "commit", "-qm1"]):
            subprocess.run(["git", "-C", "repository", *words], check=True)
        wanted = f"git+{Path('repository').absolute().as_uri()}#subdirectory=python"
    subprocess.run([*pip, "install", *offline, "--target", "site", wanted], check=True)
    report = "import hermax, importlib.metadata as m; print(hermax.__file__, m.version('hermax'))"
    path, version = subprocess.check_output([sys.executable, "-c", report], text=True,
                                            env={**os.environ, "PYTHONPATH": "site"}).split()
    assert path.endswith("site/hermax/__init__.py") and Path("site/hermax/py.typed").exists()
    assert next(Path("site").glob("hermax-*.dist-info/**/LICENSE")).read_text() == (SOURCE / "LICENSE").read_text()
    assert f"hermax {version} " in subprocess.check_output([os.environ["HERMAX"], "--version"], text=True)


def test_the_example_finds_the_best_coating(monkeypatch):
    monkeypatch.syspath_prepend(SOURCE / "python/examples")
    monkeypatch.syspath_prepend(SOURCE / "tests/benchmarks")
    import coating
    import exact_answers
    media = [{"eps_inf": index**2} for index in (1, coating.LOW, coating.HIGH, coating.GLASS)]

    def exact(thicknesses):
        return exact_answers.stack(media, thicknesses, 2 * numpy.pi / numpy.linspace(450, 650, 21), 0, False)[0].mean()

    best = min(exact([low, high]) for low in range(80, 120) for high in range(60, 100))
    assert exact(coating.design()) < 1.01 * best
