// Working that a checker can follow. A step is written once, as a formula; the numbers put in come from it.

const TOKEN = /\d+(?:\.\d+)?|[\p{L}][\p{L}\d]*(?:_[\p{L}\d]+)?|\S/gu;
const FUNCTIONS = { ln: Math.log, arcosh: Math.acosh, max: Math.max, "√": Math.sqrt };
const OPERATORS = {
  "+": { rank: 1, apply: (a, b) => a + b },
  "−": { rank: 1, apply: (a, b) => a - b },
  "×": { rank: 2, apply: (a, b) => a * b },
  "/": { rank: 2, apply: (a, b) => a / b },
  "^": { rank: 3, apply: (a, b) => a ** b },
};
// A formula that misses the program's own figure by more than this share is flagged on the sheet.
const AGREEMENT = 2e-3;

function calculate(formula, known) {
  const tokens = formula.match(TOKEN);
  const bracketed = () => {
    const values = [expression(0)];
    while (tokens.shift() === ",") values.push(expression(0));
    return values;
  };
  const operand = () => {
    const token = tokens.shift();
    if (token === "(") return bracketed()[0];
    if (token in FUNCTIONS) return tokens.shift() && FUNCTIONS[token](...bracketed());
    return token === "π" ? Math.PI : (known.get(token)?.value ?? Number(token));
  };
  const expression = (rank) => {
    let value = operand();
    while (OPERATORS[tokens[0]]?.rank > rank) {
      const operator = OPERATORS[tokens.shift()];
      value = operator.apply(value, expression(operator.rank));
    }
    return value;
  };
  return expression(0);
}

/** "T_s" as T with a subscript. */
function withSubscripts(text) {
  return text.split(/_([\p{L}\d]+)/u).map((part, i) => (i % 2 ? element("sub", {}, part) : part));
}

class Working {
  constructor(units) {
    this.units = units;
    this.known = new Map();
    this.rows = [];
  }

  /** Gives a symbol a value, from SI into the sheet's units where it has a measure. */
  set(symbol, si, measure = null) {
    const value = measure ? this.units.value(measure, si) : si;
    // One radius is set against the next, which eats digits.
    const text = measure === "length" ? significant(value, 7) : measure ? this.units.exact(measure, si) : significant(value);
    this.known.set(symbol, { value, text });
  }

  value(symbol) {
    return this.known.get(symbol).value;
  }

  /**
   * Adds a step. `si` is the program's own result, which is what the sheet shows; a step without one is
   * only a stage on the way, and is calculated here.
   */
  step(name, symbol, formula, { si = null, measure = null, unit = "" } = {}) {
    const worked = calculate(formula, this.known);
    const numbers = formula.replace(TOKEN, (token) => {
      const known = this.known.get(token);
      return !known ? token : known.value < 0 || known.text.includes("×") ? `(${known.text})` : known.text;
    });
    if (si == null) this.set(symbol, worked);
    else this.set(symbol, si, measure);
    const slack = measure === "temperature" ? 0.02 : AGREEMENT * Math.abs(worked) + 1e-9;
    const differs = !(Math.abs(worked - this.value(symbol)) <= slack);
    const working = [
      element("span", { class: "formula" }, withSubscripts(`${symbol} = ${formula}`)),
      numbers !== this.known.get(symbol).text && [" ", element("span", { class: "numbers" }, `= ${numbers}`)],
      differs && element("em", { class: "differs" }, ` This gives ${significant(worked)}, not the solver's figure.`),
    ];
    this.row(name, working, symbol, measure ? this.units.label(measure) : unit);
  }

  /** Adds a figure that no one formula gives, with how it was found. */
  state(name, symbol, words, si, measure) {
    this.set(symbol, si, measure);
    this.row(name, withSubscripts(`${symbol}: ${words}`), symbol, this.units.label(measure));
  }

  row(name, working, symbol, unit) {
    const value = element("td", { class: "number result" }, this.known.get(symbol).text);
    this.rows.push(element("tr", {}, element("td", {}, name), element("td", {}, working), value, element("td", {}, unit)));
  }

  note(...words) {
    this.rows.push(element("tr", {}, element("td", { colspan: 4, class: "note" }, words)));
  }

  /** The steps since the last table. Their symbols stay known. */
  table() {
    const rows = this.rows.splice(0);
    return rows.length > 0 && element("div", { class: "scroll" }, element("table", { class: "working" }, element("tbody", {}, rows)));
  }
}
