// Starts the page.

const parsed = (script) => JSON.parse(script.textContent);
const darkSystem = matchMedia("(prefers-color-scheme: dark)");
let player = null;

function setTheme(dark) {
  document.documentElement.dataset.theme = dark ? "dark" : "light";
  player?.draw();
}

setTheme(darkSystem.matches);
darkSystem.addEventListener("change", () => setTheme(darkSystem.matches));
byId("theme").addEventListener("click", () => setTheme(document.documentElement.dataset.theme !== "dark"));
addEventListener("keydown", ({ key, ctrlKey, metaKey, altKey, target }) => {
  if (key.toLowerCase() === "t" && !(ctrlKey || metaKey || altKey || target.matches("select"))) byId("theme").click();
});

const [plots] = embedded("plots").map(parsed);
function drawPlots() {
  for (const holder of document.querySelectorAll("[data-plot]")) drawPlot(holder, plots[holder.dataset.plot]);
}
drawPlots();
addEventListener("resize", drawPlots);

const runs = embedded("run").map((script) => new Run(parsed(script)));
for (const [first, second] of parsed(embedded("pairs")[0])) {
  [runs[first].other, runs[second].other] = [runs[second], runs[first]];
}
const playable = runs.filter((run) => run.frames.length);
if (playable.length) {
  player = new Player(playable);
} else {
  byId("player")?.replaceWith(html("p", { class: "notice" }, "There is nothing to play: the robot's pose was never known."));
}
