// Elements, tables and charts. Text only ever enters the page as text nodes.

// Okabe and Ito's colour-blind-safe palette, without its pale yellow. Dashes tell repeats apart.
const COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#000000"];
// Paul Tol's muted palette, for items and compared back-ends, so that none passes for a learner.
const OTHER_COLOURS = ["#332288", "#88ccee", "#44aa99", "#117733", "#999933", "#ddcc77", "#cc6677", "#882255", "#aa4499"];
const DASHES = [[], [9, 4], [10, 3, 2, 3]];
const MARKERS = ["circle", "triangle", "rect", "rectRot"];
const BOUND_DASH = [2, 4];

function styleOf(index, colours = COLOURS) {
  const lap = Math.floor(index / colours.length);
  return {
    colour: colours[index % colours.length],
    dash: DASHES[lap % DASHES.length],
    marker: MARKERS[lap % MARKERS.length],
  };
}

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function table(headings, rows) {
  const line = (tag, cells) => element("tr", {}, ...cells.map((cell) => element(tag, {}, cell)));
  const lines = [line("th", headings), ...rows.map((row) => line("td", row))];
  return element("div", { className: "scroll" }, element("table", {}, ...lines));
}

function swatch({ colour, dash }) {
  const canvas = element("canvas", { width: 30, height: 10 });
  const pen = Object.assign(canvas.getContext("2d"), { strokeStyle: colour, lineWidth: 3 });
  pen.setLineDash(dash);
  pen.moveTo(0, 5);
  pen.lineTo(30, 5);
  pen.stroke();
  return canvas;
}

/** Chart.js steps through an axis's ticks, and never ends if a step underflows or the span overflows. */
const EXTREME = 1e290;

/** A value as an axis can take it, or null for a gap. */
function drawable(value, isLog) {
  if (value === null || !(Math.abs(value) <= EXTREME)) return null;
  if (isLog) return value >= 1 / EXTREME ? value : null;
  return Math.abs(value) >= 1 / EXTREME ? value : 0;
}

/** The line of one series, its band and its bound. */
function datasetsOf(series, index, { logX, logY, hasMarkers }, isCrowded) {
  const { colour, dash, marker } = series.style;
  const visible = (points) => points.map(({ x, y }) => ({ x: drawable(x, logX), y: drawable(y, logY) }))
    .filter(({ x }) => x !== null);
  const plain = { series: index, pointRadius: 0, borderColor: colour, backgroundColor: colour };
  const datasets = [{
    ...plain, label: series.label, data: visible(series.points), borderWidth: 2, borderDash: dash,
    pointRadius: hasMarkers ? 3 : 0, pointStyle: marker,
  }];
  if (series.points.some((point) => point.high > point.low)) {
    const edge = (side) => visible(series.points.map((point) => ({ x: point.x, y: point[side] })));
    const band = { ...plain, isBand: true, borderWidth: 0, backgroundColor: colour + (isCrowded ? "14" : "26") };
    datasets.push({ ...band, data: edge("high"), fill: "+1" }, { ...band, data: edge("low") });
  }
  if (series.bound?.length) {
    datasets.push({
      ...plain, label: `${series.label}: bound`, data: visible(series.bound), borderWidth: 1.5,
      borderDash: BOUND_DASH,
    });
  }
  return datasets;
}

/** On a log axis, only 1, 2 and 5 times a power of ten get a label; over a wide span, only 1. */
function axis(title, isLog, format) {
  function callback(value, _, ticks) {
    const lead = value / 10 ** Math.floor(Math.log10(value) + 1e-9);
    const span = ticks.at(-1).value / ticks[0].value;
    const leads = span > 2000 ? [1] : [1, 2, 5];
    return !isLog || span < 8 || leads.some((each) => Math.abs(lead - each) < 1e-6) ? format(value) : null;
  }
  return {
    type: isLog ? "logarithmic" : "linear",
    title: { display: true, text: title },
    grid: { color: "#eceff2" },
    ticks: { callback, maxRotation: 0, autoSkipPadding: 12 },
  };
}

function mountChart(parent, description, config) {
  const canvas = element("canvas", { ariaLabel: description, role: "img" });
  parent.append(element("div", { className: "chart" }, canvas));
  Object.assign(config.options, { animation: false, maintainAspectRatio: false });
  return new Chart(canvas, config);
}

/** Series have label, style, points of {x, y, low, high} and perhaps a bound. A click on one hides it. */
function lineChart(parent, allSeries, options) {
  const { xTitle, yTitle, logX, logY, categories, formatY = formatNumber } = options;
  if (!hasCharts()) {
    parent.append(element("p", {}, "This chart needs Chart.js; see the top of the page."));
    return;
  }
  if (!allSeries.some(({ points }) => points.some(({ x, y }) => drawable(x, logX) !== null && drawable(y, logY) !== null))) {
    parent.append(element("p", {}, "No value lies in the range that these axes can show."));
    return;
  }
  const formatX = categories ? (place) => categories[place] : formatNumber;
  const x = { ...axis(xTitle, logX, formatX), bounds: "data", beginAtZero: xTitle === "round" && !logX && allSeries[0]?.points[0]?.x === 1 };
  if (categories) {
    Object.assign(x, { min: -0.5, max: categories.length - 0.5 });
    x.ticks.maxRotation = 60;
    x.afterBuildTicks = (scale) => (scale.ticks = categories.map((_, value) => ({ value })));
  }
  const tooltip = {
    filter: (item) => !item.dataset.isBand,
    callbacks: {
      title: (items) => (items.length ? `${xTitle} ${formatX(items[0].parsed.x)}` : ""),
      label: (item) => `${item.dataset.label}: ${formatY(item.parsed.y)}`,
    },
  };
  const chart = mountChart(parent, `${yTitle} against ${xTitle}`, {
    type: "line",
    data: {
      datasets: allSeries.flatMap((series, index) => datasetsOf(series, index, options, allSeries.length > 6)),
    },
    options: {
      scales: { x, y: axis(yTitle, logY, formatY) },
      interaction: { mode: "nearest", axis: "x", intersect: false },
      plugins: { legend: { display: false }, tooltip },
    },
  });
  const buttons = allSeries.map((series, index) => {
    const button = element("button", { type: "button", ariaPressed: "true" }, swatch(series.style), series.label);
    button.onclick = () => {
      const hides = button.ariaPressed === "true";
      button.ariaPressed = String(!hides);
      for (const dataset of chart.data.datasets) {
        if (dataset.series === index) dataset.hidden = hides;
      }
      chart.update();
    };
    return button;
  });
  const shown = () => allSeries.filter((_, index) => buttons[index].ariaPressed === "true");
  const saving = saveButtons(chart, shown, { xTitle, yTitle: options.unit ? `${yTitle} (${options.unit})` : yTitle, categories });
  parent.append(element("div", { className: "legend" }, ...buttons, saving));
}
