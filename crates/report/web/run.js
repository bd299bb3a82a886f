// One recorded run, as src/recording.rs and src/frame.rs write it. Metres, seconds and radians.

/** s without a detection after which a track counts as remembered rather than seen. */
const UNSEEN = 0.35;
/** s. Frames further apart than this are not blended into each other. */
const LONGEST_BLEND = 0.5;

function decodeTrace([first, steps]) {
  const points = first ? [first] : [];
  for (let i = 0; i < steps.length; i += 2) {
    const [x, y] = points.at(-1);
    points.push([x + steps[i] / 100, y + steps[i + 1] / 100]);
  }
  return points;
}

function decodeTrack([id, x, y, vx, vy, deviation, unseenFor, cooperation, radius]) {
  return { id, at: [x, y], velocity: [vx, vy], deviation, unseenFor, cooperation, radius };
}

/** From the nearest edge to a point; negative inside. */
function distanceFromPolygon(corners, [x, y]) {
  let [least, isInside] = [Infinity, false];
  corners.forEach(([toX, toY], index) => {
    const [fromX, fromY] = corners.at(index - 1);
    const [alongX, alongY, offX, offY] = [toX - fromX, toY - fromY, x - fromX, y - fromY];
    const share = clamp((offX * alongX + offY * alongY) / (alongX ** 2 + alongY ** 2 || 1), 0, 1);
    least = Math.min(least, Math.hypot(offX - share * alongX, offY - share * alongY));
    if (fromY > y !== toY > y && offX < (alongX * offY) / alongY) isInside = !isInside;
  });
  return isInside ? -least : least;
}

/** The name of the colour for what the robot is doing. */
function moodOf({ status, reason }) {
  if (status === "moving") return /^(braking|waiting)/.test(reason) ? "caution" : "robot";
  return { stopped: "alarm", arrived: "room" }[status] ?? "muted";
}

class Run {
  constructor(data) {
    Object.assign(this, data);
    this.params = new Map(data.params);
    this.games = new Map(data.games.map((game) => [game.number, game]));
    this.obstacles = new Obstacles(data.obstacles);
    const radius = this.number("people.radius");
    this.frames = data.frames.map((frame) => ({
      reason: "",
      detections: [],
      sights: [],
      ...frame,
      tracks: frame.tracks.map(decodeTrack),
      people: (frame.people ?? []).map(([id, at]) => ({ id, at, radius })),
    }));
    this.knowsTruth = this.has((frame) => frame.people.length);
    for (const frame of this.frames) {
      const others = this.knowsTruth ? frame.people : frame.tracks;
      frame.gap = Math.min(...others.map((other) => this.gap(frame, other)));
    }
    this.hasRecordedSideSpeed = this.has((frame) => frame.recorded?.[2]);
    this.start = this.frames[0]?.t ?? 0;
    this.end = this.frames.at(-1)?.t ?? 0;
    this.events = this.findEvents();
    /** The run that this one is compared with. */
    this.other = null;
  }

  number(key) {
    return Number(this.params.get(key));
  }

  has(property) {
    return this.frames.some(property);
  }

  gap(frame, person) {
    return this.distanceFromBody(frame.pose, person.at) - person.radius;
  }

  /** From the robot's edge to a point; negative inside. */
  distanceFromBody(pose, point) {
    if (!this.footprint.length) return distance(pose, point) - this.number("robot.radius");
    const [cos, sin] = [Math.cos(pose[2]), Math.sin(pose[2])];
    const [x, y] = [point[0] - pose[0], point[1] - pose[1]];
    return distanceFromPolygon(this.footprint, [x * cos + y * sin, y * cos - x * sin]);
  }

  /** Whether its commands have a side speed, or those that are shown with them do. */
  get sidesteps() {
    const allows = (run) => run?.number("robot.max_side_speed") > 0;
    return allows(this) || allows(this.other) || this.hasRecordedSideSpeed;
  }

  /** The last frame at or before `t`. */
  indexAt(t) {
    let [low, high] = [0, this.frames.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (this.frames[middle].t <= t + 1e-6) low = middle;
      else high = middle - 1;
    }
    return low;
  }

  /** The frame in force at `t`, with the bodies moved on towards the next. */
  frameAt(t) {
    const index = this.indexAt(t);
    const [frame, next] = [this.frames[index], this.frames[index + 1]];
    if (!next || t <= frame.t || next.t - frame.t > LONGEST_BLEND) return frame;
    if (distance(frame.pose, next.pose) > 1) return frame;
    const share = (t - frame.t) / (next.t - frame.t);
    const between = (from, to) => [lerp(from[0], to[0], share), lerp(from[1], to[1], share)];
    const moved = (kind) => {
      const later = new Map(next[kind].map(({ id, at }) => [id, at]));
      return frame[kind].map((one) => ({ ...one, at: between(one.at, later.get(one.id) ?? one.at) }));
    };
    const turn = next.pose[2] - frame.pose[2];
    const yaw = frame.pose[2] + share * Math.atan2(Math.sin(turn), Math.cos(turn));
    const pose = [...between(frame.pose, next.pose), yaw];
    return { ...frame, pose, tracks: moved("tracks"), people: moved("people") };
  }

  /** Changes of status, marked moments and the closest pass, in order of time. */
  findEvents() {
    const events = this.marks.map(([t, text]) => ({ t, text, mood: "alarm", marked: true }));
    let [before, closest] = [null, null];
    for (const frame of this.frames) {
      const text = frame.reason ? `${frame.status}: ${frame.reason}` : frame.status;
      const gist = text.replace(/\d/g, "");
      if (gist !== before) events.push({ t: frame.t, text, mood: moodOf(frame) });
      before = gist;
      if (frame.gap < (closest?.gap ?? Infinity)) closest = frame;
    }
    if (closest) {
      events.push({ t: closest.t, text: `closest pass: a gap of ${fixed(closest.gap, 2)} m`, mood: "ink" });
    }
    for (const event of events) event.t = clamp(event.t, this.start, this.end);
    return events.sort((a, b) => a.t - b.t);
  }

  /** Each source of velocities that the run has: its look, and its `[v, w, vy]` in a frame of `run`. */
  commandSources() {
    const commanded = (frame) => frame.command;
    const name = this.other ? this.name : "commanded";
    return [
      { name, ink: "robot", run: this, of: commanded },
      { name: this.other?.name, ink: "other", run: this.other, of: commanded },
      { name: "recorded cmd_vel", ink: "ink", dashed: true, run: this, of: (frame) => frame.recorded },
      { name: "base's motion", ink: "muted", dashed: true, run: this, of: (frame) => frame.measured },
    ].filter(({ run, of }) => run?.has(of));
  }
}
