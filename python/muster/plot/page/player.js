// The replay's controls. All stages share one clock.

const control = (id) => document.getElementById(id);
const CAPTION_PIXELS = 30;

function addElement(parent, tag, text = "", className = "") {
  return Object.assign(parent.appendChild(document.createElement(tag)), { textContent: text, className });
}

function showSides({ sides, palette }) {
  control("sides").replaceChildren();
  if (sides.length < 2 || sides.length > 8) return;
  sides.forEach((side, index) => {
    const entry = addElement(control("sides"), "span");
    addElement(entry, "i").style.background = palette[index];
    entry.append(side);
  });
}

function showLostTime(runs) {
  const table = control("lost");
  table.replaceChildren();
  const known = runs.filter((run) => run.lost.parts);
  if (!known.length) return;
  const addRow = (tag, [name, ...cells]) => {
    const row = table.insertRow();
    addElement(row, tag, name);
    for (const cell of cells) addElement(row, tag, cell, "number");
  };
  const causes = Object.keys(known[0].lost.parts);
  const seconds = (value) => (Math.abs(value) < 0.005 ? 0 : value).toFixed(2);
  addRow("th", ["Seconds that the mean unit lost", "in all", ...causes.map((cause) => cause.replace("_", " ")), "most at", "run"]);
  for (const { label, lost } of known) {
    const place = lost.places[0]?.at.map((part) => part.toFixed(0)).join(", ");
    addRow("td", [label, seconds(lost.delay), ...causes.map((cause) => seconds(lost.parts[cause])), place ?? "–", lost.run_id]);
  }
}

function noteOn(runs) {
  const error = Math.max(...runs.map((run) => run.error));
  const thinned = runs.find((run) => run.size < run.units);
  return "Drag or use the arrow keys to pan; pinch, or turn the wheel with Ctrl, to zoom. Pale discs are the final slots, " +
    `and amber is where time was lost. Traced positions are kept to ${error.toFixed(2)} cell.` +
    (thinned ? ` ${thinned.size.toLocaleString("en")} of ${thinned.units.toLocaleString("en")} units are shown.` : "");
}

class Player {
  constructor(replay) {
    this.replay = replay;
    replay.orders.forEach((order, index) => control("order").add(new Option(order.title, index)));
    control("order").onchange = (event) => this.open(event.target.value);
    for (const button of document.querySelectorAll(".watch")) {
      button.onclick = () => this.open(button.value).then(() => control("player").scrollIntoView({ block: "center" }));
    }
    control("play").onclick = () => this.setPlaying(!this.playing);
    control("scrub").oninput = (event) => {
      this.seconds = event.target.value * this.dt;
      this.refresh();
    };
    control("scrub").onpointerdown = () => (this.held = true);
    for (const kind of ["pointerup", "pointercancel"]) addEventListener(kind, () => (this.held = false));
    control("trails").onchange = control("show-lost").onchange = () => this.refresh();
    control("zoom-in").onclick = () => this.camera.zoom(ZOOM_STEP);
    control("zoom-out").onclick = () => this.camera.zoom(1 / ZOOM_STEP);
    for (const view of ["fit", "formation"]) control(`zoom-${view}`).onclick = () => this.camera.show(this.camera.regions[view]);
    control("player").onkeydown = (event) => this.camera.onKey(event);
    new ResizeObserver(() => this.camera && this.layOut()).observe(control("stages"));
  }

  async open(index) {
    const order = (this.order = this.replay.orders[index]);
    control("order").value = index;
    const runs = await Promise.all(order.runs.map((run) => Tracks.of(run, this.replay)));
    if (order !== this.order) return;
    this.dt = runs[0].dt;
    this.duration = Math.max(...runs.map((run) => run.lastTick * run.dt));
    this.seconds = 0;
    this.camera = new Camera(order.regions, () => this.refresh());
    control("scrub").max = Math.round(this.duration / this.dt);
    control("player").hidden = false;
    control("stages").replaceChildren();
    const worstLoss = Math.max(0.1, ...runs.flatMap((run) => [...run.losses]));
    this.stages = runs.map((run) => new Stage(run, this.replay.terrain, worstLoss, control("stages")));
    for (const stage of this.stages) this.camera.follow(stage);
    showSides(runs[0]);
    showLostTime(runs);
    control("replay-note").textContent = noteOn(runs);
    this.setPlaying(false);
    this.layOut();
  }

  /** In the number of columns that shows the ground largest. */
  layOut() {
    const { clientWidth, clientHeight } = control("stages");
    const { width, height } = this.camera.regions.fit;
    const scaleWith = (columns) => Math.min(clientWidth / columns / width,
      (clientHeight / Math.ceil(this.stages.length / columns) - CAPTION_PIXELS) / height);
    const counts = this.stages.map((_, index) => index + 1);
    control("stages").style.setProperty("--columns", counts.reduce((best, next) => (scaleWith(next) > scaleWith(best) ? next : best)));
    this.refresh();
  }

  setPlaying(playing) {
    if (playing && this.seconds >= this.duration - this.dt / 2) this.seconds = 0;
    this.playing = playing;
    this.lastFrameTime = undefined;
    control("play").textContent = playing ? "Pause" : "Play";
    this.refresh();
  }

  refresh() {
    this.pendingFrame ??= requestAnimationFrame((time) => this.drawFrame(time));
  }

  drawFrame(time) {
    this.pendingFrame = undefined;
    if (this.playing) {
      // After a spell in a hidden tab, carry on from where it stopped.
      const elapsed = this.held ? 0 : Math.min((time - (this.lastFrameTime ?? time)) / 1000, 0.25);
      this.lastFrameTime = time;
      this.seconds = Math.min(this.seconds + elapsed * control("speed").value, this.duration);
      if (this.seconds === this.duration && !this.held) this.setPlaying(false);
      this.refresh();
    }
    const tick = Math.round(this.seconds / this.dt);
    control("scrub").value = tick;
    control("clock").textContent = `tick ${tick.toLocaleString("en")} · ${this.seconds.toFixed(1)} s`;
    control("stages").classList.toggle("zoomed", this.camera.zoomed);
    for (const stage of this.stages) {
      stage.draw(this.seconds, this.camera.region, control("trails").value, control("show-lost").checked);
    }
  }
}

const replay = JSON.parse(control("replay-data").textContent);
if (replay.orders.length) {
  await new Player(replay).open(0).catch((error) => {
    control("replay-note").textContent = `This browser cannot show the replay (${error.message}). Use one from 2023 or later.`;
  });
}
