// Cuts pasted text into cells. Each cell remembers where it was, so that a message can point to it.

// What the reader must mend. `cell` is where, if it is in one place.
class Problem extends Error {
  constructor(message, cell) {
    super(message);
    this.cell = cell;
  }
}

const LONGEST_QUOTE = 40;
const quote = (text) => `“${text.length > LONGEST_QUOTE ? `${text.slice(0, LONGEST_QUOTE)}…` : text}”`;
const capital = (text) => text[0].toUpperCase() + text.slice(1);
const counted = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const most = (items, test) => 2 * items.filter(test).length > items.length;
const filled = (cells) => cells.filter((cell) => cell.text);

// A comma may split columns, or be part of a number. It splits them if the lines are not numbers.
function separatorOf(text, markIsChosen) {
  const lines = text.split("\n").map((line) => line.trim()).filter(Boolean);
  if (text.includes("\t")) return "\t";
  if (most(lines, (line) => line.includes(";"))) return ";";
  const withComma = lines.filter((line) => line.includes(","));
  if (2 * withComma.length <= lines.length) return "\t";
  if (most(withComma, mayHideNumber)) return "\t";
  if (!most(withComma, isNumber)) return ",";
  if (!markIsChosen) refuseDoubtfulComma(lines);
  return "\t";
}

// Split at its comma, $1,250 would pass for the label $1 and the value 250. Left whole, it is refused.
function mayHideNumber(line) {
  const head = /^([^,"]*\d),\d/.exec(line)?.[1];
  if (!head || isDate(head)) return false;
  return !isNumber(head) || /^[^,]*,[^,]*[^\d,]$/.test(line); // a unit before the number, or after it
}

// Numbers may be two columns after all: 1,250 and 2,310 may be numbered rows, 202001,250 may start
// with a date, and so may anything under a heading such as a,b.
function refuseDoubtfulComma(lines) {
  const ENOUGH = 5; // fewer lines may count up by chance
  const numbers = lines.filter(isNumber), heads = numbers.map((line) => line.split(",")[0]);
  if (numbers.length < ENOUGH || !numbers.every((line) => line.includes(","))) return;
  const countsByOne = most(heads.slice(1), (head, at) => Math.abs(head - heads[at]) === 1);
  const dated = heads.every(isDate) && new Set(heads).size === heads.length;
  const twoHeadings = !isNumber(lines[0]) && /,\S/.test(lines[0]);
  if (!countsByOne && !dated && !twoHeadings) return;
  throw new Problem(`${quote(numbers[0])} may be one number, or two columns with a comma between them. `
    + "If it is one number, choose the decimal mark. If not, paste only the values.");
}

// Returns rows of { text, start, end }. A cell in quotation marks may hold separators and line breaks.
function split(text, separator) {
  const pattern = new RegExp(`(?: *"((?:[^"]|"")*)" *|([^${separator}\\n]*))(${separator}|\\n|$)`, "y");
  const rows = [[]];
  for (;;) {
    const { 0: whole, 1: quoted, 2: plain, 3: ending, index: start } = pattern.exec(text);
    const content = plain ?? quoted.replaceAll('""', '"');
    rows.at(-1).push({ text: content.trim(), start, end: start + whole.length - ending.length });
    if (!ending) return rows;
    if (ending === "\n") rows.push([]);
  }
}

// Returns { columns, kind }: the columns that hold anything, without the empty rows around them.
// A series that was pasted across is turned to run down, and `kind` is then "row".
function columnsOf(text, markIsChosen) {
  const rows = split(text, separatorOf(text, markIsChosen));
  const width = rows.reduce((widest, row) => Math.max(widest, row.length), 0);
  const used = rows.filter((row) => filled(row).length);
  const across = width > 2 && used.length <= 2 && filled(used.flat()).length > 2 * used.length;
  const cellAt = (row, column) => {
    const { end } = rows[row].at(-1);
    const place = across ? `column ${column + 1}` : `row ${row + 1}`;
    return { text: "", start: end, end, ...rows[row][column], place };
  };
  const downward = Array.from({ length: width }, (_, column) => rows.map((_, row) => cellAt(row, column)));
  const lines = across ? rows.map((_, row) => downward.map((column) => column[row])) : downward;
  const columns = lines.filter((line) => filled(line).length);
  if (!columns.length) throw new Problem("The cells are all empty. Paste a column of numbers.");
  const holds = columns[0].map((_, at) => columns.some((column) => column[at].text));
  return {
    columns: columns.map((column) => column.slice(holds.indexOf(true), holds.lastIndexOf(true) + 1)),
    kind: across ? "row" : "column",
  };
}
