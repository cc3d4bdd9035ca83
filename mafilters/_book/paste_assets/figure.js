// Packs the result for createPicture, in the form that view/browser.py gives to the site's other figures.

// The share of the horizontal range that is left free at each side.
const SIDE_MARGIN = 0.03;

// The whole series, then its end with the vintages. Returns [state, pool].
function figureOf(series, { trend, vintages, half }) {
  const pool = [], put = (value) => pool.push(value) - 1;
  const x = series.months?.map(dayNumber) ?? series.values.map((_, at) => at + 1);
  const unit = series.months && (series.period === 4 ? "Q" : "M");
  const layer = (look, values, from, to = values.length) =>
    [look, x.slice(from, to), values.slice(from, to)].map(put);

  function panel(title, from, behind) {
    const margin = SIDE_MARGIN * (x.at(-1) - x[from]), open = firstProvisional(trend, half);
    const frame = { title, unit, xLabel: unit ? "" : "Observation", xRange: [x[from] - margin, x.at(-1) + margin], level: null, height: 1 };
    const layers = [
      layer({ kind: "points", color: "grey", label: "observed" }, series.values, from),
      ...behind,
      layer({ kind: "line", color: "blue", label: "trend" }, trend, from, open),
      layer({ kind: "line", color: "red", dashed: true }, trend, open - 1),
      layer({ kind: "points", color: "red", hollow: true, label: "provisional" }, trend, open),
    ];
    return put([put(frame), put({ marks: [], spans: [] }), layers]);
  }

  // Before its last settled date, a vintage lies on the trend. Each ends in a dot, its newest estimate.
  const settled = (vintage) => firstProvisional(vintage, half) - 1;
  const earlier = vintages.slice(0, -1).flatMap((vintage) => [
    layer({ kind: "line", color: "grey" }, vintage, settled(vintage)),
    layer({ kind: "points", color: "ink", label: "first estimate" }, vintage, vintage.length - 1),
  ]);
  const panels = [panel("The whole series", 0, [])];
  if (earlier.length) panels.push(panel("The end, with earlier vintages as grey lines", Math.max(0, settled(vintages[0]) - 2), earlier));
  return [{ panels, rows: panels.map(() => 1), note: "", numbers: [] }, pool];
}
