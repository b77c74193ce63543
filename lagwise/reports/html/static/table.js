// A table to search, sort and page through. Only the page in view is ever in the document.

const PAGE_ROWS = 50;
const SEARCH_FROM = 12;
// Paper cannot be paged through, so a table is printed whole, up to this many rows; its count says how many.
const PRINTED_ROWS = 2000;
const naturalOrder = new Intl.Collator("en", { numeric: true, sensitivity: "base" }).compare;

/** A cell is null, a number in SI, text, or {text, colour}. */
function cellText(cell) {
  return String(cell?.text ?? cell ?? "");
}

class PagedTable {
  /** With `open`, each row leads somewhere: it is called with the row's index. */
  constructor(table, units, open = null) {
    Object.assign(this, { table, units, open, page: 0, query: "", column: null, direction: 1 });
    this.pageRows = table.one_page ? table.rows.length : PAGE_ROWS;
    this.order = table.rows.map((_, index) => index);
    this.head = element("tr", {}, table.headings.map((heading, column) => this.heading(heading, column)));
    this.body = element("tbody");
    this.count = element("span", { role: "status" });
    this.previous = button("Previous", () => this.turn(-1));
    this.next = button("Next", () => this.turn(1));
    const grid = element("table", { class: table.one_page && "grid" }, element("thead", {}, this.head), this.body);
    this.node = element(
      "div",
      { class: "paged" },
      !table.one_page && table.rows.length >= SEARCH_FROM && this.tools(),
      element("div", { class: "scroll", tabindex: 0, role: "group", "aria-label": table.title }, grid),
      table.notes.map((note) => element("p", { class: "note" }, note)),
    );
    this.show();
    window.addEventListener("beforeprint", () => this.node.offsetParent && this.show(0, PRINTED_ROWS));
    window.addEventListener("afterprint", () => this.show());
  }

  tools() {
    const search = element("input", {
      type: "search",
      placeholder: "Search",
      "aria-label": `Search: ${this.table.title}`,
      input: () => {
        this.query = search.value;
        this.arrange();
      },
    });
    return element("div", { class: "tools" }, search, this.count, this.previous, this.next);
  }

  heading({ title, measure }, column) {
    const unit = measure && this.units.label(measure);
    const words = [title, unit && element("small", {}, unit)];
    const content = this.table.one_page ? words : button(words, () => this.sortBy(column));
    return element("th", { scope: "col", class: measure && "number" }, content);
  }

  sortBy(column) {
    this.direction = this.column === column ? -this.direction : 1;
    this.column = column;
    for (const cell of this.head.children) cell.removeAttribute("aria-sort");
    this.head.children[column].setAttribute("aria-sort", this.direction > 0 ? "ascending" : "descending");
    this.arrange();
  }

  /** Blanks go last in either direction. */
  compare(first, second) {
    const [a, b] = [first, second].map((index) => this.table.rows[index][this.column]);
    if (a == null || b == null) return (a == null) - (b == null);
    const numbers = typeof a === "number" && typeof b === "number";
    return this.direction * (numbers ? a - b : naturalOrder(cellText(a), cellText(b)));
  }

  /** What a search looks in: the cells that are not quantities. */
  words(row) {
    const texts = row.filter((_, column) => !this.table.headings[column]?.measure).map(cellText);
    return texts.join("\n").toLowerCase();
  }

  arrange() {
    const wanted = this.query.toLowerCase().split(/\s+/).filter(Boolean);
    this.texts ??= this.table.rows.map((row) => this.words(row));
    this.order = [...this.texts.keys()].filter((i) => wanted.every((word) => this.texts[i].includes(word)));
    if (this.column != null) this.order.sort((a, b) => this.compare(a, b));
    this.page = 0;
    this.show();
  }

  turn(step) {
    this.page += step;
    this.show();
    // A button that has just been disabled would drop the keyboard's place.
    if (this.next.disabled) this.previous.focus();
    if (this.previous.disabled) this.next.focus();
  }

  /** Turns to a row's page, and puts the keyboard on it. */
  focusRow(index) {
    const place = this.order.indexOf(index);
    if (place < 0) return;
    this.page = Math.floor(place / this.pageRows);
    this.show();
    this.body.children[place % this.pageRows].querySelector("button").focus();
  }

  show(page = this.page, pageRows = this.pageRows) {
    const total = this.order.length;
    const start = page * pageRows;
    const end = Math.min(start + pageRows, total);
    this.body.replaceChildren(...this.order.slice(start, end).map((index) => this.row(index)));
    const [first, last, all] = [start + 1, end, total].map((count) => grouped(count, 0));
    this.count.textContent = total ? `${first}–${last} of ${all}` : "Nothing matches";
    this.previous.disabled = start === 0;
    this.next.disabled = end === total;
    this.previous.hidden = this.next.hidden = total <= this.pageRows;
  }

  row(index) {
    const all = this.table.rows[index];
    // A line with no figures gives their room to its reason.
    const last = all.findLastIndex((cell) => cell != null);
    const spans = this.open && last > 0 && !this.table.headings[last]?.measure;
    const cells = (spans ? all.slice(0, last + 1) : all).map((cell, column) => {
      const measure = this.table.headings[column]?.measure;
      const content = this.content(cell, measure);
      // The click bubbles to the row; the button is there for the keyboard.
      const shown = this.open && column === 0 ? button(content, null, { class: "link" }) : content;
      return element("td", { class: measure && "number", colspan: spans && column === last && all.length - last }, shown);
    });
    return element("tr", this.open ? { class: "opens", click: () => this.open(index) } : {}, cells);
  }

  content(cell, measure) {
    if (cell?.colour) return badge(cell.text, cell.colour);
    if (!measure) return cellText(cell);
    if (measure === "years" && cell === 0) return "at once"; // a payback
    if (measure === "count" && typeof cell === "number") return grouped(cell, 2, 0);
    const numeric = typeof cell === "number" || /^-?Infinity$/.test(cell);
    return numeric ? this.units.number(measure, cell) : cell ?? "–";
  }
}
