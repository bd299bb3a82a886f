// Helpers for the other scripts. Text from the data only ever becomes text nodes.

const byId = (id) => document.getElementById(id);
const clamp = (value, low, high) => Math.min(Math.max(value, low), high);
const lerp = (from, to, share) => from + (to - from) * share;
const distance = (a, b) => Math.hypot(a[0] - b[0], a[1] - b[1]);

/** With `digits` decimals, and never as minus zero. */
const fixed = (value, digits) => (Number(value.toFixed(digits)) + 0).toFixed(digits);

function embedded(kind) {
  return [...document.querySelectorAll(`script.${kind}-data`)];
}

function fill(node, attributes, children) {
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function html(tag, attributes = {}, ...children) {
  return fill(document.createElement(tag), attributes, children);
}

function svg(tag, attributes = {}, ...children) {
  return fill(document.createElementNS("http://www.w3.org/2000/svg", tag), attributes, children);
}

/** A legend's symbol; the shapes are classes in report.css. */
function swatch(shape, cssColour) {
  return html("i", { class: `swatch ${shape}`, style: `color: ${cssColour}` });
}

/** The head and body of a table. Columns whose index is in `figures` are set flush right. */
function tableParts(head, rows, figures = []) {
  const cell = (tag) => (content, index) =>
    html(tag, figures.includes(index) ? { class: "figure" } : {}, ...[content].flat());
  return [
    html("thead", {}, html("tr", {}, ...head.map(cell("th")))),
    html("tbody", {}, ...rows.map((row) => html("tr", {}, ...row.map(cell("td"))))),
  ];
}

/** 1, 2 or 5 times a power of ten, at least `least`. */
function roundStep(least) {
  const power = 10 ** Math.floor(Math.log10(least));
  return [1, 2, 5, 10].map((factor) => factor * power).find((step) => step >= least) ?? power * 10;
}

/** The multiples of `step` from `low` to `high`. */
function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  const count = clamp(Math.floor(high / step + 1e-9) - first + 1, 0, 500) || 0;
  return Array.from({ length: count }, (_, index) => Number(((first + index) * step).toPrecision(12)));
}

const colours = new Map();

/** A colour of the present theme, by its name in report.css. */
function colour(name) {
  const root = document.documentElement;
  const key = `${root.dataset.theme} ${name}`;
  if (!colours.has(key)) colours.set(key, getComputedStyle(root).getPropertyValue(`--${name}`).trim());
  return colours.get(key);
}

function channels(name) {
  return [1, 3, 5].map((at) => parseInt(colour(name).slice(at, at + 2), 16));
}

/** From 0, for someone who makes no room, to 1; null for someone who has not played. */
function cooperationColour(share) {
  if (share === null || share === undefined) return colour("muted");
  const place = 2 * clamp(share, 0, 1);
  const [from, to] = (place < 1 ? ["no-room", "some-room"] : ["some-room", "room"]).map(channels);
  return `rgb(${from.map((channel, i) => Math.round(lerp(channel, to[i], place < 1 ? place : place - 1)))})`;
}

/** Matches a canvas to its box and the screen's density, and returns its cleared context. */
function freshContext(canvas, width = canvas.clientWidth, height = canvas.clientHeight) {
  const size = [width, height].map((side) => Math.max(1, Math.round(side * devicePixelRatio)));
  if (canvas.width !== size[0] || canvas.height !== size[1]) [canvas.width, canvas.height] = size;
  const context = canvas.getContext("2d");
  context.setTransform(devicePixelRatio, 0, 0, devicePixelRatio, 0, 0);
  context.clearRect(0, 0, width, height);
  context.lineCap = context.lineJoin = "round";
  context.textBaseline = "middle";
  return context;
}

function write(context, text, x, y, { ink = colour("muted"), align = "left", weight = 400 } = {}) {
  context.font = `${weight} 11px Inter, system-ui, sans-serif`;
  context.fillStyle = ink;
  context.textAlign = align;
  context.fillText(text, x, y);
}

/** Strokes or fills the path that `build` makes. */
function paint(context, { stroke, fill, width = 1, alpha = 1, dash = [] }, build) {
  context.beginPath();
  build();
  context.globalAlpha = alpha;
  if (fill) {
    context.fillStyle = fill;
    context.fill();
  }
  if (stroke) {
    context.strokeStyle = stroke;
    context.lineWidth = width;
    context.setLineDash(dash);
    context.stroke();
  }
  context.globalAlpha = 1;
}

/** A line through `points`, broken wherever one is null. */
function polyline(context, points, style) {
  paint(context, style, () => {
    points.forEach((point, index) => {
      if (point) context[points[index - 1] ? "lineTo" : "moveTo"](point[0], point[1]);
    });
  });
}
