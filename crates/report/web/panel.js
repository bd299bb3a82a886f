// The words and figures round the stage.

const MOST_PEOPLE_LISTED = 40;
const MOST_EVENTS_LISTED = 1000;

const sourceSwatch = ({ ink, dashed }) => swatch(dashed ? "dashed" : "line", `var(--${ink})`);

function nearestTracks(run, frame) {
  const tracks = frame.tracks.toSorted((a, b) => run.gap(frame, a) - run.gap(frame, b));
  return tracks.slice(0, MOST_PEOPLE_LISTED);
}

/** What changes only with the run. */
function showRun(run, sources, seek) {
  byId("run-summary").textContent = run.summary;
  byId("thinned").hidden = !run.thinned;
  const entry = (source) => html("span", {}, sourceSwatch(source), source.name);
  byId("command-legend").replaceChildren(...sources.map(entry));

  const events = run.events.slice(0, MOST_EVENTS_LISTED).map(({ t, text, mood }) => {
    const link = html("button", {}, `${fixed(t, 1)} s`);
    link.addEventListener("click", () => seek(t));
    return [link, [swatch("disc", `var(--${mood})`), text]];
  });
  const unlisted = run.events.length - events.length;
  if (unlisted) events.push(["", `and ${unlisted} more, which N steps through`]);
  showDetails("events", `Events (${run.events.length})`, ["time", "event"], events);

  const { other } = run;
  const rows = [...run.params].map(([key, value]) => (other ? [key, value, other.params.get(key)] : [key, value]));
  if (other) {
    const different = rows.filter(([, ours, theirs]) => ours !== theirs);
    showDetails("parameters", `Parameters that differ (${different.length})`, ["key", run.name, other.name], different);
  } else {
    showDetails("parameters", "Parameters", ["key", "value"], rows);
  }
}

function showDetails(id, title, head, rows) {
  byId(id).firstElementChild.textContent = title;
  byId(id).lastElementChild.replaceChildren(html("table", {}, ...tableParts(head, rows)));
}

/** What changes with each tick. */
function showFrame(run, sources, frame, chosen) {
  byId("status").textContent = frame.status;
  byId("status").style.color = `var(--${moodOf(frame)})`;
  byId("reason").textContent = frame.reason;
  const [x, y] = run.origin.map((offset, axis) => fixed(frame.pose[axis] + offset, 2));
  byId("place").textContent = `x ${x}, y ${y}, yaw ${fixed(frame.pose[2], 2)}`;
  byId("clock").textContent = [
    Math.abs(run.clock) > 1e6 && `stamp ${fixed(run.clock + frame.t, 2)}`,
    frame.game !== undefined && !run.games.has(frame.game) && "this tick's plan was thinned out",
  ].filter(Boolean).join(" · ");

  const columns = ["v, m/s", "ω, rad/s", ...(run.sidesteps ? ["left, m/s"] : [])];
  const commands = sources.map((source) => {
    const twist = source.of(source.run === run ? frame : source.run.frames[source.run.indexAt(frame.t)]);
    return [[sourceSwatch(source), source.name], ...columns.map((_, part) => (twist ? fixed(twist[part], 2) : "–"))];
  });
  byId("commands").replaceChildren(...tableParts(["", ...columns], commands, [1, 2, 3]));
  showCosts(run.games.get(frame.game)?.costs ?? []);
  showPeople(run, frame, chosen);
}

/** The plan's cost by term, largest first. */
function showCosts(costs) {
  const term = ([name, cost]) => html("span", {}, `${name} `, html("b", {}, `${fixed(cost, 2)} s`));
  const terms = costs.toSorted((a, b) => b[1] - a[1]).map(term);
  byId("costs").replaceChildren(...(terms.length ? [html("span", {}, "The plan's cost:"), ...terms] : []));
}

function showPeople(run, frame, chosen) {
  const tracks = nearestTracks(run, frame);
  const rows = tracks.map((track) => {
    const { id, velocity, unseenFor, cooperation } = track;
    const ink = cooperationColour(cooperation);
    const meter = html("i", { class: "meter", style: `color: ${ink}; --share: ${100 * cooperation}%` });
    return [
      [swatch(unseenFor > UNSEEN ? "ring" : "disc", ink), String(id)],
      fixed(run.gap(frame, track), 2),
      fixed(Math.hypot(...velocity), 1),
      cooperation === null ? "–" : [meter, fixed(cooperation, 2)],
      unseenFor > UNSEEN ? `${fixed(unseenFor, 1)} s` : "",
    ];
  });
  const [head, body] = tableParts(["id", "gap, m", "m/s", "will yield", "unseen"], rows, [1, 2, 3, 4]);
  tracks.forEach(({ id }, index) => {
    body.rows[index].dataset.person = id;
    body.rows[index].classList.toggle("chosen", id === chosen);
  });
  if (!tracks.length) body.append(html("tr", {}, html("td", { colspan: 5 }, "Nobody is tracked.")));
  byId("people").replaceChildren(head, body);
}
