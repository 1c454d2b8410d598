// A sortable table that lays out only a page of rows at a time.

const PAGE_ROWS = 200;

// A column of figures, each a number to sort by and its wording.
const figure = (title, key, hint) => ({ title, hint, cell: (record) => record[key][1], rank: (record) => record[key][0] });

class Table {
  // A column is { title, cell(record), rank(record)?, text?, hint? }.
  constructor(columns, { empty, onPick, canPick = () => true }) {
    Object.assign(this, { columns, empty, onPick, canPick, current: null, rows: new Map() });
    this.body = element("tbody");
    this.head = element("tr", {}, ...columns.map((column) => this.heading(column)));
    this.pane = element("div", { className: "scroll" }, element("table", { className: "list" }, element("thead", {}, this.head), this.body));
  }

  heading(column) {
    const cell = element("th", { scope: "col", className: column.text ? "text" : "", title: column.hint ?? "" });
    const sort = () => {
      const sign = cell.getAttribute("aria-sort") === "ascending" ? -1 : 1;
      this.show(this.records.slice().sort((a, b) => sign * (column.rank(a) - column.rank(b))));
      cell.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    };
    cell.append(column.rank ? element("button", { onclick: sort }, column.title) : column.title);
    return cell;
  }

  show(records) {
    this.records = records;
    this.rows.clear();
    this.body.replaceChildren();
    this.head.hidden = !records.length;
    for (const cell of this.head.cells) cell.removeAttribute("aria-sort");
    if (records.length) this.extend(PAGE_ROWS);
    else this.note(this.empty);
  }

  note(content) {
    this.lastNote = element("tr", {}, element("td", { colSpan: this.columns.length, className: "text" }, content));
    this.body.append(this.lastNote);
  }

  extend(count) {
    this.lastNote?.remove();
    for (const record of this.records.slice(this.rows.size, count)) this.body.append(this.row(record));
    const left = this.records.length - this.rows.size;
    const onclick = () => this.extend(this.rows.size + 5 * PAGE_ROWS);
    if (left) this.note(element("button", { className: "chip", onclick }, `Show more (${left.toLocaleString("en")} left)`));
  }

  row(record) {
    const cells = this.columns.map(({ cell, text }) => element("td", { className: text ? "text" : "" }, ...[cell(record)].flat()));
    const row = element("tr", {}, ...cells);
    row.setAttribute("aria-current", record === this.current);
    if (this.canPick(record)) {
      row.tabIndex = 0;
      row.onclick = () => this.onPick(record);
      row.onkeydown = (event) => {
        if (event.key !== "Enter" && event.key !== " ") return;
        event.preventDefault();
        row.click();
      };
    }
    this.rows.set(record, row);
    return row;
  }

  mark(record) {
    this.rows.get(this.current)?.setAttribute("aria-current", false);
    this.current = record;
    const row = this.rows.get(record);
    if (!row) return;
    row.setAttribute("aria-current", true);
    // Only the table scrolls: scrollIntoView would also take the map off a small screen.
    const { pane } = this, top = row.offsetTop - this.head.offsetHeight;
    pane.scrollTop = Math.min(Math.max(pane.scrollTop, row.offsetTop + row.offsetHeight - pane.clientHeight), top);
  }
}
