// Line plots as SVG. Their colours are variables, so they follow the theme by themselves.

const SERIES_COLOURS = ["robot", "no-room", "room", "other", "some-room", "alarm", "muted", "ink"];
const PLOT = { height: 290, left: 70, right: 20, top: 14, bottom: 46 };

const seriesColour = (index) => `var(--${SERIES_COLOURS[index % SERIES_COLOURS.length]})`;
const figure = (value) => String(Number(value.toPrecision(4)));

const tickText = (value) => (value !== 0 && Math.abs(value) < 1e-3 ? value.toExponential() : String(value));

function extent(values) {
  if (values.length === 0) return [0, 1];
  return [values.reduce((a, b) => Math.min(a, b)), values.reduce((a, b) => Math.max(a, b))];
}

/** An axis has `ticks`, and `at` takes a value to a pixel between `from` and `to`. */
function linearAxis(values, from, to, { padded }) {
  let [low, high] = extent(values);
  if (low === high) [low, high] = low === 0 ? [0, 1] : extent([0, 2 * low]);
  const whole = !padded && values.every(Number.isInteger);
  const step = Math.max(roundStep((high - low) / 6), whole ? 1 : 0);
  if (padded) [low, high] = [Math.floor(low / step) * step, Math.ceil(high / step) * step];
  return { ticks: multiples(low, high, step), at: (value) => lerp(from, to, (value - low) / (high - low)) };
}

function logarithmicAxis(values, from, to) {
  const [least, most] = extent(values.map(Math.log10));
  const low = Math.floor(least);
  const high = Math.max(Math.ceil(most), low + 1);
  return {
    ticks: multiples(low, high, Math.ceil((high - low) / 7)).map((power) => Number(`1e${power}`)),
    at: (value) => lerp(from, to, (Math.log10(value) - low) / (high - low)),
  };
}

function lineMarks(series, index, x, y) {
  const ink = seriesColour(index);
  const line = svg("polyline", {
    points: series.points.map((point) => `${x.at(point[0])},${y.at(point[1])}`).join(" "),
    style: `fill: none; stroke: ${ink}; stroke-width: 2; stroke-linejoin: round`,
    "stroke-dasharray": series.quoted ? "5 5" : "none",
  });
  const dot = ([a, b]) => {
    const style = `stroke: ${ink}; stroke-width: 2; fill: ${series.quoted ? "var(--card)" : ink}`;
    const tip = svg("title", {}, `${series.name}: ${figure(b)} at ${figure(a)}`);
    return svg("circle", { cx: x.at(a), cy: y.at(b), r: 2.5, style }, tip);
  };
  return [line, ...(series.points.length <= 60 ? series.points.map(dot) : [])];
}

function drawPlot(holder, plot) {
  const width = holder.clientWidth;
  const [left, right, bottom] = [PLOT.left, width - PLOT.right, PLOT.height - PLOT.bottom];
  const all = plot.series.map((series) => ({
    ...series,
    points: series.points.filter(([, value]) => value > 0 || !plot.logarithmic),
  }));
  const values = (axis) => all.flatMap((series) => series.points.map((point) => point[axis]));

  const x = linearAxis(values(0), left + 8, right, { padded: false });
  const y = plot.logarithmic
    ? logarithmicAxis(values(1), bottom, PLOT.top)
    : linearAxis(values(1), bottom, PLOT.top, { padded: true });

  const label = (text, at, anchor = "middle") => svg("text", { ...at, "text-anchor": anchor }, text);
  const drawing = svg(
    "svg",
    { role: "img", "aria-label": plot.title },
    ...y.ticks.flatMap((tick) => [
      svg("line", { class: "rule", x1: left, x2: right, y1: y.at(tick), y2: y.at(tick) }),
      label(tickText(tick), { x: left - 7, y: y.at(tick) + 4 }, "end"),
    ]),
    ...x.ticks.map((tick) => label(String(tick), { x: x.at(tick), y: bottom + 17 })),
    label(plot.x_label, { x: (left + right) / 2, y: PLOT.height - 10 }),
    label(plot.y_label, { transform: `translate(18 ${(PLOT.top + bottom) / 2}) rotate(-90)` }),
    ...all.flatMap((series, index) => lineMarks(series, index, x, y)),
  );
  const entry = (series, index) =>
    html("span", {}, swatch(series.quoted ? "dashed" : "line", seriesColour(index)), series.name);
  const legend = html("div", { class: "legend" }, ...(all.length > 1 || all[0]?.quoted ? all.map(entry) : []));
  holder.replaceChildren(html("figcaption", {}, plot.title), legend, drawing);
}
