// The scene from above. x runs to the right and y up, as in the odometry frame.

/** m. People who come this near to the robot are kept in view. */
const NEIGHBOURHOOD = 2.5;

/** What can be switched off, with its symbol in the legend and whether a run has it. */
const LAYERS = [
  { id: "plan", label: "plan", shape: "line", ink: "ink", in: (run) => run.games.size },
  { id: "fallback", label: "fallback", shape: "dashed", ink: "ink", in: hasSamples },
  { id: "own", label: "robot's samples", shape: "line", ink: "robot", in: hasSamples },
  { id: "theirs", label: "people's samples", shape: "line", ink: "no-room", in: hasSamples },
  { id: "tracks", label: "tracks, by the room they make", shape: "scale", ink: "muted", in: some("tracks") },
  { id: "people", label: "true positions", shape: "disc", ink: "wall", in: some("people") },
  { id: "detections", label: "detections", shape: "ring thin", ink: "ink", in: some("detections") },
  { id: "view", label: "camera's view", shape: "wedge", ink: "robot", in: hasOneCamera },
  { id: "trail", label: "trail", shape: "dashed", ink: "robot", in: () => true },
  { id: "furniture", label: "on no map", shape: "square", ink: "wall", in: (run) => run.furniture.length },
  { id: "obstacles", label: "sensed obstacles", shape: "square", ink: "obstacle", in: hasObstacles },
];

/** The layers that `run` has, with one for each of its sensors. */
function layersOf(run) {
  const sensors = run.sensors.map((sensor) => {
    const label = sensor.name || (sensor.ranging ? "range sensor" : "people detector");
    return { id: sensorLayer(sensor), label: `view of ${label}`, shape: "wedge", ink: sensorInk(sensor) };
  });
  return [...LAYERS.filter((layer) => layer.in(run)), ...sensors];
}

const sensorLayer = ({ name, ranging }) => `sensor ${ranging} ${name}`;
const sensorInk = ({ ranging }) => (ranging ? "obstacle" : "robot");

function some(kind) {
  return (run) => run.has((frame) => frame[kind].length);
}

function hasSamples(run) {
  return [...run.games.values()].some((game) => game.players.length);
}

function hasObstacles(run) {
  return run.obstacles.changes.length;
}

/** A people detector that is alone is drawn from the parameters, and is not among `run.sensors`. */
function hasOneCamera(run) {
  if (run.sensors.length) return false;
  return run.number("sensor.field_of_view") < 2 * Math.PI || run.number("sensor.range") < 50;
}

class Stage {
  constructor(canvas) {
    this.canvas = canvas;
    this.hidden = new Set();
    this.centre = [0, 0];
    /** Pixels a metre. */
    this.scale = 50;
    this.floors = new Map();
  }

  fit(run) {
    const places = run.frames.flatMap(({ pose, goal, tracks }) => {
      const near = tracks.map(({ at }) => at).filter((at) => distance(at, pose) < NEIGHBOURHOOD);
      return [pose, goal ?? pose, ...near];
    });
    const [xs, ys] = [0, 1].map((axis) => extent(places.map((place) => place[axis])));
    const span = ([low, high]) => Math.max(high - low + 2, 6);
    this.centre = [xs, ys].map(([low, high]) => (low + high) / 2);
    this.scale = Math.min(this.canvas.clientWidth / span(xs), this.canvas.clientHeight / span(ys));
    this.zoom(1);
  }

  /** Zooms about a pixel, by default the middle one. */
  zoom(factor, pixel = this.pixel(this.centre)) {
    const before = this.place(pixel);
    this.scale = clamp(this.scale * factor, 0.01, 600);
    this.centre = this.place(pixel).map((after, axis) => this.centre[axis] + before[axis] - after);
  }

  pan(right, down) {
    this.centre = [this.centre[0] - right / this.scale, this.centre[1] + down / this.scale];
  }

  get size() {
    return this.measured ?? [this.canvas.clientWidth, this.canvas.clientHeight];
  }

  pixel([x, y]) {
    const { size, centre, scale } = this;
    return [size[0] / 2 + (x - centre[0]) * scale, size[1] / 2 - (y - centre[1]) * scale];
  }

  place([column, row]) {
    const { size, centre, scale } = this;
    return [centre[0] + (column - size[0] / 2) / scale, centre[1] - (row - size[1] / 2) / scale];
  }

  /** `chosen` is the id of the one person whose strategy is to stand out, or null. */
  draw(run, frame, t, chosen) {
    this.measured = this.size;
    this.context = freshContext(this.canvas);
    const shown = (layer) => !this.hidden.has(layer);
    const game = run.games.get(frame.game);
    this.drawFloor(run, frame);
    this.drawGrid(run);
    if (shown("view") && hasOneCamera(run)) this.drawView(run, frame);
    for (const [index, isLate, outline] of frame.sights) {
      if (shown(sensorLayer(run.sensors[index]))) this.drawSight(run.sensors[index], isLate, outline);
    }
    if (shown("furniture")) run.furniture.forEach((outline) => this.drawFurniture(outline));
    if (shown("obstacles")) this.drawObstacles(run.obstacles, frame.t);
    if (shown("trail")) this.drawTrail(run, t);
    if (frame.goal) this.drawGoal(run, frame.goal);
    for (const [person, samples] of game?.players.toReversed() ?? []) {
      if (shown(person === null ? "own" : "theirs")) this.drawSamples(frame, person, samples, chosen);
    }
    if (game?.fallback && shown("fallback")) {
      this.curve(decodeTrace(game.fallback), { stroke: colour("ink"), width: 2, dash: [5, 4] });
    }
    if (shown("plan")) this.drawPlans(run, game, t);
    if (shown("people")) this.drawPeople(run, frame);
    if (shown("tracks")) frame.tracks.forEach((track) => this.drawTrack(frame, track, chosen));
    if (shown("detections")) frame.detections.forEach((at) => this.drawDetection(run, at));
    this.drawRobot(run, frame);
    this.measured = null;
  }

  line(points, style) {
    polyline(this.context, points.map((point) => point && this.pixel(point)), style);
  }

  /** Rounds off the corners that thinning a trajectory leaves. */
  curve(points, style) {
    const pixels = points.map((point) => this.pixel(point));
    paint(this.context, style, () => {
      pixels.forEach(([x, y], index) => {
        const next = pixels[index + 1];
        if (index === 0 || !next) this.context.lineTo(x, y);
        else this.context.quadraticCurveTo(x, y, (x + next[0]) / 2, (y + next[1]) / 2);
      });
    });
  }

  circle(centre, metres, style) {
    const radius = Math.max(metres * this.scale, 2.5);
    paint(this.context, style, () => this.context.arc(...this.pixel(centre), radius, 0, 2 * Math.PI));
  }

  floorImage(floor) {
    const { theme } = document.documentElement.dataset;
    if (this.floors.get(floor)?.theme !== theme) {
      const image = html("canvas", { width: floor.width, height: floor.height });
      const pixels = new ImageData(floor.width, floor.height);
      const words = new Uint32Array(pixels.data.buffer);
      const bytes = ["floor", "wall", "unknown"].flatMap((name) => [...channels(name), 255]);
      const inks = new Uint32Array(Uint8Array.from(bytes).buffer);
      let at = 0;
      for (const run of floor.runs) words.fill(inks[run % 3], at, (at += Math.floor(run / 3)));
      image.getContext("2d").putImageData(pixels, 0, 0);
      this.floors.set(floor, { theme, image });
    }
    return this.floors.get(floor).image;
  }

  drawFloor({ floor }, { map }) {
    const { context } = this;
    context.fillStyle = colour(floor && map ? "unknown" : "floor");
    context.fillRect(0, 0, ...this.size);
    if (!floor || !map) return;
    context.save();
    context.translate(...this.pixel(map));
    context.scale(this.scale, -this.scale);
    context.rotate(map[2]);
    context.imageSmoothingEnabled = floor.cell * this.scale < 1.5;
    context.drawImage(this.floorImage(floor), ...floor.corner, floor.width * floor.cell, floor.height * floor.cell);
    context.restore();
  }

  drawGrid({ origin }) {
    const { context } = this;
    const [width, height] = this.size;
    const [low, high] = [this.place([40, height - 24]), this.place([width, 0])];
    const step = roundStep((Math.abs(origin[0]) > 1e4 ? 70 : 44) / this.scale);
    const lines = (axis) => multiples(low[axis] + origin[axis], high[axis] + origin[axis], step);
    const style = { stroke: colour("muted"), alpha: 0.11 };
    for (const x of lines(0)) {
      const [column] = this.pixel([x - origin[0], 0]);
      polyline(context, [[column, 0], [column, height - 20]], style);
      write(context, x, column, height - 10, { align: "center" });
    }
    for (const y of lines(1)) {
      const [, row] = this.pixel([0, y - origin[1]]);
      polyline(context, [[30, row], [width, row]], style);
      write(context, y, 8, row);
    }
    write(context, "m", 8, height - 10);
  }

  drawView(run, { pose }) {
    const { context } = this;
    const [x, y] = this.pixel(pose);
    const half = Math.min(run.number("sensor.field_of_view") / 2, Math.PI);
    const [near, far] = ["sensor.min_range", "sensor.range"].map((key) => run.number(key) * this.scale);
    const light = context.createRadialGradient(x, y, near, x, y, far);
    light.addColorStop(0, `${colour("robot")}24`);
    light.addColorStop(1, `${colour("robot")}08`);
    paint(context, { fill: light, stroke: `${colour("robot")}30` }, () => {
      context.arc(x, y, far, -pose[2] - half, -pose[2] + half);
      context.arc(x, y, near, -pose[2] + half, -pose[2] - half, true);
      context.closePath();
    });
  }

  polygon(corners, style) {
    this.line([...corners, corners[0]], style);
  }

  drawSight(sensor, isLate, outline) {
    const ink = colour(sensorInk(sensor));
    const late = { stroke: colour("alarm"), dash: [3, 5] };
    this.polygon(decodeTrace(outline), isLate ? late : { fill: `${ink}14`, stroke: `${ink}38` });
  }

  drawFurniture(outline) {
    this.polygon(outline, { fill: `${colour("wall")}99`, stroke: colour("muted"), width: 1.5 });
  }

  drawObstacles(obstacles, t) {
    const side = Math.max(obstacles.cell * this.scale, 1.5);
    paint(this.context, { fill: colour("obstacle") }, () => {
      for (const corner of obstacles.at(t)) {
        const [x, y] = this.pixel(corner);
        this.context.rect(x, y - side, side, side);
      }
    });
  }

  drawTrail(run, t) {
    const way = (frames) =>
      frames.flatMap(({ pose, t: time }, index) => {
        const before = frames[index - 1];
        const jumped = before && distance(pose, before.pose) > 0.5 + 3 * (time - before.t);
        return jumped ? [null, pose] : [pose];
      });
    const now = run.indexAt(t);
    const within = (seconds) => run.indexAt(t + seconds) + 1;
    const [stroke, dash] = [colour("robot"), [1, 6]];
    this.line(way(run.frames.slice(now, within(120))), { stroke, width: 1.5, alpha: 0.45, dash });
    this.line(way(run.frames.slice(within(-120) - 1, now + 1)), { stroke, width: 2.5, alpha: 0.45 });
    for (const event of run.events.filter(({ marked }) => marked)) {
      this.circle(run.frameAt(event.t).pose, 7 / this.scale, { stroke: colour("alarm"), width: 2 });
    }
  }

  drawGoal(run, goal) {
    const ink = colour("ink");
    const radius = Math.max(run.number("goal.tolerance"), 8 / this.scale);
    this.circle(goal, radius, { stroke: ink, width: 1.5, alpha: 0.7 });
    this.circle(goal, 3.5 / this.scale, { fill: ink });
    const [x, y] = this.pixel(goal);
    write(this.context, "goal", x + radius * this.scale + 5, y);
  }

  drawSamples(frame, person, samples, chosen) {
    const track = frame.tracks.find(({ id }) => id === person);
    const stroke = person === null ? colour("robot") : cooperationColour(track?.cooperation);
    const usual = track?.unseenFor > UNSEEN ? 0.45 : 1;
    const emphasis = chosen === null ? usual : person === chosen ? 1.6 : 0.15;
    for (const [weight, trace] of samples) {
      const alpha = person === null ? 0.3 + 0.5 * weight : emphasis * (0.1 + 0.36 * weight);
      this.curve(decodeTrace(trace), { stroke, width: 0.8 + 0.7 * weight, alpha });
    }
  }

  drawPlans(run, game, t) {
    const { other } = run;
    const theirs = other?.games.get(other.frames[other.indexAt(t)]?.game);
    if (game) {
      const plan = decodeTrace(game.plan);
      this.curve(plan, { stroke: colour("floor"), width: 7, alpha: 0.8 });
      this.curve(plan, { stroke: colour("ink"), width: 3 });
      if (plan.length) this.circle(plan.at(-1), 4 / this.scale, { fill: colour("ink") });
    }
    if (theirs) {
      const shift = (point) => point.map((value, axis) => value + other.origin[axis] - run.origin[axis]);
      this.curve(decodeTrace(theirs.plan).map(shift), { stroke: colour("other"), width: 3 });
    }
  }

  drawPeople(run, { people }) {
    for (const { at } of people) {
      this.circle(at, run.number("people.radius"), { fill: colour("wall"), alpha: 0.75 });
    }
  }

  drawTrack(frame, { id, at, velocity, radius, deviation, unseenFor, cooperation }, chosen) {
    const ink = cooperationColour(cooperation);
    const seen = unseenFor <= UNSEEN;
    this.circle(at, radius + deviation, { fill: ink, alpha: seen ? 0.16 : 0.04 });
    this.drawArrow(at, velocity, radius, { stroke: ink, width: 2, alpha: seen ? 1 : 0.6 });
    this.circle(at, radius, seen ? { fill: ink } : { stroke: ink, width: 1.5, dash: [3, 4] });

    const blamed = frame.reason === `braking for person ${id}`;
    if (blamed || id === chosen) {
      this.circle(at, radius + 5 / this.scale, { stroke: colour(blamed ? "caution" : "ink"), width: 2 });
    }
    if (blamed) this.line([frame.pose, at], { stroke: colour("caution"), width: 2, dash: [2, 5] });
    const [x, y] = this.pixel(at);
    if (radius * this.scale > 2 + 3 * String(id).length) {
      write(this.context, id, x, y + 0.5, { ink: seen ? colour("card") : ink, align: "center", weight: 700 });
    } else if (blamed || id === chosen) {
      write(this.context, id, x, y - radius * this.scale - 14, { ink, align: "center", weight: 700 });
    }
  }

  /** From the body's edge, as long as half a second's walk. */
  drawArrow([x, y], [vx, vy], radius, style) {
    const speed = Math.hypot(vx, vy);
    if (speed < 0.15) return;
    const at = (along, across) => [x + (vx * along - vy * across) / speed, y + (vy * along + vx * across) / speed];
    const [tip, barb] = [radius + speed / 2, 4 / this.scale];
    this.line([at(radius, 0), at(tip, 0), null, at(tip - barb, barb), at(tip, 0), at(tip - barb, -barb)], style);
  }

  drawDetection(run, at) {
    this.circle(at, run.number("people.radius"), { stroke: colour("ink"), alpha: 0.7 });
  }

  drawRobot(run, { pose, status }) {
    const fill = colour(status === "stopped" ? "alarm" : "robot");
    const around = (bearing, length) => [
      pose[0] + length * Math.cos(pose[2] + bearing),
      pose[1] + length * Math.sin(pose[2] + bearing),
    ];
    if (run.footprint.length) {
      this.polygon(run.footprint.map(([x, y]) => around(Math.atan2(y, x), Math.hypot(x, y))), { fill });
    }
    // The largest circle that fits in the body, unless that is too small to see.
    const radius = Math.max(-run.distanceFromBody(pose, pose), 6 / this.scale);
    this.circle(pose, radius, { fill });
    const corner = ([bearing, share]) => around(bearing, share * radius);
    this.line([[0, 0.68], [2.35, 0.62], [Math.PI, 0.2], [-2.35, 0.62]].map(corner), { fill: colour("card") });
  }
}
