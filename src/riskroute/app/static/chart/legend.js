// The key under the map.

import { byId, fill, h } from "../core/dom.js";
import { on } from "../core/store.js";
import { sidelinedKeys } from "./sidelined.js";
import { map } from "./view.js";

export function startLegend() {
  on("drawing", () => {
    const node = h("div"), legend = [...map.plan.legend, ...sidelinedKeys()];
    riskmap.panels.legend(node, { ...map.plan, legend, remarks: "" });
    fill(byId("legend"), legend.length > 0 && node);
  });
}
