// The player's state, and the mouse and keys that change it.

/** With more runs than this, they are chosen from a list and not from buttons. */
const MOST_RUN_BUTTONS = 5;
/** Pixels a metre. A run that fits only at a smaller scale opens following the robot. */
const LEAST_USEFUL_SCALE = 14;

class Player {
  constructor(runs) {
    this.runs = runs;
    this.stage = new Stage(byId("stage"));
    this.timeline = new Timeline(byId("timeline"));
    this.run = null;
    this.chosen = null;
    this.playing = false;

    this.offerRuns();
    this.bindControls();
    this.bindPointer();
    addEventListener("keydown", (event) => this.onKey(event));
    addEventListener("hashchange", () => this.openAddress());
    new ResizeObserver(() => this.draw()).observe(byId("stage"));
    this.openAddress();
  }

  /** The address ends in `#run=N&t=SECONDS`, so that a moment can be pointed to. */
  openAddress() {
    const address = new URLSearchParams(location.hash.slice(1));
    this.open(this.runs[Number(address.get("run"))] ?? this.runs[0]);
    this.seek(Number(address.get("t")) || this.run.start);
  }

  saveAddress() {
    clearTimeout(this.saving);
    const address = `#run=${this.runs.indexOf(this.run)}&t=${fixed(this.t, 3)}`;
    this.saving = setTimeout(() => history.replaceState(null, "", address), 300);
  }

  open(run) {
    const sameScene = run === this.run || run === this.run?.other;
    [this.run, this.sources, this.chosen] = [run, run.commandSources(), null];
    Object.assign(byId("slider"), { min: run.start, max: run.end });
    this.showChoice();
    this.offerLayers();
    showRun(run, this.sources, (t) => this.jump(t));
    if (!sameScene) {
      this.stage.fit(run);
      this.following = this.stage.scale < LEAST_USEFUL_SCALE;
      if (this.following) this.stage.scale = 40;
    }
    this.seek(sameScene ? this.t : run.start);
  }

  seek(t) {
    this.t = clamp(t, this.run.start, this.run.end);
    this.draw();
  }

  /** Goes to a moment and stays there. */
  jump(t) {
    this.seek(t);
    this.setPlaying(false);
  }

  draw() {
    const { run, t, chosen } = this;
    const frame = run.frameAt(t);
    if (this.following) this.stage.centre = frame.pose.slice(0, 2);
    this.stage.draw(run, frame, t, chosen);
    this.timeline.draw(run, t);
    byId("slider").value = t;
    byId("time").value = `${fixed(t, 1)} s`;
    byId("slider").ariaValueText = `${fixed(t, 1)} seconds, ${frame.status}`;
    byId("follow").ariaPressed = this.following;

    const wanted = [run.frames[run.indexAt(t)], chosen, document.documentElement.dataset.theme];
    if (wanted.some((part, index) => part !== this.panelShows?.[index])) {
      this.panelShows = wanted;
      showFrame(run, this.sources, wanted[0], chosen);
    }
  }

  setPlaying(playing) {
    cancelAnimationFrame(this.animation);
    this.playing = byId("play").ariaPressed = playing;
    if (!playing) return this.saveAddress();
    if (this.t >= this.run.end) this.seek(this.run.start);
    let before = null;
    const advance = (now) => {
      // A hidden tab gets no frames; it must not leap ahead when it is shown again.
      const elapsed = Math.min((now - (before ?? now)) / 1000, 0.25);
      before = now;
      this.seek(this.t + elapsed * Number(byId("speed").value));
      if (this.t < this.run.end) this.animation = requestAnimationFrame(advance);
      else this.setPlaying(false);
    };
    this.animation = requestAnimationFrame(advance);
  }

  /** To the next of `moments` in `direction`, 1 or -1, or else to that end of the run. */
  step(moments, direction) {
    const isBeyond = ({ t }) => (t - this.t) * direction > 1e-6;
    const moment = direction > 0 ? moments.find(isBeyond) : moments.findLast(isBeyond);
    this.jump(moment?.t ?? direction * Infinity);
  }

  stepRun(direction) {
    this.open(this.runs.at((this.runs.indexOf(this.run) + direction) % this.runs.length));
    this.saveAddress();
  }

  choose(id) {
    this.chosen = id === this.chosen ? null : id;
    this.draw();
  }

  chooseNext() {
    const ids = nearestTracks(this.run, this.run.frameAt(this.t)).map(({ id }) => id);
    this.choose(ids[ids.indexOf(this.chosen) + 1] ?? null);
  }

  offerRuns() {
    const { runs } = this;
    const on = (node, event, index) => {
      node.addEventListener(event, () => this.stepRun(index() - runs.indexOf(this.run)));
      return node;
    };
    const list = html("select", { "aria-label": "Run" }, ...runs.map(({ name }) => html("option", {}, name)));
    const buttons = runs.map(({ name }, index) => on(html("button", {}, name), "click", () => index));
    const choices = runs.length > MOST_RUN_BUTTONS ? [on(list, "change", () => list.selectedIndex)] : buttons;
    byId("run-choice").append(...(runs.length === 1 ? [runs[0].name] : choices));
    this.showChoice = () => {
      list.selectedIndex = runs.indexOf(this.run);
      buttons.forEach((button, index) => (button.ariaPressed = runs[index] === this.run));
    };
  }

  offerLayers() {
    const { hidden } = this.stage;
    const buttons = layersOf(this.run).map(({ id, label, shape, ink }, index) => {
      const attributes = { "aria-pressed": !hidden.has(id), title: `Show or hide${index < 9 ? ` (${index + 1})` : ""}` };
      const button = html("button", attributes, swatch(shape, `var(--${ink})`), label);
      button.addEventListener("click", () => {
        if (!hidden.delete(id)) hidden.add(id);
        button.ariaPressed = !hidden.has(id);
        this.draw();
      });
      return button;
    });
    byId("layers").replaceChildren(...buttons);
  }

  bindControls() {
    const actions = {
      play: () => this.setPlaying(!this.playing),
      previous: () => this.step(this.run.events, -1),
      next: () => this.step(this.run.events, 1),
      follow: () => (this.following = !this.following),
      "zoom-in": () => this.stage.zoom(1.3),
      "zoom-out": () => this.stage.zoom(1 / 1.3),
      fit: () => {
        this.following = false;
        this.stage.fit(this.run);
      },
    };
    for (const [id, action] of Object.entries(actions)) {
      byId(id).addEventListener("click", () => {
        action();
        this.draw();
      });
    }
    byId("slider").addEventListener("input", (event) => this.jump(event.target.valueAsNumber));
    // Rows are replaced at every tick of playback, so a whole click may never land on one.
    byId("people").addEventListener("pointerdown", ({ target }) => {
      const row = target.closest("[data-person]");
      if (row) this.choose(Number(row.dataset.person));
    });
  }

  bindPointer() {
    const onDrag = (canvas, press, move) => {
      canvas.addEventListener("pointerdown", (event) => {
        canvas.setPointerCapture(event.pointerId);
        press(event);
      });
      canvas.addEventListener("pointermove", (event) => canvas.hasPointerCapture(event.pointerId) && move(event));
    };
    const scrub = ({ offsetX }) => this.jump(this.timeline.timeAt(this.run, offsetX));
    onDrag(byId("timeline"), scrub, scrub);

    const pick = ({ offsetX, offsetY }) => {
      const place = this.stage.place([offsetX, offsetY]);
      const isUnder = ({ at, radius }) => distance(at, place) < radius + 4 / this.stage.scale;
      const track = this.run.frameAt(this.t).tracks.find(isUnder);
      if (track) this.choose(track.id);
    };
    onDrag(byId("stage"), pick, ({ movementX, movementY }) => {
      this.following = false;
      this.stage.pan(movementX, movementY);
      this.draw();
    });
    // The plain wheel is left to scroll the page. A pinch on a touchpad comes with Ctrl set.
    const zoom = (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      this.stage.zoom(Math.exp(-clamp(event.deltaY, -25, 25) / 100), [event.offsetX, event.offsetY]);
      this.draw();
    };
    byId("stage").addEventListener("wheel", zoom, { passive: false });
  }

  onKey(event) {
    const { key, shiftKey, target } = event;
    const box = byId("player").getBoundingClientRect();
    const isOutOfSight = box.bottom < 0 || box.top > innerHeight;
    const isTargetsOwn = target.matches("select") || (key === " " && target.matches("button, summary"));
    // Some keyboards need AltGr, which reports Ctrl and Alt together, for brackets.
    const isShortcut = event.metaKey || (event.ctrlKey !== event.altKey && !"[]".includes(key));
    if (isOutOfSight || isTargetsOwn || isShortcut) return;

    const press = (id) => () => byId(id).click();
    const move = (direction) => () =>
      shiftKey ? this.jump(this.t + direction) : this.step(this.run.frames, direction);
    const layer = /^[1-9]$/.test(key) && byId("layers").children[key - 1];
    const action = {
      " ": press("play"),
      arrowleft: move(-1),
      arrowright: move(1),
      home: () => this.jump(-Infinity),
      end: () => this.jump(Infinity),
      p: press("previous"),
      n: press("next"),
      c: () => this.chooseNext(),
      escape: () => this.choose(null),
      "[": () => this.stepRun(-1),
      "]": () => this.stepRun(1),
      "+": press("zoom-in"),
      "=": press("zoom-in"),
      "-": press("zoom-out"),
      f: press("follow"),
      0: press("fit"),
    }[key.toLowerCase()] ?? (layer && (() => layer.click()));
    if (action) {
      event.preventDefault();
      action();
    }
  }
}
