// The replay's controls. All stages share one clock and one view.

const control = (id) => document.getElementById(id);
const ZOOM_STEP = 1.5;
const LEAST_VIEW_CELLS = 2;

class Player {
  constructor(replay, runs) {
    this.regions = replay.regions;
    this.region = replay.regions.fit;
    this.dt = runs[0].dt;
    this.duration = Math.max(...runs.map((run) => run.lastTick * run.dt));
    this.seconds = 0;
    this.playing = false;
    const columns = runs.length === 4 ? 2 : Math.min(runs.length, 3);
    const aspect = Math.min(Math.max(this.region.width / this.region.height, 0.8), columns > 2 ? 1.4 : 2.5);
    control("stages").style.setProperty("--aspect", aspect);
    control("stages").style.setProperty("--columns", columns);
    control("scrub").max = Math.round(this.duration / this.dt);
    control("player").hidden = false;
    this.stages = runs.map((run) => new Stage(run, replay.terrain, control("stages")));
    this.bindControls();
    for (const stage of this.stages) this.bindPointer(stage);
    new ResizeObserver(() => this.refresh()).observe(control("stages"));
  }

  bindControls() {
    control("play").onclick = () => this.setPlaying(!this.playing);
    control("scrub").oninput = (event) => {
      this.seconds = event.target.value * this.dt;
      this.refresh();
    };
    control("trails").onchange = () => this.refresh();
    control("zoom-in").onclick = () => this.zoom(ZOOM_STEP);
    control("zoom-out").onclick = () => this.zoom(1 / ZOOM_STEP);
    control("zoom-fit").onclick = () => this.show(this.regions.fit);
    control("zoom-formation").onclick = () => this.show(this.regions.formation);
  }

  bindPointer(stage) {
    const canvas = stage.canvas;
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      const scale = stage.scaleFor(this.region);
      this.zoom(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 150)),
        (event.offsetX - canvas.clientWidth / 2) / scale, (event.offsetY - canvas.clientHeight / 2) / scale);
    }, { passive: false });
    let last;
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      last = event;
    };
    canvas.onpointermove = (event) => {
      if (!canvas.hasPointerCapture(event.pointerId)) return;
      const scale = stage.scaleFor(this.region);
      this.show({ ...this.region, x: this.region.x - (event.clientX - last.clientX) / scale,
        y: this.region.y - (event.clientY - last.clientY) / scale });
      last = event;
    };
  }

  /** Keeps in place the point that lies `right` and `down` cells from the middle. */
  zoom(factor, right = 0, down = 0) {
    const { x, y, width, height } = this.region;
    const shrink = Math.min(Math.max(1 / factor, LEAST_VIEW_CELLS / width), (20 * this.regions.fit.width) / width);
    this.show({ x: x + (width / 2 + right) * (1 - shrink), y: y + (height / 2 + down) * (1 - shrink),
      width: width * shrink, height: height * shrink });
  }

  show(region) {
    this.region = region;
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
      const elapsed = Math.min((time - (this.lastFrameTime ?? time)) / 1000, 0.25);
      this.lastFrameTime = time;
      this.seconds = Math.min(this.seconds + elapsed * control("speed").value, this.duration);
      if (this.seconds === this.duration) this.setPlaying(false);
      this.refresh();
    }
    const tick = Math.round(this.seconds / this.dt);
    control("scrub").value = tick;
    control("clock").textContent = `tick ${tick.toLocaleString("en")} · ${this.seconds.toFixed(1)} s`;
    for (const stage of this.stages) stage.draw(this.seconds, this.region, control("trails").value);
  }
}

async function startReplay(replay) {
  const runs = await Promise.all(replay.runs.map((run) => Tracks.of(run, replay.stepsACell)));
  new Player(replay, runs);
  const error = Math.max(...runs.map((run) => run.error));
  const thinned = runs.find((run) => run.size < run.units);
  return `Drag to pan; the wheel zooms. Pale discs are the final slots. Traced positions are kept to ${error.toFixed(2)} cell.` +
    (thinned ? ` ${thinned.size.toLocaleString("en")} of ${thinned.units.toLocaleString("en")} units are shown.` : "");
}

const replay = JSON.parse(control("replay-data").textContent);
if (replay) {
  control("replay-note").textContent = await startReplay(replay).catch(
    (error) => `This browser cannot show the replay (${error.message}). Use one from 2023 or later.`);
}
