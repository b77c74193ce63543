// When the units are switched, what is typed must go on meaning the same.

const PLAIN_NUMBER = /^[-+]?(\d+\.?\d*|\.\d+)$/;

/** `from` and `to` are units of the measures table. */
function converted(text, from, to) {
  if (from.label === to.label || !text.trim()) return text;
  const items = text.split(";").map((item) => item.trim());
  if (items.every((item) => PLAIN_NUMBER.test(item))) {
    return items.map((item) => convertedNumber(Number(item), from, to)).join("; ");
  }
  // A fraction, a range or a curve keeps its figures, and gets its old unit spelt out.
  const hasUnit = (part) => /[^\d\s.,;:/~*+()^eT½¼¾−–-]/.test(part.replace(/\bto\b/g, ""));
  if (/[:T]/.test(text)) return hasUnit(text) ? text : `${text} ${from.label}`;
  return items.map((item) => (!item || hasUnit(item) ? item : `${item} ${from.label}`)).join("; ");
}

function convertedNumber(shown, from, to) {
  const value = ((shown - from.offset) * from.factor) / to.factor + to.offset;
  return String(Number(Number(value.toFixed(10)).toPrecision(6)));
}
