// Multiplies a series by the weights that Python supplied, as FilterSet.apply does.

// Half a year of months: enough to see the estimates move, and few enough for a printed table.
const EARLIER_VINTAGES = 6;

// The weights come as the bytes of 64-bit floats, in base 64.
function weightsOf(text) {
  const bytes = new DataView(Uint8Array.from(atob(text), (letter) => letter.charCodeAt(0)).buffer);
  return Array.from({ length: bytes.byteLength / 8 }, (_, at) => bytes.getFloat64(8 * at, true));
}

// `filters[q]` knows q future values, and the last is symmetric. The start uses the end filters, mirrored.
function applyFilters(filters, values) {
  const half = filters.length - 1;
  return values.map((_, at) => {
    const mirrored = at < half;
    const future = mirrored ? at : Math.min(half, values.length - 1 - at);
    const weights = filters[future], past = weights.length - 1 - future, direction = mirrored ? -1 : 1;
    return weights.reduce((sum, weight, k) => sum + weight * values[at + direction * (k - past)], 0);
  });
}

function refuseShort(count, length, lengths) {
  if (count >= length) return;
  const fitting = lengths.filter((each) => each <= count).at(-1);
  throw new Problem(`A ${length}-term filter needs ${length} values, and this series has ${count}. `
    + `Paste a longer series${fitting ? `, or choose a length of ${fitting} or less` : ""}.`);
}

function logarithms({ values, cells }) {
  const cell = cells[values.findIndex((value) => value <= 0)];
  if (cell) {
    throw new Problem(`${capital(cell.place)} holds ${quote(cell.text)}, and logs need values above zero. `
      + "Turn off the logs, or correct the value.", cell);
  }
  return values.map(Math.log);
}

// Returns { trend, vintages, half }. The vintages run from the oldest, and the last is the trend itself.
function estimate(series, filters, log) {
  const values = log ? logarithms(series) : series.values, half = filters.length - 1;
  const vintages = [];
  for (let count = Math.max(2 * half + 1, values.length - EARLIER_VINTAGES); count <= values.length; count++) {
    const trend = applyFilters(filters, values.slice(0, count));
    vintages.push(log ? trend.map(Math.exp) : trend);
  }
  return { trend: vintages.at(-1), vintages, half };
}

// The row of the first estimate that a later observation will revise.
const firstProvisional = (trend, half) => trend.length - half;
