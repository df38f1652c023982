"""What `coeffgen apply` does to a recording for each family."""

import shlex
from collections.abc import Iterator
from decimal import Decimal
from fractions import Fraction
from typing import TYPE_CHECKING, Any

import numpy as np

from coeffgen import progress
from coeffgen.analysis.certificate import certify
from coeffgen.arrays import series
from coeffgen.arrays.samples import read_samples
from coeffgen.arrays.types import Array
from coeffgen.errors import InputError, option, require_extra, warn
from coeffgen.exact import approximate
from coeffgen.families.omega import omega as omega_kernel
from coeffgen.families.predictor import predictor as predictor_stencil
from coeffgen.recordings.job import Batch, Job
from coeffgen.recordings.joining import uneven_note
from coeffgen.recordings.order import falls
from coeffgen.recordings.recording import Recording
from coeffgen.recordings.results import Results
from coeffgen.recordings.savgol import apply_savgol
from coeffgen.recordings.savgol_request import Request
from coeffgen.recordings.selection import Selection

if TYPE_CHECKING:
    from coeffgen.arrays.modal.fit import ModalFit
    from coeffgen.arrays.slopefit import SlopeFit

MAX_OUTPUT_ROWS = 100_000_000
MIN_MODAL_ROWS = 8


def savgol(recording: Recording, selection: Selection, **options: Any) -> Results:
    return apply_savgol(recording, selection, Request(**options))


def predictor(
    recording: Recording, selection: Selection, deriv: tuple[int, ...], order: int, ahead: int
) -> Results:
    job = Job(recording, selection)
    results = Results(job, "predicted")
    stencils = [predictor_stencil(order, r, ahead=ahead) for r in deriv]
    for stencil in stencils:
        certify(stencil)
    for batch, timeline in _timed(job, 1 - stencils[0].ticks[0], "order"):
        y = read_samples(job.values(batch))
        for stencil in stencils:
            out = series.predictor_series(y.values, timeline, stencil)
            results.add(batch, stencil.deriv, y.restored(out, int(stencil.deriv == 0)))
    return results


def _timed(job: Job, count: int, key: str) -> Iterator[tuple[Batch, series.Timeline]]:
    """Each batch that is long enough, with its times. The first that is uneven is pointed out."""
    told = False
    for batch in job.long_enough(count, key):
        timeline = job.timeline(batch)
        if not timeline.is_even and not told:
            job.recording.note(uneven_note(timeline.place))
            told = True
        yield batch, timeline


def omega(
    recording: Recording,
    selection: Selection,
    deriv: tuple[int, ...],
    order: int,
    grade: int,
    power: int | None,
    upsample: int,
    periodic: bool,
    ends: str | None,
) -> Results:
    if len(recording.lines) * upsample > MAX_OUTPUT_ROWS:
        raise InputError(
            f"that would write over {MAX_OUTPUT_ROWS:,} rows; lower {option('upsample')}"
        )
    if upsample > 1 and selection.along == "rows":
        raise InputError(
            f"{option('upsample')} adds rows, so it needs each series in a column; leave it out"
        )
    job = Job(recording, selection)
    results = Results(job, "smooth", upsample)
    kernels = [omega_kernel(order, grade, power=power, deriv=r) for r in deriv]
    for batch in job.long_enough(1, None):
        # The kernel is symmetric, so falling rows can stay in their order.
        y = read_samples(job.values(batch, rising=False))
        timeline = job.timeline(batch, distinct=True)
        if falls(batch.times):
            timeline = timeline._replace(step=-timeline.step)
        for r, kernel in zip(deriv, kernels, strict=True):
            empty = ends == "empty"
            out = series.omega_series(
                y.values, timeline, kernel, upsample, periodic, empty_ends=empty
            )
            results.add(batch, r, y.restored(out, int(r == 0)), rising=False)
    return results


def modal(
    recording: Recording, selection: Selection, deriv: tuple[int, ...], method: str
) -> Results:
    require_extra("data", "scipy")
    from coeffgen.arrays.modal.fit import modal_fit

    job = Job(recording, selection)
    results = Results(job, "smooth", by_column=True)
    for batch in job.long_enough(MIN_MODAL_ROWS, None):
        timeline = job.timeline(batch, distinct=True)
        times = None if timeline.is_even else timeline.times
        fits = [
            modal_fit(y, float(timeline.step), times=times, deriv=max(deriv), method=method)
            for y in progress.track(job.values(batch), "series")
        ]
        for r in deriv:
            results.add(batch, r, np.array([fit.values[r] for fit in fits]))
            results.add(batch, r, np.array([fit.errors[r] for fit in fits]), is_error=True)
        for name, fit in zip(job.names(batch), fits, strict=True):
            results.report += _modal_report(name, fit, timeline.step)
    return results


def _modal_report(name: str, fit: "ModalFit", step: Fraction) -> Iterator[str]:
    if fit.fallback:
        yield f"{name}: noise {fit.noise:.3g}; fell back to the spline, since {fit.fallback}"
        return
    yield f"{name}: noise {fit.noise:.3g}; fitted by these modes, not the spline"
    for rate, frequency, multiplicity in fit.modes:
        fold = f", {multiplicity}-fold" if multiplicity > 1 else ""
        yield f"  rate {rate:.6g}, frequency {frequency:.6g}{fold}"
    reach = sum(mode.multiplicity * (2 if mode.frequency else 1) for mode in fit.modes) + 4
    words = [f"--exponent={','.join(fit.exponents)}", f"--offsets=-{reach}:{reach}"]
    words += ["--step", approximate(step, 14), "--deriv", "1"]
    yield f"  as a filter: coeffgen modal {shlex.join(words)}"


def slopefit(
    recording: Recording,
    selection: Selection,
    deriv: tuple[int, ...],
    slopes: str | None,
    w1_column: str | None,
    w2_column: str | None,
    **fit: Any,
) -> Results:
    from coeffgen.arrays.slopefit import MAX_EXACT_WORK, slope_fit

    job = Job(recording, selection, True, slopes=slopes, w1_column=w1_column, w2_column=w2_column)
    _check_slopefit_columns(job)
    results = Results(job, "fit", by_column=True)
    for batch in job.long_enough(1, None):
        exact = len(batch.times) * 100 <= MAX_EXACT_WORK
        for key, channel in job.helpers.items():
            fit[key.removesuffix("_column")] = _as_typed(channel.exact[batch.rows], exact)
        x = _abscissas(job, batch, exact)
        fits = [
            slope_fit(x, _as_typed(y, exact), deriv=max(deriv), **fit)
            for y in progress.track(job.values(batch, rising=False), "series")
        ]
        for r in deriv:
            results.add(batch, r, np.array([each.values[r] for each in fits], float), rising=False)
        for name, found in zip(job.names(batch), fits, strict=True):
            results.report += _slopefit_report(name, found)
    _warn_of_assumptions(job, fit["w2"])
    return results


def _check_slopefit_columns(job: Job) -> None:
    if job.helpers and job.along_rows:
        raise InputError(
            f"{option(next(iter(job.helpers)))} needs each series in a column; leave it out"
        )
    if "slopes" in job.helpers and len(job.channels) > 1:
        raise InputError(
            f"{option('slopes')} belong to one column of values; pick it with {option('column')}"
        )


def _warn_of_assumptions(job: Job, slope_weights: Any) -> None:
    if "slopes" not in job.helpers and np.any(slope_weights):
        warn(
            "the slopes are secants, which bias a curved fit; "
            f"give {option('slopes')}, or {option('w2')} 0"
        )
    if not (job.clock or job.step):
        warn(f"x counts the rows from 0; give {option('time')} or {option('step')} for another")


def _as_typed(values: Array, exact: bool) -> Any:
    """The decimals that were in the file, where an exact fit is affordable."""
    if not exact:
        return values
    return [
        Fraction(repr(v)) if isinstance(v, float) and (1e-40 < abs(v) < 1e40 or v == 0) else v
        for v in values.tolist()
    ]


def _abscissas(job: Job, batch: Batch, exact: bool) -> Any:
    clock = job.clock
    if not clock:
        rows = np.arange(len(batch.times))
        return rows.astype(object) * (job.step or 1) if exact else batch.times / job.unit
    if job.timing and not clock.is_stamped and job.timing[0].exact.dtype == object:
        return _as_typed(job.timing[0].exact[batch.rows], exact)  # long integers, written in full
    origin = clock.origin if isinstance(clock.origin, Decimal) else 0
    if not exact:
        return batch.times / job.unit + float(origin)
    return [time / job.unit + Fraction(origin) for time in _as_typed(batch.times, exact)]


def _slopefit_report(name: str, fit: "SlopeFit") -> Iterator[str]:
    yield f"{name}: {'exact' if fit.exact else 'rounded'} coefficients"
    width = max(map(len, fit.terms))
    for term, c in zip(fit.terms, fit.coefficients, strict=True):
        decimal = f" = {approximate(c, 10)}" if fit.exact and c.denominator > 1 else ""
        yield f"  {term:{width}}  {c}{decimal}"
