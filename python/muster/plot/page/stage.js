// Draws one run on a canvas.

const WALL = 255;
const RECENT_SECONDS = 2;
const LEAST_RADIUS_PIXELS = 1.2;
const LEAST_STROKE_PIXELS = 1.5;

function newLayer(width, height) {
  return Object.assign(document.createElement("canvas"), { width, height }).getContext("2d");
}

class Stage {
  /** `worstLoss` is that of any cell of the runs shown, so that their colours can be compared. */
  constructor(tracks, terrain, worstLoss, parent) {
    Object.assign(this, { tracks, terrain, worstLoss });
    const figure = parent.appendChild(document.createElement("figure"));
    const caption = figure.appendChild(document.createElement("figcaption"));
    const name = caption.appendChild(document.createElement("b"));
    name.textContent = tracks.label;
    name.style.color = tracks.colour;
    caption.appendChild(document.createElement("span")).textContent = tracks.figures;
    this.toll = caption.appendChild(document.createElement("span"));
    this.canvas = Object.assign(figure.appendChild(document.createElement("canvas")), { tabIndex: 0 });
    this.context = this.canvas.getContext("2d", { alpha: false });
    this.unitsByColour = tracks.palette.map(() => []);
    tracks.colours.forEach((colour, unit) => tracks.counts[unit] > 0 && this.unitsByColour[colour].push(unit));
  }

  /** Cells to CSS pixels, such that all of `region` shows. */
  scaleFor(region) {
    return Math.min(this.canvas.clientWidth / region.width, this.canvas.clientHeight / region.height);
  }

  draw(seconds, region, trails, showsLost) {
    const tick = Math.min(seconds / this.tracks.dt, this.tracks.lastTick);
    this.prepareLayers(tick, region, showsLost);
    const context = this.context;
    context.drawImage(this.ground.canvas, 0, 0);
    context.globalAlpha = 0.4;
    if (trails === "recent") this.strokeTrails(context, (seconds - RECENT_SECONDS) / this.tracks.dt, tick);
    if (trails === "whole") context.drawImage(this.wholeTrails(tick), 0, 0);
    context.globalAlpha = 1;
    this.markTheGone(tick);
    this.fillUnits(tick);
  }

  /** The map and the slots are drawn again only when the view or the terrain changes. */
  prepareLayers(tick, region, showsLost) {
    const [width, height] = [this.canvas.clientWidth, this.canvas.clientHeight].map((side) =>
      Math.max(1, Math.round(side * devicePixelRatio)));
    const changes = this.tracks.changesBy(tick);
    const view = JSON.stringify([width, height, region, changes, showsLost]);
    if (view === this.view) return;
    this.view = view;
    if (!this.ground || width !== this.canvas.width || height !== this.canvas.height) {
      Object.assign(this.canvas, { width, height });
      this.ground = newLayer(width, height);
      this.trails = newLayer(width, height);
    }
    this.trailsTick = Infinity;
    this.scale = this.scaleFor(region) * devicePixelRatio;
    this.left = width / 2 - (region.x + region.width / 2) * this.scale;
    this.top = height / 2 - (region.y + region.height / 2) * this.scale;
    if (changes !== this.mapChanges) this.paintMap(changes);
    this.paintGround();
    if (showsLost) this.paintLostTime();
  }

  paintMap(changes) {
    const { ground, heavy, wall } = this.terrain;
    const weights = this.tracks.weightsAfter(changes);
    const heaviest = weights.reduce((most, weight) => (weight === WALL ? most : Math.max(most, weight)), 9);
    const shades = Array.from({ length: WALL + 1 }, (_, weight) => {
      const share = Math.log(Math.max(weight, 1)) / Math.log(heaviest);
      return [...(weight === WALL ? wall : ground.map((part, i) => part + share * (heavy[i] - part))), 255];
    });
    const image = new ImageData(this.tracks.width, this.tracks.height);
    weights.forEach((weight, cell) => image.data.set(shades[weight], 4 * cell));
    this.map = newLayer(image.width, image.height);
    this.map.putImageData(image, 0, 0);
    this.mapChanges = changes;
  }

  paintGround() {
    const { ground, tracks } = this;
    ground.fillStyle = `rgb(${this.terrain.wall})`;
    ground.fillRect(0, 0, ground.canvas.width, ground.canvas.height);
    ground.imageSmoothingEnabled = this.scale < 1;
    ground.drawImage(this.map.canvas, this.left, this.top, tracks.width * this.scale, tracks.height * this.scale);
    ground.fillStyle = `${tracks.colour}30`;
    for (let unit = 0; unit < tracks.size; unit++) {
      if (tracks.slotX[unit] >= 0) this.fillDisc(ground, tracks.slotX[unit], tracks.slotY[unit], tracks.radii[unit]);
    }
  }

  paintLostTime() {
    const { ground, tracks, scale, left, top } = this;
    tracks.losses.forEach((seconds, cell) => {
      ground.fillStyle = `rgb(255 170 0 / ${0.9 * (seconds / this.worstLoss) ** 0.6})`;
      ground.fillRect(left + tracks.lossX[cell] * scale, top + tracks.lossY[cell] * scale, scale, scale);
    });
  }

  /** A cross where each was last, and a count for each side. */
  markTheGone(tick) {
    const { context, tracks } = this;
    const point = {};
    const counts = this.unitsByColour.map((units, colour) => {
      const gone = units.filter((unit) => tracks.isGone(unit, tick));
      context.strokeStyle = tracks.palette[colour];
      context.lineWidth = devicePixelRatio;
      context.beginPath();
      for (const unit of gone) {
        tracks.locate(unit, tick, point);
        const [x, y] = [this.left + point.x * this.scale, this.top + point.y * this.scale];
        const arm = Math.max(tracks.radii[unit] * this.scale, 2 * devicePixelRatio);
        for (const slope of [arm, -arm]) {
          context.moveTo(x - arm, y - slope);
          context.lineTo(x + arm, y + slope);
        }
      }
      context.stroke();
      return gone.length ? [`${gone.length} ${tracks.sides[colour]}`] : [];
    }).flat();
    const text = counts.length ? `× ${tracks.fate} by now: ${counts.join(", ")}` : "";
    if (this.toll.textContent !== text) this.toll.textContent = text;
  }

  /** Playing forwards only adds to this layer. */
  wholeTrails(tick) {
    if (tick < this.trailsTick) {
      this.trails.clearRect(0, 0, this.canvas.width, this.canvas.height);
      this.trailsTick = 0;
    }
    this.strokeTrails(this.trails, this.trailsTick, tick);
    this.trailsTick = tick;
    return this.trails.canvas;
  }

  strokeTrails(context, fromTick, toTick) {
    if (fromTick >= toTick) return;
    const { tracks, scale, left, top } = this;
    const [from, to] = [{}, {}];
    context.lineWidth = 1; // hairlines are several times cheaper than wider ones
    this.unitsByColour.forEach((units, colour) => {
      context.strokeStyle = tracks.palette[colour];
      for (const unit of units) {
        const last = tracks.locate(unit, toTick, to);
        let key = tracks.locate(unit, fromTick, from);
        context.beginPath();
        context.moveTo(left + from.x * scale, top + from.y * scale);
        while (++key <= last) {
          if ((Math.abs(tracks.x[key] - from.x) + Math.abs(tracks.y[key] - from.y)) * scale < LEAST_STROKE_PIXELS) continue;
          from.x = tracks.x[key];
          from.y = tracks.y[key];
          context.lineTo(left + from.x * scale, top + from.y * scale);
        }
        context.lineTo(left + to.x * scale, top + to.y * scale);
        context.stroke();
      }
    });
  }

  fillUnits(tick) {
    const { context, tracks } = this;
    const point = {};
    this.unitsByColour.forEach((units, colour) => {
      context.fillStyle = tracks.palette[colour];
      for (const unit of units) {
        if (!tracks.exists(unit, tick)) continue;
        tracks.locate(unit, tick, point);
        this.fillDisc(context, point.x, point.y, tracks.radii[unit]);
      }
    });
  }

  fillDisc(context, cellX, cellY, cellRadius) {
    const [x, y] = [this.left + cellX * this.scale, this.top + cellY * this.scale];
    const radius = Math.max(cellRadius * this.scale, LEAST_RADIUS_PIXELS * devicePixelRatio);
    if (x < -radius || y < -radius || x > this.canvas.width + radius || y > this.canvas.height + radius) return;
    if (radius < 1.5) return context.fillRect(x - 0.9 * radius, y - 0.9 * radius, 1.8 * radius, 1.8 * radius);
    context.beginPath();
    context.arc(x, y, radius, 0, 2 * Math.PI);
    context.fill();
  }
}
