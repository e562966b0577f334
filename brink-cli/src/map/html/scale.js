// From file offsets to pixels and back. The scale is linear, except that small parts are widened
// at the cost of large ones. All rows share it, so that children stay beneath their parents.

const MIN_PART_WIDTH = 18;
const MIN_CROWDED_WIDTH = 4;
const MAX_WIDENED_SHARE = 0.4;

function makeScale(view, width, widen) {
  const spare = width * MAX_WIDENED_SHARE;
  const offsets = widen ? boundaries(view, spare / MIN_CROWDED_WIDTH) : [view.start, view.end];
  const lengths = offsets.slice(1).map((offset, i) => offset - offsets[i]);
  const minWidth = Math.min(MIN_PART_WIDTH, spare / lengths.length);

  // Each widened span takes room from the rest, which may push the next one under the minimum.
  let [pixels, bytes] = [width, view.end - view.start];
  for (const length of [...lengths].sort((a, b) => a - b)) {
    if ((length * pixels) / bytes >= minWidth) break;
    pixels -= minWidth;
    bytes -= length;
  }
  const xs = [0];
  const widened = [];
  for (const length of lengths) {
    const [x, toScale] = [xs.at(-1), (length * pixels) / bytes];
    xs.push(x + Math.max(minWidth, toScale));
    if (toScale < minWidth) widened.push([x, x + minWidth]);
  }
  return {
    widened,
    x: (offset) => interpolate(offsets, xs, offset),
    offset: (x) => interpolate(xs, offsets, x),
  };
}

/** The edges of parts in view, outermost first, passing over sections with too many to widen. */
function boundaries(view, limit) {
  const edges = new Set([view.start, view.end]);
  const queue = [root];
  for (const section of queue) {
    const [first, last] = partsInView(section, view);
    if (last <= first || edges.size + last - first > limit) continue;
    for (const part of section.parts.slice(first, last)) {
      if (part.start > view.start) edges.add(part.start);
      queue.push(part);
    }
  }
  return [...edges].sort((a, b) => a - b);
}

function interpolate(from, to, value) {
  const next = firstWhere(from, (edge) => edge > value);
  if (next == 0) return to[0];
  if (next == from.length) return to.at(-1);
  const share = (value - from[next - 1]) / (from[next] - from[next - 1]);
  return to[next - 1] + share * (to[next] - to[next - 1]);
}
