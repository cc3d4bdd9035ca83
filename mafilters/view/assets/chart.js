// One panel. uPlot lays out the axes, and the layers are painted on its canvas.

const TICK_STEPS = Array.from({ length: 32 }, (_, k) => [1, 2, 5].map((digit) => Number(`${digit}e${k - 16}`))).flat();
const TICK_MONTHS = [1, 2, 3, 4, 6, 12, 24, 60, 120, 240, 600, 1200];

// Every `step` months, in seconds, counted from a January. uPlot's own may fall inside a quarter.
function monthStarts(low, high, step) {
  const starts = [], start = (month) => Date.UTC(2000, month - 12 * 2000) / 1000;
  const first = Math.floor(12 * new Date(low * 1000).getUTCFullYear() / step) * step;
  for (let month = first; start(month) <= high; month += step) starts.push(start(month));
  return starts.filter((seconds) => seconds >= low);
}

function axesOf(frame, palette, wholeNumbers) {
  if (frame.diagram) return [{ show: false }, { show: false }];
  const axis = { stroke: palette.text, font: FONT, labelFont: FONT, labelSize: 16,
    grid: { stroke: palette.grid, width: 1 }, ticks: { show: false } };
  const x = { ...axis, label: frame.xLabel || undefined, size: 24, space: 36 };
  if (frame.ticks) {
    x.splits = () => frame.ticks.map((tick) => tick[0] * (frame.unit ? DAY : 1));
    x.values = () => frame.ticks.map((tick) => tick[1]);
  } else if (frame.unit) {
    x.space = 70;
    let months = null;
    if (frame.unit !== "D") x.splits = (plot, _axis, low, high) => {
      const fitting = plot.bbox.width / uPlot.pxRatio / x.space, needed = (high - low) / (30.4 * DAY) / fitting;
      months = TICK_MONTHS.find((step) => step >= needed && (frame.unit === "M" || step % 3 === 0)) ?? TICK_MONTHS.at(-1);
      return monthStarts(low, high, months);
    };
    x.values = (_, splits, _axis, _space, step) => splits.map((s) =>
      (months ? months >= 12 : step > 360 * DAY) ? new Date(s * 1000).getUTCFullYear()
        : positionText({ unit: months ? frame.unit : step < 27 * DAY ? "D" : "M" }, s / DAY));
  } else {
    x.values = (_, splits) => splits.map(number);
    x.incrs = TICK_STEPS.filter((step) => step >= 1 || !wholeNumbers);
  }
  // Room for five digits at least, so that panels above one another line up.
  const width = (_, texts) => 12 + 7 * Math.max(5, ...(texts || []).map((text) => text.replace(".", "").length));
  const y = { ...axis, label: frame.yLabel || undefined, size: width, space: 22, incrs: TICK_STEPS,
    values: (_, splits) => splits.map(number) };
  return [x, y];
}

// The axes ignore what the reader has dragged, so that they hold still.
function rangesOf(frame, layers, width, height) {
  let yRange = frame.yRange;
  if (!yRange) {
    const feet = (layer) => (layer.kind === "stems" && !layer.other ? [0] : []);
    const heights = [frame.level, ...layers.flatMap((layer) => [...layer.atRest, ...feet(layer)])].filter((y) => y !== null);
    const [low, high] = [Math.min, Math.max].map((pick) => heights.reduce((a, b) => pick(a, b), heights[0] ?? 0));
    const margin = 0.09 * (high - low || Math.abs(high) || 1);
    yRange = [low - margin, high + margin];
  }
  if (!frame.diagram) return [frame.xRange, yRange];
  const perPixel = Math.max((frame.xRange[1] - frame.xRange[0]) / width, (yRange[1] - yRange[0]) / height);
  const widened = ([low, high], pixels) => [-1, 1].map((side) => (low + high + side * perPixel * pixels) / 2);
  return [widened(frame.xRange, width), widened(yRange, height)];
}

// Paints what lies behind the layers, and returns where it lies, for the labels.
function paintGuides(ctx, area, { frame, guides }, pixel, palette) {
  const bottom = area.top + area.height, across = (x) => pixel(x, 0)[0];
  Object.assign(ctx, { strokeStyle: palette.grey, fillStyle: `${LIGHT.sky}2b`, lineWidth: 1 });
  const spans = guides.spans.map(([from, to, label]) => {
    const [left, right] = [from, to].map((x) => clamp(across(x), area.left, area.left + area.width));
    ctx.fillRect(left, area.top, right - left, area.height);
    return { x: (left + right) / 2, label, sides: ["centre"] };
  });
  const level = pixel(0, frame.level)?.[1] ?? null;
  if (level !== null) {
    trace(ctx, [[area.left, level], [area.left + area.width, level]]);
    ctx.stroke();
  }
  ctx.setLineDash([2, 3]);
  const marks = guides.marks.map(([position, label]) => {
    trace(ctx, [[across(position), area.top], [across(position), bottom]]);
    ctx.stroke();
    return { x: across(position), label, sides: ["right", "left"] };
  });
  ctx.setLineDash([]);
  return { guides: [...marks, ...spans], level };
}

// Shows the values at one position, under the pointer or by the arrow keys.
function createReadout(holder, shown) {
  const rule = element("div", "maf-rule", holder), box = element("div", "maf-readout", holder);
  box.setAttribute("aria-live", "polite");
  let at = -1;
  const read = () => shown().layers.filter((layer) => layer.kind !== "text" && layer.kind !== "path");
  const positions = () => [...new Set(read().flatMap((layer) => layer.x))].sort((a, b) => a - b);

  function show(index) {
    const { frame, scale } = shown(), layers = read(), x = frame.diagram || index < 0 ? undefined : positions()[index];
    at = x === undefined ? -1 : index;
    rule.hidden = at < 0;
    box.textContent = "";
    if (at < 0) return;
    const anyLabel = layers.some((layer) => layer.label);
    const values = layers.flatMap(({ kind, label, ...layer }) => {
      const k = layer.x.indexOf(x), heights = [layer.y[k], ...(kind === "band" ? [layer.other[k]] : [])];
      const named = label || !anyLabel || kind === "stems";
      return named && heights.every((y) => y != null) ? [`${label || "value"}: ${heights.map(number).join(" to ")}`] : [];
    });
    box.textContent = [positionText(frame, x), ...values].join("\n");
    rule.style.left = `${scale.pixel(x, 0)[0]}px`;
    box.classList.toggle("maf-left", scale.pixel(x, 0)[0] > holder.clientWidth / 2);
  }

  rule.hidden = true;
  holder.onpointermove = holder.onpointerdown = (event) => {
    const { scale } = shown(), left = event.clientX - holder.getBoundingClientRect().left;
    show(indexOfLeast(positions(), (x) => Math.abs(scale.pixel(x, 0)[0] - left)));
  };
  holder.onpointerleave = (event) => event.pointerType === "mouse" && show(-1);
  holder.onblur = holder.onpointercancel = () => show(-1);
  holder.onkeydown = (event) => {
    const step = ARROWS[event.key]?.[0];
    if (!step) return;
    event.preventDefault();
    event.stopPropagation();
    show(clamp(at + step, 0, positions().length - 1));
  };
  return () => show(-1);
}

// Returns { box, draw(panel, width, height, palette), close() }.
function createChart(parent, hand) {
  const box = element("div", "maf-panel", parent), title = element("div", "maf-title", box);
  const holder = element("div", "maf-plot", box), labelPlaces = new Map();
  holder.tabIndex = 0;
  holder.setAttribute("role", "group");
  let plot = null, built = "", shown = null;
  const clearReadout = createReadout(holder, () => shown), placeHandles = createHandles(holder, hand);

  function paint({ ctx, bbox }) {
    const { frame, layers, palette, xRange, yRange } = shown, ratio = uPlot.pxRatio;
    const area = Object.fromEntries(Object.entries(bbox).map(([side, size]) => [side, size / ratio]));
    const share = (value, [low, high]) => (value - low) / (high - low);
    const pixel = (x, y) => (y === null ? null
      : [area.left + area.width * share(x, xRange), area.top + area.height * (1 - share(y, yRange))]);
    const height = (top) => yRange[1] - (yRange[1] - yRange[0]) * (top - area.top) / area.height;
    shown.scale = { pixel, height, yRange };
    for (const layer of layers) {
      layer.dots = layer.x.map((x, at) => pixel(x, layer.y[at]));
      if (layer.other || layer.kind === "stems") layer.feet = layer.x.map((x, at) => pixel(x, layer.other ? layer.other[at] : 0));
    }
    ctx.save();
    ctx.scale(ratio, ratio);
    ctx.lineJoin = "round";
    ctx.beginPath();
    ctx.rect(area.left - 3, area.top - 3, area.width + 6, area.height + 6);
    ctx.clip();
    const guides = paintGuides(ctx, area, shown, pixel, palette);
    layers.forEach((layer) => paintLayer(ctx, layer, palette));
    paintLabels(ctx, area, layers, guides, palette, labelPlaces);
    ctx.restore();
    placeHandles(layers, frame, shown.scale);
  }

  function draw(panel, width, height, palette) {
    const { frame, layers } = panel, [xRange, yRange] = rangesOf(frame, layers, width, height);
    shown = { ...panel, palette, xRange, yRange, scale: shown?.scale };
    title.textContent = frame.title;
    const names = [...new Set(layers.map((layer) => layer.label).filter(Boolean))].join(", ");
    holder.ariaLabel = `Chart: ${[frame.title || frame.yLabel, names].filter(Boolean).join("; ")}. The arrow keys read its values.`;
    clearReadout();
    const corners = [xRange.map((x) => x * (frame.unit ? DAY : 1)), yRange];
    const wholeNumbers = layers.every((layer) => layer.x.every(Number.isInteger)) && xRange[1] - xRange[0] > 2;
    const wanted = JSON.stringify([width, height, palette.ink, wholeNumbers,
      frame.xLabel, frame.yLabel, frame.ticks, frame.unit, frame.diagram]);
    if (wanted === built) return plot.setData(corners);
    built = wanted;
    plot?.destroy();
    const asGiven = (_, low, high) => [low, high];
    plot = new uPlot({
      width, height, padding: frame.diagram ? [0, 0, 0, 0] : [8, 28, 0, 0],
      legend: { show: false }, cursor: { show: false },
      series: [{}, { paths: () => null, points: { show: false } }],
      tzDate: (seconds) => {
        const utc = new Date(seconds * 1000);
        return new Date(utc.getTime() + utc.getTimezoneOffset() * 60000);
      },
      scales: { x: { time: Boolean(frame.unit), range: asGiven }, y: { range: asGiven } },
      axes: axesOf(frame, palette, wholeNumbers),
      hooks: { draw: [paint] },
    }, corners, (made, start) => { holder.prepend(made.root); start(); });
  }
  return { box, draw, close() { plot?.destroy(); box.remove(); } };
}
