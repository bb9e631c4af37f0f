// Saving a chart as an image or as CSV.

function download(name, address) {
  element("a", { href: address, download: name }).click();
}

/** The chart on white at three times its size, with its legend below. */
function chartImage(chart, allSeries) {
  const [zoom, rowHeight, font] = [3, 20, "13px system-ui, sans-serif"];
  const canvas = element("canvas");
  const pen = canvas.getContext("2d");
  pen.font = font;
  let [x, y] = [10, chart.height + rowHeight];
  const places = allSeries.map(({ label }) => {
    const width = pen.measureText(label).width + 55;
    if (x > 10 && x + width > chart.width) [x, y] = [10, y + rowHeight];
    x += width;
    return [x - width, y];
  });
  Object.assign(canvas, { width: zoom * chart.width, height: zoom * (y + rowHeight) });
  pen.scale(zoom, zoom);
  pen.fillStyle = "#fff";
  pen.fillRect(0, 0, canvas.width, canvas.height);

  const redraw = (ratio) => {
    chart.options.devicePixelRatio = ratio;
    chart.resize();
    chart.update();
  };
  redraw(zoom);
  pen.drawImage(chart.canvas, 0, 0, chart.width, chart.height);
  redraw(window.devicePixelRatio);

  Object.assign(pen, { font, fillStyle: "#1c2128", textBaseline: "middle", lineWidth: 3 });
  allSeries.forEach(({ label, style }, index) => {
    const [left, middle] = places[index];
    pen.strokeStyle = style.colour;
    pen.setLineDash(style.dash);
    pen.stroke(new Path2D(`M${left} ${middle}h30`));
    pen.fillText(label, left + 35, middle);
  });
  return canvas.toDataURL("image/png");
}

/** Text that a spreadsheet would run gets an apostrophe in front, as in the result files. */
function csvCell(value) {
  if (typeof value !== "string") return value ?? "";
  const text = /^(['\t\r]|\s*[=+\-@])/.test(value) ? `'${value}` : value;
  return /[,;\t"\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

function chartCsv(allSeries, { xTitle, yTitle, categories }) {
  const rowsOf = (label, points = []) => points.map(({ x, y, low, high }) => [label, categories?.[x] ?? x, y, low, high]);
  const rows = allSeries.flatMap(({ label, points, bound }) => [...rowsOf(label, points), ...rowsOf(`${label}: bound`, bound)]);
  return [["series", xTitle, yTitle, "low", "high"], ...rows].map((row) => row.map(csvCell).join(",") + "\n").join("");
}

/** `shown` gives the series that are not hidden. */
function saveButtons(chart, shown, titles) {
  const name = `${titles.yTitle} by ${titles.xTitle}`.toLowerCase().replace(/[^a-z0-9]+/g, "_");
  const button = (text, onclick) => element("button", { type: "button", onclick }, text);
  return element("span", { className: "saving" },
    button("Save PNG", () => download(`${name}.png`, chartImage(chart, shown()))),
    button("Save CSV", () => download(`${name}.csv`, `data:text/csv;charset=utf-8,${encodeURIComponent(chartCsv(shown(), titles))}`)));
}
