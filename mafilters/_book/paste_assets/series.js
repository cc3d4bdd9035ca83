// Turns pasted text into one series, oldest first, with notes on whatever was assumed.

const PERIOD_NAMES = { 12: "monthly", 4: "quarterly" };

const mostlyDates = (column) => most(filled(column), (cell) => isDate(cell.text));
const mostlyNumbers = (column) => most(filled(column), (cell) => isNumber(cell.text));
// 202003 is a date. But 2020.3 and 3.2020 may be values.
const datesNotValues = (column) => mostlyDates(column) && (!mostlyNumbers(column)
  || filled(column).every((cell) => !isNumber(cell.text) || /^\d{4}\.?\d\d(\d\d)?$/.test(cell.text)));

// Returns [labels, values]. Without dates, the labels are null.
function rolesOf({ columns, kind }) {
  if (columns.length === 1) return [null, columns[0]];
  const [first, second] = columns;
  if (columns.length === 2) {
    if (datesNotValues(first) || !mostlyNumbers(first)) return [first, second];
    if (mostlyDates(second) && !mostlyNumbers(second)) return [second, first];
  }
  const numeric = columns.filter((column) => mostlyNumbers(column) && !datesNotValues(column));
  const fullest = first.map((_, at) => filled(columns.map((column) => column[at])));
  const crowded = fullest.filter((cells) => cells.length >= Math.min(columns.length, 3));
  const cells = crowded.find((row) => row.some((cell) => isNumber(cell.text))) ?? crowded[0] ?? filled(columns.at(-1)).slice(0, 1);
  const found = numeric.length > 1 ? `${numeric.length} ${kind}s of numbers` : `${columns.length} ${kind}s`;
  throw new Problem(`There are ${found}: ${cells[0].place} holds ${cells.slice(0, 4).map((cell) => quote(cell.text)).join(", ")}. `
    + `Paste one ${kind} of values, alone or after one ${kind} of dates such as 2020-03 or 2020Q1.`, cells.at(-1));
}

// A first value with a slip in it, such as 12O.5, must not pass for a heading.
function hasHeading(labels, cells) {
  if (labels && isDate(labels[0].text)) return false;
  const wordsOverDates = labels && /^\D+$/.test(labels[0].text) && mostlyDates(labels.slice(1));
  const words = /\p{L}/u.test(cells[0].text) && !/^[^\p{L}]?[\d.,]/u.test(cells[0].text);
  return Boolean(wordsOverDates || words);
}

function orderNote(labels, dates, period, newestFirst) {
  if (dates) {
    const order = dates.order ? `were read with the ${dates.order}, and ` : "";
    return `The dates ${order}have no gap.${newestFirst ? " The newest was first, so the series was turned round." : ""}`;
  }
  return `${labels ? "The labels were not understood as dates" : "There are no dates"}, so the order and any gaps were not checked. `
    + `The values are taken to be ${PERIOD_NAMES[period]}, with the ${newestFirst ? "newest" : "oldest"} first.`;
}

// `choices` holds the reader's { mark, period, newestFirst }. Dates overrule the last two.
function readSeries(text, choices) {
  const [allLabels, allCells] = rolesOf(columnsOf(text, Boolean(choices.mark)));
  const notes = [], headed = hasHeading(allLabels, allCells);
  const name = (headed && allCells[0].text) || "series";
  if (headed) notes.push(`${capital(allCells[0].place)} was taken as the heading, ${quote(allCells[0].text || allLabels[0].text)}.`);

  // As in the library, empty cells before the first value and after the last are no gap.
  const holds = allCells.map((cell, at) => Boolean(cell.text) && !(headed && at === 0));
  const span = [holds.indexOf(true), holds.lastIndexOf(true) + 1];
  if (span[0] < 0) throw new Problem("There are no numbers. Paste a column of values, with one on each line.");
  const cells = allCells.slice(...span), labels = allLabels?.slice(...span);
  const empty = allCells.length - cells.length - Number(headed);
  if (empty) notes.push(`Left out: ${counted(empty, "empty cell")} before the first value or after the last.`);

  const { values, mark } = readNumbers(cells, choices.mark);
  const marked = cells.some((cell) => /[.,]/.test(cell.text));
  if (marked) notes.push(`The decimal mark was read as a ${MARK_NAMES[mark]}.`);
  const dates = labels ? readDates(labels) : null;
  const { period, newestFirst } = dates ?? choices;
  const inTime = (items) => (newestFirst ? [...items].reverse() : items);
  return {
    name, period, notes,
    mark: marked ? mark : null,
    order: orderNote(labels, dates, period, newestFirst),
    cells: inTime(cells),
    values: inTime(values),
    months: dates && inTime(dates.months),
    labelled: Boolean(labels),
    labels: labels ? inTime(labels).map((cell) => cell.text) : values.map((_, at) => String(at + 1)),
  };
}
