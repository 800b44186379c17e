// Figures as a mate would say them. Unknown is "?", and never 0.

const KNOT_M_S = 1852 / 3600;
const GAP = "\u202f";

export const known = (value) => value !== null && value !== undefined;

export function figure(value, decimals = 0) {
  if (!known(value)) return "?";
  const [whole, part] = Math.abs(value).toFixed(decimals).split(".");
  const sign = value < 0 && Number(value.toFixed(decimals)) !== 0 ? "−" : "";
  // A gap between thousands, since a comma means a decimal to half of any crew.
  return sign + whole.replace(/\B(?=(\d{3})+$)/g, GAP) + (part ? `.${part}` : "");
}

export const signed = (value, decimals) => (value > 0 ? "+" : "") + figure(value, decimals);

export const knots = (speed_m_s) => (known(speed_m_s) ? speed_m_s / KNOT_M_S : null);

export function bearing(degrees) {
  if (!known(degrees)) return "?";
  return `${String(((Math.round(degrees) % 360) + 360) % 360).padStart(3, "0")}°`;
}

export function duration(seconds) {
  if (!known(seconds)) return "?";
  const minutes = Math.round(seconds / 60);
  if (seconds < 90) return `${Math.round(seconds)} s`;
  if (minutes < 90) return `${minutes} min`;
  if (minutes >= 48 * 60) return `${Math.round(minutes / 1440)} days`;
  return `${Math.floor(minutes / 60)} h ${String(minutes % 60).padStart(2, "0")} min`;
}

/** A size and the word for its sign, such as ["1.20", "m by the stern"]. */
function sided(value, decimals, unit, negative, positive) {
  const size = figure(known(value) ? Math.abs(value) : null, decimals);
  if (!known(value) || Number(size) === 0) return [size, unit];
  return [size, `${unit} ${value < 0 ? negative : positive}`.trim()];
}

export const trim = (trim_m) => sided(trim_m, 2, "m", "by stern", "by head");
export const across = (metres) => sided(metres, 0, "m", "port", "stbd");

export function angle(degrees, decimals = 1) {
  const [size, side] = sided(degrees, decimals, "", "port", "stbd");
  return [known(degrees) ? `${size}°` : size, side];
}

/** In UTC. `shipTime` gives the ship's own. */
export const timeOfDay = (stamp) => new Date(stamp).toISOString().slice(11, 19);
export const capital = (text) => text.charAt(0).toUpperCase() + text.slice(1);
export const sentence = (text) => capital(text) + (/[.?!)]$/.test(text) ? "" : ".");

/** The sum, or null if any one is unknown. */
export const total = (values) => (values.every(known) ? values.reduce((a, b) => a + b, 0) : null);
