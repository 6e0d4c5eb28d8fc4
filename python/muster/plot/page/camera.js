// The view that all stages share, and the hands that move it.

const ZOOM_STEP = 1.5;
const LEAST_VIEW_CELLS = 2;
const KEY_STEPS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };

class Camera {
  constructor(regions, onChange) {
    Object.assign(this, { regions, onChange, region: regions.fit });
  }

  get zoomed() {
    return this.region.width < 0.99 * this.regions.fit.width;
  }

  show(region) {
    this.region = region;
    this.onChange();
  }

  pan(right, down) {
    this.show({ ...this.region, x: this.region.x + right, y: this.region.y + down });
  }

  /** Keeps in place the point that lies `right` and `down` cells from the middle. */
  zoom(factor, right = 0, down = 0) {
    const { x, y, width, height } = this.region;
    const shrink = Math.min(Math.max(1 / factor, LEAST_VIEW_CELLS / width), (4 * this.regions.fit.width) / width);
    this.show({ x: x + (width / 2 + right) * (1 - shrink), y: y + (height / 2 + down) * (1 - shrink),
      width: width * shrink, height: height * shrink });
  }

  onKey(event) {
    if (event.target.matches("select, input") || event.ctrlKey || event.metaKey || event.altKey) return;
    const step = KEY_STEPS[event.key];
    if (step) this.pan((step[0] * this.region.width) / 10, (step[1] * this.region.height) / 10);
    else if ("+=-".includes(event.key)) this.zoom(event.key === "-" ? 1 / ZOOM_STEP : ZOOM_STEP);
    else return;
    event.preventDefault();
  }

  follow(stage) {
    const canvas = stage.canvas;
    const zoomAt = (factor, { x, y }) => {
      const [box, scale] = [canvas.getBoundingClientRect(), stage.scaleFor(this.region)];
      this.zoom(factor, (x - box.left - box.width / 2) / scale, (y - box.top - box.height / 2) / scale);
    };
    // The wheel alone is the page's. A pinch on a touchpad comes with Ctrl.
    canvas.addEventListener("wheel", (event) => {
      if (!event.ctrlKey && !event.metaKey) return;
      event.preventDefault();
      zoomAt(ZOOM_STEP ** Math.max(-1, Math.min(1, -event.deltaY / 150)), event);
    }, { passive: false });

    const fingers = new Map();
    const grip = () => {
      const [one, other = one] = fingers.values();
      return { x: (one.x + other.x) / 2, y: (one.y + other.y) / 2, span: Math.hypot(one.x - other.x, one.y - other.y) };
    };
    canvas.onpointerdown = (event) => {
      canvas.setPointerCapture(event.pointerId);
      fingers.set(event.pointerId, event);
    };
    canvas.onpointerup = canvas.onpointercancel = (event) => fingers.delete(event.pointerId);
    canvas.onpointermove = (event) => {
      if (!fingers.has(event.pointerId)) return;
      const before = grip();
      fingers.set(event.pointerId, event);
      const [after, scale] = [grip(), stage.scaleFor(this.region)];
      this.pan((before.x - after.x) / scale, (before.y - after.y) / scale);
      if (before.span > 0 && after.span > 0) zoomAt(after.span / before.span, after);
    };
  }
}
