// The result as tables, on the page and in a file. A table is a list of rows, with the headings first.

const SHOWN_DIGITS = 6, LEAST_ROWS = 12;
// Milliseconds for the browser to start saving a file, after which the page lets go of it.
const TIME_TO_SAVE = 60000;

function trendTable({ name, labels, values }, { trend, half }) {
  const provisional = (at) => (at >= firstProvisional(trend, half) ? "True" : "False");
  const rows = labels.map((label, at) => [name, label, values[at], trend[at], provisional(at)]);
  return [["series", "date", "observed", "trend", "provisional"], ...rows];
}

function vintageTable({ labels }, { vintages }) {
  const rows = labels.map((label, at) => [label, ...vintages.map((vintage) => vintage[at] ?? "")]);
  return [["date", ...vintages.map((vintage) => `up to ${labels[vintage.length - 1]}`)], ...rows];
}

const written = (value, mark) => String(value).replace(".", mark);

function csvCell(cell, mark) {
  if (typeof cell === "number") return written(cell, mark);
  // A spreadsheet would run text that starts like a formula; an apostrophe prevents it.
  const text = /^\s*[=+\-@]/.test(cell) ? `'${cell}` : cell;
  return /[",;\t\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text;
}

// With a decimal comma, fields are split by semicolons, as spreadsheets then expect.
function saveCsv(table, mark, fileName) {
  const lines = table.map((row) => `${row.map((cell) => csvCell(cell, mark)).join(mark === "," ? ";" : ",")}\n`);
  const text = lines.join("");
  const byteOrderMark = /[^\0-\x7f]/.test(text) ? "\ufeff" : ""; // without it, Excel garbles accents
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([byteOrderMark, text], { type: "text/csv" }));
  link.download = fileName;
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), TIME_TO_SAVE);
}

// Writes the last rows. `provisional(row, column)` says which estimates to mark.
function fillTable(table, [headings, ...rows], count, write, provisional) {
  table.replaceChildren();
  const head = element("tr", "", table.createTHead()), body = table.createTBody();
  for (const heading of headings) element("th", "", head, heading.replace(/^up to /, "up to\n")).scope = "col";
  for (let at = Math.max(0, rows.length - count); at < rows.length; at++) {
    const line = element("tr", "", body), [label, ...cells] = rows[at];
    element("th", "", line, label).scope = "row";
    cells.forEach((cell, column) => element("td", provisional(at, column) ? "maf-provisional" : "", line, write(cell)));
  }
}

function showTables(trendNode, vintageNode, series, fit, mark) {
  const { trend, vintages, half } = fit, count = Math.max(LEAST_ROWS, half + 1);
  const largest = trend.slice(-count).reduce((size, value) => Math.max(size, Math.abs(value)), 0) || 1;
  const decimals = clamp(SHOWN_DIGITS - 1 - Math.floor(Math.log10(largest)), 0, 20);
  const rounded = (cell) => (typeof cell === "number" ? written(cell.toFixed(decimals), mark) : cell);
  const open = (vintage, at) => at >= firstProvisional(vintage, half);

  const rows = series.labels.map((label, at) => [label, written(series.values[at], mark), trend[at], open(trend, at) ? "yes" : "no"]);
  fillTable(trendNode, [["date", "observed", "trend", "provisional"], ...rows], count, rounded, (at, column) => column > 0 && open(trend, at));
  fillTable(vintageNode, vintageTable(series, fit), count, rounded, (at, column) => open(vintages[column], at));
}
