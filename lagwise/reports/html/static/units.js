// Figures arrive in SI. `measures` gives each kind of quantity its label, factor, digits and offset.

const numberFormats = new Map();

/** Rounds as Python does, so that a figure here agrees with the same one in a sentence. */
function grouped(value, digits, least = digits) {
  const key = `${digits} ${least}`;
  const options = { minimumFractionDigits: least, maximumFractionDigits: digits, roundingMode: "halfEven" };
  if (!numberFormats.has(key)) numberFormats.set(key, new Intl.NumberFormat("en-US", options));
  const text = numberFormats.get(key).format(value.toFixed(40));
  return text.replace("-", /[1-9∞]/.test(text) ? "−" : "");
}

class Units {
  constructor(context) {
    this.measures = context.measures;
    this.us = context.system === "US";
  }

  label(measure) {
    return this.measures[measure].label;
  }

  title(name, measure) {
    return measure && this.label(measure) ? `${name} (${this.label(measure)})` : name;
  }

  value(measure, si) {
    const { factor, offset } = this.measures[measure];
    return Number(si) / factor + offset;
  }

  /** The unit's usual digits, and more where they would show under two figures. */
  number(measure, si, { trim = false } = {}) {
    if (si == null) return null;
    const shown = this.value(measure, si);
    if (!Number.isFinite(shown)) return shown > 0 ? "∞" : "−∞";
    const usual = this.measures[measure].digits;
    const size = Math.abs(shown);
    const small = size > 1e-6 && size < 10 ** (1 - usual) && measure !== "temperature";
    return grouped(shown, small ? 1 - Math.floor(Math.log10(size)) : usual, trim ? 0 : usual);
  }

  text(measure, si) {
    return si == null ? null : this.withLabel(this.number(measure, si, { trim: true }), measure);
  }

  /** Enough digits to calculate on with. */
  exact(measure, si) {
    const shown = this.value(measure, si);
    return measure === "temperature" ? grouped(shown, 3, 0) : significant(shown);
  }

  exactText(measure, si) {
    return si == null ? null : this.withLabel(this.exact(measure, si), measure);
  }

  withLabel(number, measure) {
    return `${number} ${this.label(measure)}`.trim();
  }
}

/** So many figures, with a power of ten where the number is very large or small. */
function significant(value, figures = 5) {
  if (!Number.isFinite(value) || value === 0) return grouped(value, 0);
  const power = Math.floor(Math.log10(Math.abs(value)));
  if (power >= -4 && power < 7) return grouped(value, Math.max(0, figures - 1 - power), 0);
  const raised = [...String(power)].map((sign) => "⁰¹²³⁴⁵⁶⁷⁸⁹"[sign] ?? "⁻").join("");
  return `${grouped(value / 10 ** power, figures - 1, 0)}×10${raised}`;
}
