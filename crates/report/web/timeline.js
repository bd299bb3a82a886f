// Status, commands and the gap to the nearest person over time, with a cursor.

/** Pixels. report.css lines the slider up with `left` and `right`. */
const TIMELINE = { left: 96, right: 16, strip: 10, chart: 40, space: 9 };
/** m. Gaps wider than this are of no interest. */
const WIDEST_GAP = 3;

class Timeline {
  constructor(canvas) {
    this.canvas = canvas;
    /** Everything but the cursor, and what it was drawn for. */
    this.charts = html("canvas");
    this.drawnFor = [];
  }

  column(run, t) {
    const share = (t - run.start) / (run.end - run.start || 1);
    return lerp(TIMELINE.left, this.width - TIMELINE.right, share);
  }

  timeAt(run, column) {
    return lerp(run.start, run.end, (column - TIMELINE.left) / (this.width - TIMELINE.left - TIMELINE.right));
  }

  draw(run, t) {
    this.canvas.classList.toggle("with-side", run.sidesteps);
    const { clientWidth: width, clientHeight: height } = this.canvas;
    const wanted = [run, width, devicePixelRatio, document.documentElement.dataset.theme];
    if (wanted.some((part, index) => part !== this.drawnFor[index])) {
      [this.drawnFor, this.width] = [wanted, width];
      this.drawCharts(freshContext(this.charts, width, height), run, height);
    }
    const context = freshContext(this.canvas);
    context.drawImage(this.charts, 0, 0, width, height);
    const x = this.column(run, t);
    polyline(context, [[x, 0], [x, height - 18]], { stroke: colour("ink"), width: 1.5 });
  }

  drawCharts(context, run, height) {
    const step = roundStep(((run.end - run.start || 1) * 80) / Math.max(this.width - TIMELINE.left, 80));
    for (const t of multiples(run.start, run.end, step)) {
      const x = this.column(run, t);
      polyline(context, [[x, TIMELINE.strip + 4], [x, height - 18]], { stroke: colour("line") });
      write(context, `${t} s`, x, height - 8, { align: "center" });
    }
    this.drawStatus(context, run);

    const sources = run.commandSources();
    const part = (index) => sources.map((source) => ({ ...source, of: (frame) => source.of(frame)?.[index] }));
    const gap = { ink: "no-room", run, of: (frame) => Math.min(frame.gap, WIDEST_GAP) };
    const turn = run.number("robot.max_turn_rate");
    const side = run.number("robot.max_side_speed");
    const charts = [
      ["speed", "m/s", part(0), [-run.number("robot.max_reverse_speed"), run.number("robot.max_speed")]],
      ...(run.sidesteps ? [["left", "m/s", part(2), [-side, side || 0.1]]] : []),
      ["turn", "rad/s", part(1), [-turn, turn]],
      ["gap", "m", [gap], [0, WIDEST_GAP]],
    ];
    charts.forEach((chart, index) => {
      const top = TIMELINE.strip + TIMELINE.space + index * (TIMELINE.chart + TIMELINE.space);
      this.drawChart(context, run, top, ...chart);
    });
  }

  /** Graver moods are drawn later, so that a brief stop shows in a long run. */
  drawStatus(context, run) {
    write(context, "status", 16, TIMELINE.strip / 2 + 1, { ink: colour("ink"), weight: 600 });
    const changes = run.frames.filter((frame, i) => i === 0 || moodOf(frame) !== moodOf(run.frames[i - 1]));
    for (const mood of ["muted", "robot", "room", "caution", "alarm"]) {
      context.fillStyle = colour(mood);
      changes.forEach((frame, index) => {
        if (moodOf(frame) !== mood) return;
        const [from, to] = [frame.t, changes[index + 1]?.t ?? run.end].map((t) => this.column(run, t));
        context.fillRect(from, 2, Math.max(to - from, 2), TIMELINE.strip - 2);
      });
    }
    for (const { t } of run.events.filter(({ marked }) => marked)) {
      const style = { fill: colour("alarm"), stroke: colour("card"), width: 2 };
      paint(context, style, () => context.arc(this.column(run, t), 6, 5.5, 0, 2 * Math.PI));
    }
  }

  drawChart(context, run, top, name, unit, lines, least) {
    const values = lines.map((line) => line.run.frames.map(line.of));
    const [low, high] = extent([...least, ...values.flat().filter(Number.isFinite)]);
    const row = (value) => lerp(top + TIMELINE.chart, top, (value - low) / (high - low));
    write(context, name, 16, top + 13, { ink: colour("ink"), weight: 600 });
    write(context, unit, 16, top + 27);
    write(context, fixed(high, 1), TIMELINE.left - 7, top + 4, { align: "right" });
    write(context, fixed(low, 1), TIMELINE.left - 7, top + TIMELINE.chart - 3, { align: "right" });
    const zero = [[TIMELINE.left, row(0)], [this.width - TIMELINE.right, row(0)]];
    polyline(context, zero, { stroke: colour("muted"), alpha: 0.4 });

    for (const [index, line] of [...lines.entries()].reverse()) {
      const points = line.run.frames.map(({ t }, frame) => {
        const value = values[index][frame];
        return Number.isFinite(value) && t <= run.end ? [this.column(run, t), row(value)] : null;
      });
      const style = line.dashed ? { width: 1.2, dash: [3, 4] } : { width: 1.75 };
      polyline(context, points, { stroke: colour(line.ink), ...style });
    }
  }
}
