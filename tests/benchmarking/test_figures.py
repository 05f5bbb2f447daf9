"""The benchmark pages' figures for every recorded instance, and the credit in the records."""

from collections import defaultdict

import pytest
from helpers import SAMPLES

from toplanner.benchmarks import reports
from toplanner.benchmarks.catalogue import catalogue
from toplanner.benchmarks.library import Library
from toplanner.benchmarks.results import Result, read_log, recorded
from toplanner.benchmarks.runner import Experiment
from toplanner.solvers.methods import FORMULATIONS
from toplanner.ui.instance.figures import itinerary_for, tour_rows, why_nothing_scores
from toplanner.ui.shared.result_views import in_plain_words, progress_chart


@pytest.mark.parametrize("half", [0, 1])
def test_every_recorded_instance_has_its_figures(data, half):
    by_name, shelf = defaultdict(list), Library(data)
    for result in (result for log in recorded().values() for result in log.results):
        by_name[result.instance].append(result)
    for name, results in list(by_name.items())[half::2]:
        entry, best = catalogue()[name], max(results, key=lambda result: result.score)
        assert len(in_plain_words(reports.details(results))["Outcome"]) == len(results)
        chart = progress_chart(results, entry.best_known, 400)
        assert bool(why_nothing_scores(results)) == (best.score == 0), name
        assert not best.score or chart.to_dict(validate=False)["layer"]
        if best.tours:
            rows = tour_rows(trip := shelf.trip(entry), itinerary_for(trip, best))
            assert sum(row["Score"] for row in rows) + trip.start_score == pytest.approx(best.score)
            assert all(row["Length"] <= row["Limit"] + 0.001 for row in rows)


def test_the_comparison_with_the_paper_has_only_proofs_by_models_that_ran_alone():
    results = [r for log in recorded().values() for r in log.results if r.method in FORMULATIONS]
    assert len(results) == 5 * 147
    for result in results:
        assert (result.alone, result.statistics["constraints"] > 0) == (True, True)
        assert result.proved_by == (result.method if result.proven else None)
        assert result.found_by == (result.method if result.tours else None)


def test_a_file_that_names_no_authors_gets_those_that_it_implies():
    (old,) = read_log(SAMPLES / "results-v1.jsonl").results
    assert Experiment(("5",), (), ("abf",)).resuming([old]).with_search
    blank = Result(
        instance="p5.2.b", method="abf", time_limit=1, threads=1, seed=0, status="optimal"
    )
    for changes, prover in [
        ({"by": "abf"}, "bound"),
        ({"by": "abf", "statistics": {"variables": 9}}, None),
        ({"method": "auto", "by": "bp"}, "bp"),
        ({"method": "auto", "by": "search"}, "bound"),
    ]:
        assert blank.model_copy(update=changes).with_authors().proved_by == prover


def test_an_experiment_is_read_back_from_its_command():
    experiment = Experiment(("5",), ("p5.2.*",), ("abf", "vf"), 2.5, 2, 7, "glpk", 3, True)
    assert Experiment.from_command(experiment.command) == experiment
    blanks = [blank for _, blank in experiment.blanks()]
    assert experiment.progress(blanks[:5]) == (5, 18)
