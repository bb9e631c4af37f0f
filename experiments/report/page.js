// The controls and the sections.

const METRICS = JSON.parse(fileText("metrics"));
const WARM_NOTE = "A warm back-end reuses its last projection; cold_start turns that off for all.";

const data = readResults();
const sections = document.getElementById("sections");
const knownMetrics = Object.keys(METRICS).filter((metric) => data.results.some((result) => hasMetric(result, metric)));
const view = { point: [...data.results[0].point], metric: knownMetrics[0] ?? "regret", logX: false, logY: false, bounds: true };

const reachOf = (estimate, t95) => (estimate.stderr ?? 0) * (t95 ?? 0);
const withBand = (x, y, reach) => ({ x, y, low: y - reach, high: y + reach });
const learnerStyle = (label) => styleOf(data.labels.indexOf(label));

/** The results at the chosen point; with `freeKey`, at every value of that swept key. */
function chosenResults(freeKey = -1) {
  return data.results.filter((result) =>
    result.point.every((value, key) => key === freeKey || value === view.point[key]));
}

/** One entry for each back-end of each result. */
function backendsOf(results) {
  return results.flatMap((result) =>
    Object.entries(result.projection).map(([name, cost]) =>
      ({ result, name, cost, label: `${result.learner} · ${name} (${cost.warm_start ? "warm" : "cold"})` })));
}

/** A learner's driver has the learner's style. Compared back-ends have a palette of their own. */
function backendStyles(backends) {
  let compared = 0;
  return backends.map(({ result, cost }) =>
    (cost.is_driver ? learnerStyle(result.learner) : styleOf(compared++, OTHER_COLOURS)));
}

function section(title, note, parent = sections) {
  const made = element("div", {}, element("h2", {}, title), element("p", {}, note));
  parent.append(made);
  return made;
}

/** With no sweep, the answer is who won. */
function addAnswers(results) {
  const sentences = JSON.parse(fileText("answers"));
  const gapOf = (result) => result.difference_from_best[view.metric];
  const best = results.find((result) => gapOf(result)?.best === result.learner);
  if (best && !data.keys.length) {
    const { title, is_gain: isGain } = METRICS[view.metric];
    const ties = results.filter((result) => result !== best && result.is_tie[view.metric]).map((result) => result.learner);
    const claim = results.length > 1 ? `has the ${isGain ? "most" : "least"}` : "has";
    sentences.unshift(`${best.learner} ${claim} ${title.toLowerCase()}: ${formatMetric(best, view.metric)}.` +
      (ties.length ? ` Within the paired 95% interval, it ties with ${ties.join(", ")}.` : ""));
  }
  if (sentences.length) sections.append(element("ul", { className: "answers" }, ...sentences.map((text) => element("li", {}, text))));
}

/** A chart that lacks the richest learner must not make another look the richest. */
function addOutOfRange(part, labelledEntries, metric) {
  const ends = labelledEntries.filter(([, entry]) => outOfRange(entry, metric))
    .map(([label, entry]) => `${label}: ${formatMetric(entry, metric)}`);
  if (ends.length) part.append(element("p", {}, element("b", {}, `Out of range at the last round: ${ends.join("; ")}.`)));
}

function addCurves(results, metric) {
  const title = METRICS[metric].title;
  const hasBounds = view.bounds && METRICS[metric].is_bounded;
  const series = results.filter((result) => result[metric]).map((result) => ({
    label: result.learner,
    style: learnerStyle(result.learner),
    points: (data.regretCurves(result).get(metric) ?? []).map((point) => withBand(point.x, point.y, reachOf(point, result.t95))),
    bound: hasBounds ? data.regretCurves(result).get("bound") ?? [] : [],
  }));
  const note = "Means with 95% bands (Student's t)." +
    (series.some(({ bound }) => bound.length) ? " Dotted lines are proved bounds on the expected regret." : "");
  const lines = [...series, ...baselineSeries(results, metric)];
  const logY = view.logY || METRICS[metric].is_logarithmic;
  const part = section(title, note);
  const baselines = Object.values(baselinesOf(results)).map((baseline) => [baselineLabel(baseline), baseline]);
  addOutOfRange(part, [...results.map((result) => [result.learner, result]), ...baselines], metric);
  lineChart(part, lines, { ...view, logY, xTitle: "round", yTitle: title });
}

function addStandings(results) {
  const interval = (estimate, t95) => {
    if (!estimate || estimate.mean === null || estimate.is_zero) return "–";
    const reach = reachOf(estimate, t95);
    return t95 ? `${formatNumber(estimate.mean - reach)} to ${formatNumber(estimate.mean + reach)}` : "–";
  };
  const ranked = results.filter((result) => hasMetric(result, view.metric));
  const { is_gain: isGain, is_logarithmic: isLog } = METRICS[view.metric];
  const sizeOf = (result) => outOfRange(result, view.metric)?.log10 ?? (isLog ? Math.log10 : Number)(result[view.metric].mean);
  const isBest = (result) => result.difference_from_best[view.metric]?.best === result.learner;
  ranked.sort((a, b) => isBest(b) - isBest(a) || (isGain ? -1 : 1) * (sizeOf(a) - sizeOf(b)));
  const rows = ranked.map((result) => {
    const gap = result.difference_from_best[view.metric];
    return [
      result.learner,
      formatMetric(result, view.metric),
      interval(outOfRange(result, view.metric) ? null : result[view.metric], result.t95),
      isBest(result) ? "best" : formatNumber(gap?.mean) + (gap && result.is_tie[view.metric] ? " (a tie)" : ""),
      isBest(result) || !gap ? "" : interval(gap, gap.t95),
      formatNumber(result.bound),
      formatTimes(result.round_quartiles ?? result.round_ns),
    ];
  });
  const headings = ["Learner", METRICS[view.metric].title, "95% interval", "Difference from the best", "95% interval, paired", "Bound", "Per round: median (quartiles)"];
  const note = "Differences are paired by repetition. Intervals are not corrected for comparing many learners.";
  const part = section("At the last round", note);
  part.append(table(headings, rows));
  const ranking = results.find((result) => result.best_ranking)?.best_ranking;
  if (ranking) {
    const names = ranking.slice(0, 30).join(", ") + (ranking.length > 30 ? ", …" : "");
    part.append(element("p", {}, `Best ranking: ${names}`));
  }
}

function addCost(results) {
  const backends = backendsOf(results);
  if (!backends.length) return;
  const styles = backendStyles(backends);
  const series = backends.map(({ result, name, label }, index) =>
    ({ label, style: styles[index], points: data.costCurves(result).get(name) ?? [] }));
  const shown = data.hasQuartiles ? "Median time of one projection, with its quartiles," : "Mean time of one projection";
  const part = section("Projection cost", `${shown} since the checkpoint before. ${WARM_NOTE}`);
  lineChart(part, series, { xTitle: "round", yTitle: "time per projection", unit: "ns", logX: view.logX, logY: true, formatY: formatTime });
  part.append(table(
    ["Learner · back-end", "Method", "Median (quartiles)", "99th percentile", "Longest", "Sort for the sampler", "Largest difference"],
    backends.map(({ label, cost }) => [
      label, cost.method, formatTimes(cost), formatTime(cost.p99_ns), formatTime(cost.max_ns),
      cost.sampler_sort ? formatTimes(cost.sampler_sort) : "–",
      cost.is_driver ? "drives the run" : formatNumber(cost.max_difference),
    ])));
}

/** Whether the series are positive, and span so much that a linear axis would hide the small values. */
function isWide(allSeries) {
  const values = allSeries.flatMap(({ points }) => points.map(({ y }) => y)).sort((a, b) => a - b);
  return values[0] > 0 && values.at(-1) >= 100 * values[0];
}

function addSweep(key, keyIndex) {
  const results = chosenResults(keyIndex);
  const firsts = results.filter((result) => result.learner === data.labels[0]);
  const values = firsts.map((result) => result.sweep[key]);
  const isNumeric = values.every((value) => typeof value === "number");
  const spellings = values.map(valueKey);
  const placeOf = (result) => (isNumeric ? result.sweep[key] : spellings.indexOf(result.point[keyIndex]));
  const byPlace = (points) => points.sort((a, b) => a.x - b.x);
  const least = Math.min(...values);
  const options = {
    xTitle: key,
    hasMarkers: true,
    logX: isNumeric && least > 0 && (view.logX || Math.max(...values) >= 50 * least),
    categories: isNumeric ? undefined : firsts.map((result) => sweptLabel(result, key)),
  };
  const columns = element("div", { className: "columns" });
  sections.append(columns);

  const title = METRICS[view.metric].title;
  const regrets = data.labels.map((label) => ({
    label,
    style: learnerStyle(label),
    points: byPlace(results.filter((result) => result.learner === label && result[view.metric]).map((result) =>
      withBand(placeOf(result), result[view.metric].mean, reachOf(result[view.metric], result.t95)))),
  }));
  const part = section(`${title} against ${key}`, "At the last round, with 95% bands.", columns);
  addOutOfRange(part, results.map((result) => [`${result.learner} at ${sweptLabel(result, key)}`, result]), view.metric);
  lineChart(part, regrets.filter((series) => series.points.length), { ...options, yTitle: title, logY: view.logY || METRICS[view.metric].is_logarithmic || isWide(regrets) });

  const backends = backendsOf(results);
  // Where the back-end itself is swept, one line follows each learner's driver.
  const lineOf = ({ result, name, cost }) =>
    key.endsWith(".backend") && cost.is_driver ? result.learner : `${result.learner} · ${name}`;
  const lines = [...new Set(backends.map(lineOf))].map((line) => backends.filter((each) => lineOf(each) === line));
  const styles = backendStyles(lines.map((line) => line[0]));
  const costs = lines.map((line, index) => {
    const warm = line.filter(({ cost }) => cost.warm_start).map(({ result }) => sweptLabel(result, key));
    const start = warm.length === line.length ? "warm" : warm.length ? `warm at ${warm.join(", ")}` : "cold";
    return {
      label: `${lineOf(line[0])} (${start})`,
      style: styles[index],
      points: byPlace(line.map(({ result, cost }) =>
        ({ x: placeOf(result), y: cost.p50_ns, low: cost.p25_ns, high: cost.p75_ns }))),
    };
  });
  if (costs.length) {
    lineChart(section(`Projection cost against ${key}`, `Median time of one projection, with its quartiles. ${WARM_NOTE}`, columns),
      costs, { ...options, yTitle: "time per projection", unit: "ns", logY: true, formatY: formatTime });
  }
}

function draw() {
  if (hasCharts()) Object.values(Chart.instances).forEach((chart) => chart.destroy());
  sections.replaceChildren();
  const results = chosenResults();
  if (!results.length) {
    section("Not in this page", "These results are in summary.json.");
    return;
  }
  const count = (number, noun) => `${formatNumber(number)} ${noun}${number === 1 ? "" : "s"}`;
  const { polytope, environment, items, rounds, repetitions, failed_runs: failed } = results[0];
  document.getElementById("about").textContent =
    [polytope, environment, count(items, "item"), count(rounds, "round"), count(repetitions + failed, "repetition")]
      .filter(Boolean).join(" · ") + (data.keys.length ? " (at the sweep point chosen below)" : "");
  data.keys.forEach(addSweep);
  addAnswers(results);
  addCurves(results, view.metric);
  const outcome = knownMetrics.find((metric) => METRICS[metric].is_outcome);
  if (outcome && !METRICS[view.metric].is_outcome) addCurves(results, outcome);
  addStandings(results);
  addOutcomes(results);
  addForecasts(results);
  addWeights(results);
  addCost(results);
}

function addControls() {
  const controls = document.getElementById("controls");
  const menu = (name, entries, choose) => {
    const options = entries.map(([value, text]) => element("option", { value }, text));
    const onchange = (event) => {
      choose(event.target.value);
      draw();
    };
    controls.append(element("label", {}, name, element("select", { name, onchange }, ...options)));
  };
  menu("Metric", knownMetrics.map((metric) => [metric, METRICS[metric].title]), (metric) => (view.metric = metric));
  data.keys.forEach((key, index) => {
    const values = new Map(data.results.map((result) => [result.point[index], sweptLabel(result, key)]));
    menu(key, [...values], (value) => (view.point[index] = value));
  });
  for (const [name, text] of [["logX", "Log x"], ["logY", "Log y"], ["bounds", "Bounds"]]) {
    const onchange = (event) => {
      view[name] = event.target.checked;
      draw();
    };
    const box = element("input", { type: "checkbox", name, checked: view[name], onchange });
    controls.append(element("label", {}, box, ` ${text}`));
  }
}

function addFacts() {
  document.title = document.getElementById("name").textContent = data.summary.name;
  document.getElementById("config").textContent = fileText("config.json");
  const facts = Object.entries({ ...data.summary.machine, ...data.summary.versions });
  document.getElementById("machine").append(table([], facts.map(([name, fact]) => [name, String(fact ?? "–")])));
  const failures = data.results.filter((result) => result.failed_runs > 0).slice(0, 10).map((result) =>
    `${result.learner}: ${result.failed_runs} run(s) failed and are left out (${result.first_failure})`);
  const cut = [...document.querySelectorAll("[data-cut]:not(#readings)")].map((part) => part.id);
  if (cut.length) {
    failures.push(`So that it can open, this page holds only the beginning of ${cut.join(", ")}. ` +
      "For the later sweep points, read the files, or plot them with permulearn.load in Python.");
  }
  Object.assign(document.getElementById("problems"), { textContent: failures.join("\n"), hidden: !failures.length });
}

addFacts();
addControls();
drawWithCharts(draw);
