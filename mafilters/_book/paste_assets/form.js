// The form: any change removes the old result, then reads the text and computes again.

function mountPaste(root, { methods, pool, example }) {
  const parts = [...root.querySelectorAll("[data-part]")];
  const ui = Object.fromEntries(parts.map((part) => [part.dataset.part, part]));
  const picture = createPicture(ui.figure);
  let result = null, problem = null;
  // What the reader has picked. Until then, the length and the written mark follow the data, and undated data are monthly.
  let picked = {};

  // Returns the sets of filters for the method, and lists their lengths.
  function offerLengths(period) {
    const offer = methods[ui.method.value].periods[period];
    if (!offer) throw new Problem(`The ${ui.method.value} method is not for ${PERIOD_NAMES[period]} data. Choose another method.`);
    const lengths = Object.keys(offer.sets);
    if (ui.length.dataset.offered !== lengths.join()) {
      ui.length.replaceChildren(...lengths.map((length) => new Option(`${length} terms`, length)));
      ui.length.dataset.offered = lengths.join();
    }
    ui.length.value = picked.period === period && picked.length in offer.sets ? picked.length : offer.usual;
    return offer.sets;
  }

  function describe(series) {
    const { values, labels, cells, period } = series;
    const end = (at) => `${written(values.at(at), ui.written.value)} (${series.labelled ? `${quote(labels.at(at))}, ` : ""}${cells.at(at).place})`;
    const span = series.months ? `, ${dateText(series.months[0], period)} to ${dateText(series.months.at(-1), period)}` : "";
    element("b", "", ui.understood, `${counted(values.length, `${PERIOD_NAMES[period]} value`)}${span}. `);
    ui.understood.append([`The first is ${end(0)}, and the last is ${end(-1)}.`, ...series.notes, ""].join(" "));
    element("span", series.months ? "" : "maf-caution", ui.understood, series.order);
  }

  function compute() {
    const choices = { mark: ui.mark.value, period: picked.frequency ?? 12, newestFirst: ui.order.value === "newest" };
    if (!ui.text.value.trim()) {
      offerLengths(Number(ui.period.value));
      return;
    }
    const series = readSeries(ui.text.value, choices);
    ui.period.value = series.period;
    ui.undated.hidden = Boolean(series.months);
    ui.written.value = picked.mark ?? series.mark ?? ".";
    describe(series);

    const sets = offerLengths(series.period), length = Number(ui.length.value);
    refuseShort(series.values.length, length, Object.keys(sets).map(Number));
    const fit = estimate(series, sets[length].map((place) => weightsOf(pool[place])), ui.log.checked);
    ui.heading.textContent = `Trend of ${series.name}: ${ui.method.value}, ${length} terms${ui.log.checked ? ", in logs" : ""}`;
    ui.provisional.textContent = `The last ${fit.half} estimates are provisional: new data will revise them.`;
    ui.tooShort.hidden = fit.vintages.length > 1;
    showTables(ui.trend, ui.vintages, series, fit, ui.written.value);
    ui.result.hidden = false;
    picture.show(...figureOf(series, fit));
    result = [series, fit];
  }

  function update() {
    result = problem = null;
    ui.understood.textContent = ui.message.textContent = "";
    ui.credit.textContent = ui.text.value === example.text ? example.credit : "";
    try {
      compute();
    } catch (error) {
      problem = error;
      ui.message.textContent = error instanceof Problem ? error.message : `This page failed (${error.message}). Try a newer browser.`;
      if (!(error instanceof Problem)) throw error;
    } finally {
      ui.result.hidden = !result;
      ui.find.hidden = !problem?.cell;
    }
  }

  // An answer about one series must not be applied to the next.
  function forgetAnswers() {
    ui.mark.value = "";
    ui.order.value = "oldest";
  }

  function fill(text) {
    ui.text.value = text;
    forgetAnswers();
    update();
  }

  function selectProblem() {
    const { start, end } = problem.cell, { value, clientHeight } = ui.text;
    const line = value.slice(0, start).split("\n").length;
    ui.text.focus();
    ui.text.setSelectionRange(start, end);
    ui.text.scrollTop = line * parseFloat(getComputedStyle(ui.text).lineHeight) - clientHeight / 2;
  }

  for (const [name, { summary }] of Object.entries(methods)) ui.method.add(new Option(`${name}: ${summary}`, name));
  root.addEventListener("input", ({ target, inputType }) => {
    if (target === ui.length) picked = { ...picked, length: target.value, period: Number(ui.period.value) };
    if (target === ui.period) picked = { ...picked, frequency: Number(target.value) };
    if (target === ui.written) picked = { ...picked, mark: target.value };
    if (target === ui.text && (inputType?.startsWith("insertFrom") || !target.value.trim())) forgetAnswers();
    update();
  });
  // The book's theme has shortcuts of its own.
  root.addEventListener("keydown", (event) => event.stopPropagation());
  ui.example.onclick = () => fill(example.text);
  ui.clear.onclick = () => fill("");
  ui.find.onclick = selectProblem;
  ui.saveTrend.onclick = () => saveCsv(trendTable(...result), ui.written.value, "trend.csv");
  ui.saveVintages.onclick = () => saveCsv(vintageTable(...result), ui.written.value, "vintages.csv");
  // Nobody can paste into the book's PDF, so it shows the example.
  fill(matchMedia("print").matches ? example.text : "");
}
