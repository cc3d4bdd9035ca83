// Writes each label beside what it names: where it covers least, and no other curve is near.

const CELL = 4, LINE_HEIGHT = 14;
const SIDES = { above: [0, -1], below: [0, 1], right: [1, 0], left: [-1, 0], centre: [0, 0] };
const AROUND = [[0, -1], [0, 1], [1, 0], [-1, 0], [1, -1], [-1, 1], [-1, -1], [1, 1]];
const GAPS = [6, 20, 38]; // beyond the first, a thin line joins the label to its curve
const ANCHORS = 12;
const BITS = Object.fromEntries(
  ["grey", "blue", "orange", "green", "red", "purple", "sky", "ink", "words"].map((name, k) => [name, 1 << k]));

// A coarse map of the plot: which colours touch each cell.
function createMap(area) {
  const across = Math.ceil(area.width / CELL), down = Math.ceil(area.height / CELL);
  const cells = new Uint16Array(across * down);
  function visit({ left, top, width, height }, action) {
    const first = Math.max(0, Math.floor((left - area.left) / CELL));
    const last = Math.min(across - 1, Math.floor((left + width - area.left) / CELL));
    const bottom = Math.min(down - 1, Math.floor((top + height - area.top) / CELL));
    for (let row = Math.max(0, Math.floor((top - area.top) / CELL)); row <= bottom; row++) {
      for (let column = first; column <= last; column++) action(row * across + column);
    }
  }
  return {
    fill: (box, bit) => visit(box, (at) => { cells[at] |= bit; }),
    cost(box, ignored = 0) {
      let total = 0;
      visit(box, (at) => {
        const found = cells[at] & ~ignored;
        if (found) total += found & BITS.words ? 6 : found === BITS.grey ? 0.7 : 1;
      });
      return total;
    },
  };
}

const square = ([x, y], radius) => ({ left: x - radius, top: y - radius, width: 2 * radius, height: 2 * radius });
const grown = (box, by) => ({ left: box.left - by, top: box.top - by, width: box.width + 2 * by, height: box.height + 2 * by });
const holds = (area, [x, y]) =>
  x >= area.left - 1 && x <= area.left + area.width + 1 && y >= area.top - 1 && y <= area.top + area.height + 1;

function between(from, to) {
  const steps = clamp(Math.ceil(Math.hypot(to[0] - from[0], to[1] - from[1]) / CELL), 1, 400);
  return Array.from({ length: steps + 1 }, (_, k) => [0, 1].map((c) => from[c] + (to[c] - from[c]) * k / steps));
}

// Puts a layer on the map, and returns the places that its label may point to.
function survey(map, layer) {
  const bit = BITS[layer.color], places = [];
  for (const stretch of stretches(layer)) {
    stretch.forEach((at, k) => {
      const dot = layer.dots[at];
      if (layer.kind === "points" || layer.kind === "stems") {
        map.fill(square(dot, radiusOf(layer, at)), bit);
        places.push(dot);
        if (layer.feet) between(layer.feet[at], dot).forEach((spot) => map.fill(square(spot, 0), bit));
      } else if (k) {
        const edge = layer.kind === "band" ? layer.feet : layer.dots;
        for (const spot of between(edge[at - 1], edge[at])) {
          map.fill(square(spot, 0), bit);
          places.push(spot);
        }
      }
    });
  }
  return places;
}

function beside([x, y], [right, down], gap, width) {
  const reach = right && down ? 0.7 * gap : gap;
  return { left: x + right * reach + (right - 1) * width / 2, top: y + down * reach + (down - 1) * LINE_HEIGHT / 2,
    width, height: LINE_HEIGHT };
}

// `chosen` remembers each label's last place, so that labels do not jump about during a drag.
function paintLabels(ctx, area, layers, { guides, level }, palette, chosen) {
  const map = createMap(area), named = new Map();
  const letters = (color) => palette.letters[color] ?? palette[color];
  const widthOf = (words) => ctx.measureText(words).width;
  const inside = (box) => ({ ...box, left: clamp(box.left, area.left + 2, area.left + area.width - box.width),
    top: clamp(box.top, area.top, area.top + area.height - box.height) });
  function write(words, box, color) {
    Object.assign(ctx, { fillStyle: color, strokeStyle: palette.paper, lineWidth: 3, globalAlpha: 0.75 });
    ctx.strokeText(words, box.left, box.top + LINE_HEIGHT / 2);
    ctx.globalAlpha = 1;
    ctx.fillText(words, box.left, box.top + LINE_HEIGHT / 2);
    map.fill(box, BITS.words);
  }
  Object.assign(ctx, { font: FONT, textAlign: "left", textBaseline: "middle" });

  for (const layer of layers) {
    if (layer.kind === "text") {
      for (const at of stretches(layer).flat().filter((k) => holds(area, layer.dots[k]))) {
        const box = beside(layer.dots[at], SIDES[layer.side], 6, widthOf(layer.words[at]));
        write(layer.words[at], inside(box), letters(layer.color));
      }
      continue;
    }
    const places = survey(map, layer).filter((spot) => holds(area, spot));
    if (!layer.label || !places.length) continue;
    named.set(layer.label, { layer, places: [...(named.get(layer.label)?.places ?? []), ...places] });
  }

  if (level !== null) map.fill({ ...area, top: level, height: 0 }, BITS.grey);
  for (const { x, label, sides } of guides.filter((guide) => guide.label && holds(area, [guide.x, area.top]))) {
    const heights = [0.5, 1.6].flatMap((rows) => [area.top + rows * LINE_HEIGHT, area.top + area.height - rows * LINE_HEIGHT]);
    const boxes = heights.flatMap((y) => sides.map((side) => beside([x, y], SIDES[side], 4, widthOf(label))));
    const best = indexOfLeast(boxes, (box, k) => map.cost(inside(box)) + Math.abs(inside(box).left - box.left) + k / 10);
    write(label, inside(boxes[best]), palette.text);
  }

  ctx.font = `600 ${FONT}`;
  // What has the fewest places to choose from goes first.
  for (const [label, { layer, places }] of [...named].sort((a, b) => a[1].places.length - b[1].places.length)) {
    const width = widthOf(label), own = BITS[layer.color], count = Math.min(ANCHORS, places.length);
    let best = { cost: Infinity };
    const radius = layer.kind === "points" ? Math.max(0, radiusOf(layer, 0) - 2) : 0;
    for (let k = 0; k < count; k++) {
      const anchor = places[Math.round(k * (places.length - 1) / Math.max(1, count - 1))];
      const crowding = map.cost(square(anchor, 7), own | BITS.words);
      for (const gap of GAPS) AROUND.forEach((side, turn) => {
        const wanted = beside(anchor, side, gap + radius, width), box = inside(wanted), key = `${k} ${gap} ${turn}`;
        const pushed = Math.abs(box.left - wanted.left) + 3 * Math.abs(box.top - wanted.top);
        let cost = 0.8 * crowding + 0.15 * pushed + 0.3 * gap + 0.1 * turn - 0.1 * k - (chosen.get(label) === key ? 5 : 0);
        // Reading the map is the slow part, so stop as soon as a place cannot win.
        if (cost < best.cost) cost += 4 * map.cost(box);
        if (cost < best.cost) cost += 0.5 * map.cost(grown(box, 7), own);
        if (cost < best.cost) best = { anchor, gap, box, key, cost };
      });
    }
    const { anchor, gap, box, key } = best;
    chosen.set(label, key);
    if (gap > GAPS[0]) {
      const nearest = [clamp(anchor[0], box.left - 2, box.left + width + 2), clamp(anchor[1], box.top, box.top + LINE_HEIGHT)];
      Object.assign(ctx, { strokeStyle: letters(layer.color), lineWidth: 0.7 });
      trace(ctx, [anchor, nearest]);
      ctx.stroke();
    }
    write(label, box, letters(layer.color));
  }
}
