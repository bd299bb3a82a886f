// The sensed obstacles of a run, as src/obstacles.rs writes them.

class Obstacles {
  constructor({ cell, corner, changes }) {
    Object.assign(this, { cell, corner, changes });
    /** The cells after the first `applied` changes, each as its lowest corner in metres. */
    this.present = new Map();
    this.applied = 0;
  }

  /** A change lists the cells that came or went, so making it a second time undoes it. */
  at(t) {
    const { changes } = this;
    while (changes[this.applied]?.[0] <= t + 1e-6) this.toggle(changes[this.applied++][1]);
    while (changes[this.applied - 1]?.[0] > t + 1e-6) this.toggle(changes[--this.applied][1]);
    return this.present.values();
  }

  toggle(steps) {
    const { present, corner, cell } = this;
    let [column, row] = [0, 0];
    for (let i = 0; i < steps.length; i += 2) {
      [column, row] = [column + steps[i], row + steps[i + 1]];
      const key = `${column} ${row}`;
      if (!present.delete(key)) present.set(key, [corner[0] + column * cell, corner[1] + row * cell]);
    }
  }
}
