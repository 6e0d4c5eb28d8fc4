// One run's motion, as keyframes for each unit.

/** The inverse of packed() in replay.py. */
async function unpack(text) {
  const deflated = Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0));
  const stream = new Blob([deflated]).stream().pipeThrough(new DecompressionStream("deflate"));
  const planes = new Uint8Array(await new Response(stream).arrayBuffer());
  const count = planes.length / 4;
  const values = new Int32Array(count);
  for (let i = 0, value = 0; i < count; i++) {
    const zigzag = planes[i] | (planes[count + i] << 8) | (planes[2 * count + i] << 16) | (planes[3 * count + i] << 24);
    values[i] = value += (zigzag >>> 1) ^ -(zigzag & 1);
  }
  return values;
}

class Tracks {
  static async of(run, { stepsACell, maps }) {
    const tracks = Object.assign(new Tracks(), run);
    await Promise.all(Object.entries({ ...run.packed, weights: maps[run.map] })
      .map(async ([name, text]) => (tracks[name] = await unpack(text))));
    for (const name of ["x", "y", "slotX", "slotY", "radii", "losses"]) {
      tracks[name] = Float32Array.from(tracks[name], (steps) => steps / stepsACell);
    }
    tracks.size = tracks.counts.length;
    tracks.starts = new Int32Array(tracks.size + 1);
    tracks.counts.forEach((count, unit) => (tracks.starts[unit + 1] = tracks.starts[unit] + count));
    return tracks;
  }

  exists(unit, tick) {
    return this.counts[unit] > 0 && this.ticks[this.starts[unit]] <= tick && tick <= this.ticks[this.starts[unit + 1] - 1];
  }

  isGone(unit, tick) {
    return this.counts[unit] > 0 && tick > this.ticks[this.starts[unit + 1] - 1];
  }

  /** Sets `point` to where the unit is, or was last. Returns its latest keyframe by then. */
  locate(unit, tick, point) {
    const last = this.starts[unit + 1] - 1;
    let key = this.starts[unit];
    for (let high = last; key < high; ) {
      const middle = (key + high + 1) >> 1;
      if (this.ticks[middle] <= tick) key = middle;
      else high = middle - 1;
    }
    const next = Math.min(key + 1, last);
    const share = next > key ? Math.max(0, tick - this.ticks[key]) / (this.ticks[next] - this.ticks[key]) : 0;
    point.x = this.x[key] + share * (this.x[next] - this.x[key]);
    point.y = this.y[key] + share * (this.y[next] - this.y[key]);
    return key;
  }

  /** How many terrain changes are in force. They are stored as all ticks, then all x, all y and all weights. */
  changesBy(tick) {
    let count = 0;
    while (count < this.changes.length / 4 && this.changes[count] < tick) count++;
    return count;
  }

  weightsAfter(changeCount) {
    const weights = this.weights.slice();
    const total = this.changes.length / 4;
    for (let i = 0; i < changeCount; i++) {
      weights[this.changes[2 * total + i] * this.width + this.changes[total + i]] = this.changes[3 * total + i];
    }
    return weights;
  }
}
