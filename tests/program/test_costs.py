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
