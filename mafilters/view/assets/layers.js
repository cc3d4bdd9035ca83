// Paints one layer on a canvas. `dots` and `feet` are pixel positions, or null at a missing value.

function radiusOf(layer, at) {
  if (layer.drag) return 4 * Math.sqrt(layer.sizes?.[at] ?? 1);
  return (layer.color === "grey" && !layer.hollow ? 2.6 : 3.5) * Math.sqrt(layer.sizes?.[at] ?? 1);
}

// The stretches of a layer that have no missing value, as lists of indices.
function stretches({ dots, feet }) {
  const found = [[]];
  dots.forEach((dot, at) => (dot && (!feet || feet[at]) ? found.at(-1).push(at) : found.push([])));
  return found.filter((stretch) => stretch.length);
}

function trace(ctx, corners) {
  ctx.beginPath();
  corners.forEach(([x, y]) => ctx.lineTo(x, y));
}

function paintCurve(ctx, layer) {
  ctx.lineWidth = layer.color === "grey" ? 1.2 : layer.dashed ? 1.8 : 2.2;
  ctx.setLineDash(layer.dashed ? [6, 4] : []);
  for (const stretch of stretches(layer)) {
    trace(ctx, stretch.map((at) => layer.dots[at]));
    ctx.stroke();
  }
  ctx.setLineDash([]);
  const [tail, tip] = layer.dots.slice(-2);
  if (layer.arrow && tail && tip) {
    const length = Math.min(11, Math.hypot(tip[0] - tail[0], tip[1] - tail[1]) + 3 * (layer.dots.length - 2));
    const angle = Math.atan2(tip[1] - tail[1], tip[0] - tail[0]);
    const barb = (turn) => [tip[0] - length * Math.cos(angle + turn), tip[1] - length * Math.sin(angle + turn)];
    trace(ctx, [tip, barb(0.4), barb(-0.4)]);
    ctx.fill();
  }
}

function paintBand(ctx, layer) {
  ctx.globalAlpha = 0.27;
  for (const stretch of stretches(layer)) {
    trace(ctx, [...stretch.map((at) => layer.dots[at]), ...stretch.map((at) => layer.feet[at]).reverse()]);
    ctx.fill();
  }
  ctx.globalAlpha = 1;
}

function paintDots(ctx, layer, palette) {
  ctx.lineWidth = 1.8;
  for (const at of stretches(layer).flat()) {
    const [x, y] = layer.dots[at], radius = radiusOf(layer, at);
    const disc = (size) => { ctx.beginPath(); ctx.arc(x, y, size, 0, 2 * Math.PI); };
    if (layer.kind === "stems") {
      trace(ctx, [layer.feet[at], [x, y]]);
      ctx.stroke();
    }
    if (layer.drag) { // a halo says that the dot can be held
      ctx.globalAlpha = 0.22;
      disc(radius + 4);
      ctx.fill();
      ctx.globalAlpha = 1;
    }
    disc(radius);
    ctx.fillStyle = layer.hollow ? palette.paper : palette[layer.color];
    ctx.fill();
    if (layer.hollow) ctx.stroke();
  }
}

function paintLayer(ctx, layer, palette) {
  const paint = { line: paintCurve, path: paintCurve, band: paintBand, points: paintDots, stems: paintDots }[layer.kind];
  ctx.strokeStyle = ctx.fillStyle = palette[layer.color];
  paint?.(ctx, layer, palette);
}
