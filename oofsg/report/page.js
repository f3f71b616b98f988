"use strict";
const gallery = document.getElementById("gallery");
const controls = document.getElementById("controls");
const dialog = document.querySelector("dialog");

const cards = Array.from(gallery.children, (element) => {
  const data = element.dataset;
  return {
    element,
    id: Number(data.id),
    support: Number(data.support),
    size: Number(data.size),
    p: Number(data.p ?? 1),
    effect: Number(data.effect ?? -Number.MAX_VALUE),
    rank: Number(data.rank ?? 0),
    score: Number(data.score ?? 0),
    surprise: Number(data.surprise ?? 0),
    point: document.querySelector(`#plot a[href="#${element.id}"]`),
    labels: JSON.parse(data.labels),
    commonest: JSON.parse(data.commonest ?? "[]"),
  };
});
const known = new Set(cards.flatMap((card) => card.labels));
const alphabetical = new Intl.Collator("en", { numeric: true }).compare;

const orders = {
  rank: (a, b) => a.rank - b.rank,
  score: (a, b) => b.score - a.score,
  surprise: (a, b) => a.p - b.p || b.surprise - a.surprise,
  effect: (a, b) => b.effect - a.effect,
  p: (a, b) => a.p - b.p,
  support: (a, b) => b.support - a.support,
  rare: (a, b) => a.support - b.support,
  large: (a, b) => b.size - a.size || b.support - a.support,
  small: (a, b) => a.size - b.size || b.support - a.support,
  label: (a, b) => alphabetical(a.labels.join(" "), b.labels.join(" ")),
};

// Terms are separated by commas. One that is a label means just that label, so that C does not
// find Cl. Any other is looked for inside the labels.
function labelTests(query) {
  const terms = known.has(query) ? [query] : query.split(",").map((term) => term.trim());
  return terms.filter(Boolean).map((term) => {
    if (known.has(term)) return (label) => label === term;
    return (label) => label.toLowerCase().includes(term.toLowerCase());
  });
}

function number(name, otherwise) {
  const text = controls.elements[name]?.value;
  return text ? Number(text) : otherwise;
}

function filter() {
  const tests = labelTests(controls.elements.labels.value);
  const support = number("support", 0);
  const smallest = number("smallest", 0);
  const largest = number("largest", Infinity);
  const p = number("p", 1);
  const commonest = number("commonest", null);
  let shown = 0;
  for (const card of cards) {
    const passes =
      card.support >= support &&
      card.size >= smallest &&
      card.size <= largest &&
      card.p <= p &&
      (commonest === null || card.commonest.includes(commonest)) &&
      tests.every((test) => card.labels.some(test));
    card.element.hidden = !passes;
    card.point?.classList.toggle("filtered", !passes);
    shown += passes;
  }
  document.getElementById("nothing").hidden = shown > 0;
  document.getElementById("count").value =
    `${shown.toLocaleString("en")} of ${cards.length.toLocaleString("en")}`;
}

// CSS could reorder more cheaply, but the keyboard and screen readers follow the document.
function sort() {
  const order = orders[controls.elements.order.value];
  cards.sort((a, b) => order(a, b) || a.id - b.id);
  gallery.replaceChildren(...cards.map((card) => card.element));
}

function enlarge(event) {
  const link = event.target.closest("#plot a")?.getAttribute("href");
  const card = link ? document.querySelector(link) : event.target.closest("article");
  if (!card) return;
  event.preventDefault();
  const copy = card.cloneNode(true);
  copy.removeAttribute("tabindex");
  copy.removeAttribute("id");
  const drawing = copy.querySelector("svg");
  drawing.style.width = `${2 * drawing.getAttribute("width")}px`;
  document.getElementById("enlarged").replaceChildren(copy);
  dialog.showModal();
}

for (const label of [...known].sort(alphabetical)) {
  document.getElementById("labels").append(new Option("", label));
}
controls.addEventListener("input", (event) => (event.target.name === "order" ? sort() : filter()));
controls.addEventListener("submit", (event) => event.preventDefault());
gallery.addEventListener("click", enlarge);
document.getElementById("plot")?.addEventListener("click", enlarge);
gallery.addEventListener("keydown", (event) => event.key === "Enter" && enlarge(event));
dialog.addEventListener("click", (event) => event.target === dialog && dialog.close());
sort();
filter();
