"""What results say of time: medians, warm starts, and the sampler's sort."""

from driver import assert_mentions, plugin, run

LONG_RANKINGS = {"environment": {"type": "bernoulli", "items": 100}, "rounds": 60}
COMPARED = [{"type": "ftrl", "backend": "merge_and_pool", "compare_backends": ["pav"]}]


def test_warm_against_cold_is_marked_and_one_setting_makes_all_cold():
    mixed = run(**LONG_RANKINGS, learners=COMPARED)
    assert_mentions(mixed.done.stdout, "merge_and_pool, cold", "pav, warm", "cold_start=true")
    starts = {(row["backend"], row["start"]) for row in mixed.rows("cost_quartiles.csv")}
    assert starts == {("merge_and_pool", "cold"), ("pav", "warm")}

    alike = run("--set", "cold_start=true", **LONG_RANKINGS, learners=COMPARED)
    assert "warm" not in alike.done.stdout
    assert alike.results[0]["projection"]["pav"]["sorts"] == 180
    swept = run(**LONG_RANKINGS, learners=COMPARED, sweep={"cold_start": [True, False]})
    again = run(config=swept.path / "config.json")
    assert [row["projection"]["pav"]["warm_start"] for row in again.results] == [False, True]


def test_a_sort_that_the_driver_leaves_to_the_sampler_is_timed_and_counted():
    folder = run(**LONG_RANKINGS, learners=[*COMPARED, {"type": "omd", "backend": "pav"}])
    selecting, sorting = (result["projection"] for result in folder.results)
    sort = selecting["merge_and_pool"]["sampler_sort"]
    assert sort["sorts"] + sort["warm_starts"] == 180 and sort["p50_ns"] > 0
    assert "sampler_sort" not in sorting["pav"] and folder.done.stdout.count("then a sort") == 1


def test_one_stall_moves_the_mean_but_not_the_times_that_are_shown():
    learners = [{"type": "ftrl", "backend": {"type": "relay", "stalls_at": 990}}]
    folder = run(*plugin("components"), learners=learners, rounds=1000, repetitions=1)
    (result,) = folder.results
    cost = result["projection"]["relay"]
    assert cost["p25_ns"] <= cost["p50_ns"] <= cost["p75_ns"] < cost["mean_ns"]
    assert result["round_quartiles"]["p75_ns"] < result["round_ns"]["mean"]
    shown, stored = folder.rows("cost_quartiles.csv")[-1], folder.rows("cost.csv")[-1]
    assert float(shown["p75_ns"]) < float(stored["mean_ns"]) / 10


def test_a_trace_keeps_every_projections_time_in_a_file_of_its_own():
    learners = [
        {"type": "ftrl", "label": "compared", "compare_backends": ["pav"]},
        {"type": "ada_hedge", "label": "twice"},
        "uniform",
    ]
    folder = run(trace=True, rounds=300, repetitions=2, learners=learners)
    rows = folder.rows("trace_times.csv")
    assert len(rows) == 300 * 2 * 3
    for result, each_round in zip(folder.results, (1, 2), strict=False):
        for backend, cost in result["projection"].items():
            own = [r for r in rows if (r["learner"], r["backend"]) == (result["learner"], backend)]
            assert [int(row["round"]) for row in own] == [*range(1, 301)] * 2
            assert {int(row["projections"]) for row in own} == {each_round}
            assert cost["timed"] == cost["projections"] == 600 * each_round
            assert sum(int(row["ns"]) for row in own) == round(cost["mean_ns"] * cost["timed"])


def test_a_sampled_clock_keeps_the_count_and_a_time_at_every_checkpoint():
    folder = run(rounds=50_000, repetitions=1)
    cost = folder.results[0]["projection"]["auto"]
    assert cost["timed"] < cost["projections"] / 3
    assert cost["projections"] == 50_000
    rounds = {row["round"] for row in folder.rows("regret.csv")}
    assert {row["round"] for row in folder.rows("cost.csv")} == rounds


def test_osmd_rank_has_no_limit_on_its_items():
    environment = {"type": "bernoulli", "items": 100_000}
    folder = run(rounds=4, repetitions=1, environment=environment, learners=["osmd_rank"])
    assert folder.results[0]["projection"]["auto"]["projections"] == 4
