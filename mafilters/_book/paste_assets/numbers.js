// Reads a column of numbers. The whole column has one decimal mark.

const MARK_NAMES = { ".": "point", ",": "comma" };
const OTHER_MARK = { ".": ",", ",": "." };

// Thousands come in threes, with one separator throughout: the other mark, a space or an apostrophe.
function numberPattern(mark) {
  const grouped = `[1-9]\\d{0,2}(?<gap>[${OTHER_MARK[mark]} '’])\\d{3}(?:\\k<gap>\\d{3})*`;
  return new RegExp(`^(?<sign>[+-]?)(?=[${mark}]?\\d)(?<whole>${grouped}|\\d*)(?:[${mark}](?<part>\\d+))?(?<power>e[+-]?\\d+)?$`, "i");
}
const NUMBER_PATTERNS = { ".": numberPattern("."), ",": numberPattern(",") };

// Returns null if the text is no number with this decimal mark.
function numberOf(text, mark) {
  const plain = text.replace(/\s/g, " ").replace(/[\u2212\u2013]/g, "-");
  const found = NUMBER_PATTERNS[mark].exec(plain);
  if (!found) return null;
  const { sign, whole, part = "0", power = "" } = found.groups;
  const value = Number(`${sign}${whole.replace(/\D/g, "")}.${part}${power}`);
  return Number.isFinite(value) ? value : null;
}

const isNumber = (text) => numberOf(text, ".") !== null || numberOf(text, ",") !== null;
const needsMark = (cell, mark) => numberOf(cell.text, OTHER_MARK[mark]) === null;

// Infers the decimal mark, or asks: a wrong guess at 1,234 would be wrong a thousand times over.
function markOf(cells) {
  const [points, commas] = [".", ","].map((mark) => cells.filter((cell) => needsMark(cell, mark)));
  const [mark, proofs] = commas.length > points.length ? [",", commas] : [".", points];
  const twoWays = cells.filter((cell) => /[.,]/.test(cell.text) && !needsMark(cell, ".") && !needsMark(cell, ","));
  // 1,5 settles what a comma means, but not that the point in 1.234 separates thousands. 1.234,5 does.
  const doubtful = twoWays.find(({ text }) => (text.includes(mark) ? !proofs.length
    : !proofs.some((proof) => proof.text.includes(OTHER_MARK[mark]))));
  if (!doubtful) return mark;
  const [small, large] = [".", ","].map((each) => numberOf(doubtful.text, each)).sort((a, b) => Math.abs(a) - Math.abs(b));
  throw new Problem(`${capital(doubtful.place)} holds ${quote(doubtful.text)}, which may mean ${large}, `
    + `or about ${Math.round(small)}. Choose the decimal mark.`, doubtful);
}

// Returns { values, mark }. `chosen` is the reader's decimal mark, or empty.
function readNumbers(cells, chosen) {
  for (const cell of cells) {
    if (!cell.text) {
      throw new Problem(`${capital(cell.place)} has no value. This page cannot smooth across a gap. `
        + "Fill it in, or paste only the data on one side of it.", cell);
    }
    if (!isNumber(cell.text)) {
      throw new Problem(`${capital(cell.place)} holds ${quote(cell.text)}, which is not a number. `
        + "Put a number there, with no unit or footnote, or leave out a line that is not data."
        + (/\S +[\d-]|\p{L}\d*,\d/u.test(cell.text) ? " If these are two columns, put a tab or a semicolon between them." : ""), cell);
    }
  }
  const mark = chosen || markOf(cells);
  const odd = cells.find((cell) => numberOf(cell.text, mark) === null);
  if (odd) {
    throw new Problem(`${capital(odd.place)} holds ${quote(odd.text)}, which is not a number with a decimal ${MARK_NAMES[mark]}. `
      + (chosen ? "Correct it, or choose the other decimal mark." : "Write every value with the same decimal mark."), odd);
  }
  return { values: cells.map((cell) => numberOf(cell.text, mark)), mark };
}
