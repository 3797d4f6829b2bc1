// Fills triangles with classes of colour, interpolating between the values at their corners.

/** @param {ImageData} image
 * @param {{ x: number[], y: number[], classes: number[] }} points in pixels, and fractional classes
 * @param {number[]} triangles three points for each @param {number[][]} colours of the classes */
export function fillTriangles({ data, width, height }, { x, y, classes }, triangles, colours) {
  for (let n = 0; n < triangles.length; n += 3) {
    const [a, b, c] = [triangles[n], triangles[n + 1], triangles[n + 2]];
    const area = (x[b] - x[a]) * (y[c] - y[a]) - (x[c] - x[a]) * (y[b] - y[a]);
    if (!area) continue;
    const [left, right] = span([x[a], x[b], x[c]], width);
    const [top, bottom] = span([y[a], y[b], y[c]], height);
    for (let row = top; row <= bottom; row++) {
      for (let column = left; column <= right; column++) {
        const dx = column + 0.5 - x[a];
        const dy = row + 0.5 - y[a];
        const ofB = (dx * (y[c] - y[a]) - (x[c] - x[a]) * dy) / area;
        const ofC = ((x[b] - x[a]) * dy - dx * (y[b] - y[a])) / area;
        if (ofB < -1e-9 || ofC < -1e-9 || ofB + ofC > 1 + 1e-9) continue;
        const value = classes[a] * (1 - ofB - ofC) + classes[b] * ofB + classes[c] * ofC;
        data.set(classColour(colours, value), 4 * (row * width + column));
      }
    }
  }
}

/** Values beyond the scale take its ends. @template T @param {T[]} colours @param {number} value */
export const classColour = (colours, value) =>
  colours[Math.min(Math.max(Math.floor(value), 0), colours.length - 1)];

/** The first and last pixel. @param {number[]} places @param {number} size */
const span = (places, size) => [
  Math.max(Math.floor(Math.min(...places)), 0),
  Math.min(Math.floor(Math.max(...places)), size - 1),
];
