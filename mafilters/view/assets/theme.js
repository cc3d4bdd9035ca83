// Colours, and numbers and dates as text. The site and JupyterLab share every script but the last.

const LIGHT = { blue: "#0072b2", orange: "#e69f00", green: "#009e73", red: "#d55e00",
  purple: "#cc79a7", sky: "#56b4e9", grey: "#8c8c8c", ink: "#222222",
  grid: "#ebebeb", text: "#444444", paper: "#ffffff",
  // The lighter colours are too faint for small letters.
  letters: { orange: "#9a6700", green: "#007a58", red: "#b84f00", purple: "#a34a7c", sky: "#1f78ab", grey: "#666666" } };
const DARK = { ...LIGHT, blue: "#4a9fe0", green: "#25c296", red: "#f57c38", sky: "#a8dcfa",
  grey: "#9a9a9a", ink: "#f2f2f2", grid: "#353a40", text: "#d0d4d9", paper: "#14181e",
  letters: { grey: "#b5b5b5" } };
const MONTHS = ["Jan", "Feb", "Mar", "Apr", "May", "Jun", "Jul", "Aug", "Sep", "Oct", "Nov", "Dec"];
const DAY = 86400;
const FONT = "12px system-ui, sans-serif";

function element(tag, className, parent, text) {
  const node = parent.appendChild(document.createElement(tag));
  node.className = className;
  if (text) node.textContent = text;
  return node;
}

// Light text means a dark page, whichever program themes it.
function paletteOf(node) {
  const [r, g, b] = (getComputedStyle(node).color.match(/[\d.]+/g) || [0, 0, 0]).map(Number);
  return r + g + b > 384 ? DARK : LIGHT;
}

function number(value) {
  return String(Number(value.toPrecision(6)));
}

// Dates are days since 1970.
function positionText(frame, x) {
  if (frame.cycles) return x > 0 ? `cycle of ${Number((2 * Math.PI / x).toPrecision(3))}` : "no cycle";
  if (!frame.unit) return frame.ticks?.find((tick) => tick[0] === x)?.[1] ?? number(x);
  const date = new Date(x * DAY * 1000), year = date.getUTCFullYear(), month = date.getUTCMonth();
  if (frame.unit === "M") return `${MONTHS[month]} ${year}`;
  return frame.unit === "Q" ? `${year} Q${Math.floor(month / 3) + 1}` : date.toISOString().slice(0, 10);
}

const clamp = (value, low, high) => Math.max(low, Math.min(high, value));

function indexOfLeast(items, cost) {
  const costs = items.map(cost);
  return costs.indexOf(Math.min(...costs));
}
