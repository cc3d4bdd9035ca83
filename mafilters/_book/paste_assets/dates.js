// Reads labels as dates, to check their order and find gaps. A date is a count of months since the year 0.

const LANGUAGES = ["en", "fr", "de", "es", "pt", "it", "nl", "sv", "da", "nb", "ro", "id"];
// The ways to read 01/02/03: where the day, the month and the year stand.
const ORDERS = [
  { name: "day first", day: 0, month: 1, year: 2 },
  { name: "month first", day: 1, month: 0, year: 2 },
  { name: "year first", day: 2, month: 1, year: 0 },
];
// A year of two digits is taken to be at most this far in the future.
const YEARS_AHEAD = 10;

const bare = (text) => text.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase();

// Every start of a month's name, from three letters on. One that fits two months, as "jui" does, is NaN.
function monthNames() {
  const names = new Map([["mrz", 3], ["mrt", 3]]);
  for (const language of LANGUAGES) {
    const format = new Intl.DateTimeFormat(language, { month: "long", timeZone: "UTC" });
    for (let month = 1; month <= 12; month++) {
      const name = bare(format.format(Date.UTC(2000, month - 1)));
      for (let size = 3; size <= name.length; size++) {
        const start = name.slice(0, size);
        names.set(start, (names.get(start) ?? month) === month ? month : NaN);
      }
    }
  }
  return names;
}
const MONTH_NAMES = monthNames();

// Each form is a label with single spaces between its words and numbers. Q, T and K stand for a quarter.
const DATE_FORMS = [
  /^(?<year>\d{4}) (?:m )?(?<month>\d\d?)$/,
  /^(?<year>\d{4})(?<month>\d\d)(?<day>\d\d)?$/,
  /^(?<year>\d{4}) (?<month>\d\d?) (?<day>\d\d?)$/,
  /^(?:m )?(?<month>\d\d?) (?<year>\d{4})$/,
  /^(?<year>\d{4}|\d\d) [qtk] (?<quarter>[1-4])$/,
  /^(?<year>\d{4}) (?<quarter>[1-4]) [qtk]$/,
  /^[qtk] (?<quarter>[1-4]) (?<year>\d{4}|\d\d)$/,
  /^(?<quarter>[1-4]) [qtk] (?<year>\d{4}|\d\d)$/,
  /^(?:(?<day>\d\d?) )?(?<name>[a-z]{3,}) (?<year>\d{4}|\d\d)$/,
  /^(?<name>[a-z]{3,}) (?<day>\d\d?) (?<year>\d{4})$/,
  /^(?<year>\d{4}|\d\d) (?<name>[a-z]{3,})$/,
];
const THREE_NUMBERS = /^\d\d? \d\d? (\d{4}|\d\d)$/;

function fullYear(digits) {
  const latest = new Date().getFullYear() + YEARS_AHEAD;
  return digits.length > 2 ? Number(digits) : latest - (latest - digits) % 100;
}

// Returns { months, ordered }, or null. `ordered` says that the date depends on `order`.
function dateOf(text, order) {
  if (/^\d+[-/.]\d+ \d+$/.test(text)) return null; // 2020-03 10 is a date and a value, not a day
  const withoutTime = bare(text).replace(/[t ]\d\d?:\d\d(:\d\d)?( [ap]m)?$/, "");
  const words = (withoutTime.match(/\p{L}+|\d+/gu) ?? []).filter((word) => word !== "de");
  const form = words.join(" "), ordered = THREE_NUMBERS.test(form);
  const parts = ordered ? { day: words[order.day], month: words[order.month], year: words[order.year] }
    : DATE_FORMS.map((pattern) => pattern.exec(form)).find(Boolean)?.groups;
  if (!parts) return null;
  const month = parts.quarter ? 3 * parts.quarter - 2 : Number(parts.month ?? MONTH_NAMES.get(parts.name));
  const year = fullYear(parts.year), day = Number(parts.day ?? 1);
  const possible = month >= 1 && month <= 12 && day >= 1 && day <= 31 && year >= 1600 && year < 2200;
  return possible ? { months: 12 * year + month - 1, ordered } : null;
}

const isDate = (text) => ORDERS.some((order) => dateOf(text, order));
const stepsOf = (months) => months.slice(1).map((month, at) => month - months[at]);
const dayNumber = (months) => Date.UTC(Math.floor(months / 12), months % 12) / 1000 / DAY;
const dateText = (months, period) => positionText({ unit: period === 4 ? "Q" : "M" }, dayNumber(months));

function commonest(items) {
  const counts = new Map();
  for (const item of items) counts.set(item, (counts.get(item) ?? 0) + 1);
  return [...counts].reduce((best, entry) => (entry[1] > best[1] ? entry : best))[0];
}

// Day first or month first? Take the order with the fewest impossible dates, and then the fewest odd steps.
function bestReading(cells) {
  const readings = ORDERS.map((order) => ({ order, dates: cells.map((cell) => dateOf(cell.text, order)) }));
  return readings[indexOfLeast(readings, ({ dates }) => {
    const steps = stepsOf(dates.map((date) => date?.months));
    return cells.length * dates.filter((date) => !date).length + steps.filter((step) => ![1, 3].includes(Math.abs(step))).length;
  })];
}

const shown = (cell) => `${cell.place} (${quote(cell.text)})`;

function refuseRepeats(cells, months) {
  const seen = new Map();
  cells.forEach((cell, at) => {
    if (seen.has(months[at])) {
      throw new Problem(`${capital(shown(cell))} repeats the month or quarter of ${shown(seen.get(months[at]))}. `
        + "Correct the date, or keep one of the two. This page takes one value for each month or quarter.", cell);
    }
    seen.set(months[at], cell);
  });
}

// Returns the months from each date to the next: 1 or 3, and negative if the newest is first.
function regularStep(cells, months) {
  const steps = stepsOf(months), step = commonest(steps), size = Math.abs(step);
  const pair = (at) => `${capital(shown(cells[at + 1]))} follows ${shown(cells[at])}`;
  const backward = steps.findIndex((each) => each * step < 0);
  if (backward >= 0) {
    throw new Problem(`${pair(backward)}, so the dates are out of order. Correct the date, or sort by date.`, cells[backward + 1]);
  }
  if (size !== 1 && size !== 3) {
    const at = steps.indexOf(step);
    throw new Problem(`${pair(at)}, and they are ${size} months apart. Paste monthly or quarterly data.`, cells[at + 1]);
  }
  const uneven = steps.findIndex((each) => each !== step);
  if (uneven < 0) return step;
  const fault = steps[uneven] % step ? "but the other dates are a quarter apart. Correct the date."
    : `so ${dateText(months[uneven] + step, 12 / size)} is absent. This page cannot smooth across a gap. `
      + "Add what is absent, or paste only the data on one side of it.";
  throw new Problem(`${pair(uneven)}, ${fault}`, cells[uneven + 1]);
}

// Returns { months, period, newestFirst, order }, or null if the labels are not understood as dates.
function readDates(cells) {
  if (cells.length < 2 || !most(cells, (cell) => isDate(cell.text))) return null;
  const { order, dates } = bestReading(cells), odd = cells[dates.indexOf(null)];
  if (odd) {
    const fault = odd.text ? `holds ${quote(odd.text)}, which is not a date like the others` : "has no date";
    throw new Problem(`${capital(odd.place)} ${fault}. Write its date as theirs are, or leave out a line that is not data.`, odd);
  }
  const months = dates.map((date) => date.months);
  refuseRepeats(cells, months);
  const step = regularStep(cells, months);
  return { months, period: 12 / Math.abs(step), newestFirst: step < 0, order: dates[0].ordered ? order.name : null };
}
