// Builds elements. Strings become text nodes, never markup.

function element(tag, properties = {}, ...children) {
  const node = Object.assign(document.createElement(tag), properties);
  node.append(...children);
  return node;
}

function svg(tag, attributes, ...children) {
  const node = L.SVG.create(tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.append(...children);
  return node;
}

function factList({ title, facts }) {
  const rows = facts.flatMap(([name, fact]) => [element("dt", {}, name), element("dd", {}, fact)]);
  return [element("b", {}, title), element("dl", {}, ...rows)];
}

// Round numbers from low to high, at most about `most` of them.
function multiples(low, high, most) {
  const least = (high - low) / most, power = 10 ** Math.floor(Math.log10(least));
  const step = power * [1, 2, 5, 10].find((each) => each * power >= least), first = Math.ceil(low / step);
  return Array.from({ length: Math.floor(high / step) - first + 1 }, (_, k) => +((first + k) * step).toPrecision(12));
}

const clamp = (value, least, most) => Math.min(Math.max(value, least), most);
