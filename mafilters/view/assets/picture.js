// A state that Python packed: its read-out and its panels, moved by whatever the reader has dragged.

const NARROW = 560, GUTTER = 12;

// A height that follows the observations is its value at rest, plus weights times their changes.
function heightsOf(entry, pool, changes) {
  if (Array.isArray(entry)) return entry;
  return pool[entry.rest].map((rest, at) => {
    const [first, weights] = pool[entry.rows][at];
    return rest === null ? null : pool[weights].reduce((sum, weight, k) => sum + weight * (changes[first + k] ?? 0), rest);
  });
}

function unpack([frame, guides, layers], pool, changes) {
  return {
    frame: pool[frame],
    guides: pool[guides],
    layers: layers.map((places) => {
      const [look, x, ...entries] = places.map((at) => pool[at]);
      const [y, other] = entries.map((entry) => heightsOf(entry, pool, changes));
      return { ...look, x, y, other, rows: pool[entries[0].rows], atRest: entries.flatMap((entry) => pool[entry.rest] ?? entry) };
    }),
  };
}

function writeNote(note, state, pool, changes) {
  note.textContent = state.note;
  for (const [label, decimals, at] of state.numbers) {
    const [value] = heightsOf(pool[at], pool, changes), entry = element("span", "maf-number", note, `${label}: `);
    element("b", "", entry, value === null ? "none" : value.toFixed(decimals).replace(/^-(?=[0.]*$)/, ""));
  }
}

// Returns { show(state, pool), reserve(states), close() }. It redraws when its width or the theme changes.
function createPicture(root) {
  const note = element("div", "maf-note", root), grid = element("div", "maf-panels", root);
  const help = element("div", "maf-help", root), advice = element("span", "", help);
  const reset = element("button", "maf-button maf-reset", help, "Reset");
  note.setAttribute("aria-live", "polite");
  const charts = [];
  let current = null, drawn = {}, changes = [], longest = null;
  const hand = {
    pick: null,
    place: null,
    pull(observation, by) { changes[observation] = (changes[observation] ?? 0) + by; draw(); },
    choose(place) { if (place !== hand.place) { hand.place = place; draw(); } },
  };
  reset.onclick = () => { changes = []; hand.place = hand.pick?.start; draw(); };

  // The note never shrinks, so the panels do not jump as its words change.
  function hold() { note.style.minHeight = `${note.offsetHeight}px`; }

  function draw() {
    const width = grid.clientWidth, palette = paletteOf(root);
    if (!current || !width) return;
    const [whole, pool] = current, state = hand.pick ? whole.states[hand.place] : whole;
    if (width !== drawn.width) {
      note.style.minHeight = "";
      if (longest) { writeNote(note, longest, pool, changes); hold(); }
    }
    drawn = { width, palette };
    writeNote(note, state, pool, changes);
    hold();
    while (charts.length < state.panels.length) charts.push(createChart(grid, hand));
    charts.splice(state.panels.length).forEach((chart) => chart.close());
    const neighbours = state.rows.flatMap((count) => Array(count).fill(width < NARROW ? 1 : count));
    state.panels.forEach((at, k) => {
      const panel = unpack(pool[at], pool, changes), count = neighbours[k];
      const share = Math.floor((width - GUTTER * (count - 1) - 1) / count);
      const usual = width < NARROW ? 215 : count === 1 ? 280 : 230;
      charts[k].box.style.width = `${share}px`;
      charts[k].draw(panel, share, Math.round(usual * panel.frame.height), palette);
    });
  }

  const refresh = () => requestAnimationFrame(() => {
    if (grid.clientWidth !== drawn.width || paletteOf(root) !== drawn.palette) draw();
  });
  const sizes = new ResizeObserver(refresh), themes = new MutationObserver(refresh);
  sizes.observe(grid);
  for (const node of [document.documentElement, document.body]) themes.observe(node, { attributes: true });
  return {
    show(state, pool) {
      current = [state, pool];
      hand.pick = state.pick;
      hand.place ??= state.pick?.start;
      help.hidden = !state.pick && !state.observations;
      advice.textContent = state.pick ? "Drag the ringed dot, or select it and use the arrow keys."
        : "Drag a ringed dot up or down, or select one and use the arrow keys.";
      draw();
    },
    reserve(states) {
      const all = states.flatMap((state) => state.states ?? [state]);
      longest = all.reduce((a, b) => (b.note.length > a.note.length ? b : a));
    },
    close() { sizes.disconnect(); themes.disconnect(); charts.forEach((chart) => chart.close()); },
  };
}
