// A row of tabs over a panel. Only the open tab's content exists.

import { fill, h, keepingFocus, newId } from "./dom.js";

export class Tabs {
  constructor(list, panel, name, onOpen) {
    Object.assign(this, { list, panel, onOpen, tabs: [], current: null });
    Object.assign(list, { role: "tablist", ariaLabel: name, onkeydown: (event) => this.step(event) });
    panel.role = "tabpanel";
  }

  // A tab is { key, title, count?, build() }.
  offer(tabs, wanted = this.current) {
    this.tabs = tabs;
    this.buttons = tabs.map(({ key, title, count }) => h(
      "button.tab",
      { type: "button", role: "tab", id: newId(), "aria-controls": this.panel.id, onclick: () => this.open(key) },
      title, count > 0 && [" ", h("small", count.toLocaleString("en"))],
    ));
    keepingFocus(this.list, () => fill(this.list, this.buttons));
    this.show(tabs.some(({ key }) => key === wanted) ? wanted : tabs[0].key);
  }

  open(key) {
    this.onOpen(key);
    if (key !== this.current) this.show(key);
  }

  show(key) {
    const place = this.tabs.findIndex((tab) => tab.key === key);
    this.current = key;
    this.buttons.forEach((tab, own) => Object.assign(tab, { ariaSelected: own === place, tabIndex: own === place ? 0 : -1 }));
    this.panel.setAttribute("aria-labelledby", this.buttons[place].id);
    fill(this.panel, this.tabs[place].build());
    this.panel.scrollTop = 0;
  }

  step(event) {
    const way = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
    if (!way) return;
    const next = this.buttons.at((this.buttons.indexOf(event.target) + way) % this.buttons.length);
    next.focus();
    next.click();
  }
}
