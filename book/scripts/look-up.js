// Any part, lot, block or concern: found by number or name, and shown with every row about it.

const MOST_FOUND = 40;
const capital = (words) => words.charAt(0).toUpperCase() + words.slice(1);
const folded = (words) => words.normalize("NFKD").toLowerCase().replace(/[^\p{L}\p{N}]/gu, "");

function addressOf([kind, name]) {
  return `${edition().dataset.lookUp}#${new URLSearchParams([[kind, name]])}`;
}

// Case, spaces and punctuation count only to tell apart items that are otherwise alike.
function matches(index, query) {
  index.folded ??= index.items.map(([, name, title]) => [folded(name), folded(title)]);
  const [whole, words] = [folded(query), query.split(/\s+/).map(folded)];
  const ranks = [[], [], [], []];
  index.items.forEach((item, at) => {
    const [name, title] = index.folded[at];
    const within = whole && words.every((word) => `${item[0]} ${name} ${title}`.includes(word));
    const rank = [item[1] === query.trim(), whole && [name, title, item[0] + name].includes(whole), whole && name.startsWith(whole), within];
    ranks[rank.findIndex(Boolean)]?.push(item);
  });
  return { exact: ranks[0].length ? ranks[0] : ranks[1], all: ranks.flat() };
}

function listOf(items) {
  const line = (item) =>
    element("li", {}, element("a", { href: addressOf(item) }, item[1]), ` ${item[2]} `, element("span", { className: "rc-small" }, item[0]));
  const more = items.length > MOST_FOUND ? `The first ${MOST_FOUND} of ${counted(items.length)}.` : "";
  return [element("ul", { className: "rc-found" }, ...items.slice(0, MOST_FOUND).map(line)), element("p", { className: "rc-small" }, more)];
}

function barsOf(table, rows) {
  const [when, what] = table.bars;
  const values = rows.map((row) => Number(row[what].replaceAll(",", "")) || 0);
  const most = Math.max(...values);
  if (!most || new Set(rows.map((row) => row[when])).size < rows.length) return [];
  const bars = rows.map((row, at) => element("span", { title: `${row[when]}: ${row[what]}`, style: `height: ${(100 * values[at]) / most}%` }));
  const scale = `${table.headers[what]} by period, from ${rows[0][when]} to ${rows.at(-1)[when]}. The tallest bar is ${counted(most)}.`;
  return [element("div", { className: "rc-bars", role: "img", ariaLabel: scale }, ...bars), element("p", { className: "rc-small" }, scale)];
}

// A few rows of many columns read best on their side, where they also fit a phone.
function tableOf(table, rows, mostRows) {
  const columns = [...table.headers.keys()].filter((at) => rows.some((row) => !["", "–"].includes(row[at])));
  const cell = (row, at) => element("td", { className: table.numeric[at] ? "rc-number" : "rc-long" }, row[at]);
  const header = (at, scope) => element("th", { scope, className: scope === "col" && table.numeric[at] ? "rc-number" : "" }, table.headers[at]);
  const sideways = rows.length <= 3 && !table.bars;
  const parts = sideways
    ? [element("tbody", {}, ...columns.map((at) => element("tr", {}, header(at, "row"), ...rows.map((row) => cell(row, at)))))]
    : [
        element("thead", {}, element("tr", {}, ...columns.map((at) => header(at, "col")))),
        element("tbody", {}, ...rows.map((row) => element("tr", {}, ...columns.map((at) => cell(row, at))))),
      ];
  return element(
    "figure",
    { className: `rc-table${sideways ? " rc-sideways" : ""}` },
    element("figcaption", {}, table.title),
    ...(table.bars && rows.length > 1 ? barsOf(table, rows) : []),
    element("div", { className: "rc-scroll", tabIndex: 0 }, element("table", {}, ...parts)),
    element("div", { className: "rc-table-foot" }, rows.length < mostRows ? "" : `The first ${mostRows} rows.`, element("a", { href: table.href, download: "" }, "The whole table as CSV")),
  );
}

async function viewOf(index, at) {
  const [kind, name, title] = index.items[at];
  const found = (await load(`items-${Math.floor(at / index.perFile)}`))[at % index.perFile];
  const view = [element("h2", {}, `${capital(kind)} ${name}${title && ": "}${title}`)];
  let chapter;
  for (const [number, rows] of found) {
    const table = index.tables[number];
    if (table.chapter !== chapter) view.push(element("h3", {}, (chapter = table.chapter)));
    view.push(tableOf(table, rows, index.mostRows));
  }
  return [...view, element("p", { className: "rc-small" }, "This page’s address leads to this item, so it can be sent to anyone who has the report.")];
}

async function openLookUp(root) {
  const index = await load("items");
  const kinds = new Map();
  for (const [kind] of index.items) kinds.set(kind, (kinds.get(kind) ?? 0) + 1);
  const holds = [...kinds].map(([kind, count]) => `${kind} (${counted(count)})`).join(", ");
  const shown = element("div", { ariaLive: "polite" });
  const input = element("input", { type: "search", placeholder: "Number or name", ariaLabel: "Number or name", oninput: search });
  const form = element("form", { onsubmit: (event) => (event.preventDefault(), shown.querySelector(".rc-found a")?.click()) }, input);
  root.append(element("p", { className: "rc-small" }, holds ? `Find any ${holds}.` : "This edition has no parts, lots, blocks or concerns."), form, shown);

  function search() {
    remember("sought", input.value);
    const found = input.value.trim() ? matches(index, input.value).all : index.items;
    shown.replaceChildren(...(found.length || !input.value ? listOf(found) : ["Nothing has that number or name."]));
  }

  async function follow() {
    const wanted = location.hash;
    const [[kind, name] = []] = new URLSearchParams(wanted.slice(1));
    input.value = history.state?.sought ?? "";
    if (!name || input.value) return search();
    const at = index.items.findIndex((item) => item[0] === kind && item[1] === name);
    const view = at < 0 ? [`This edition has no ${kind} ${name}.`] : await viewOf(index, at);
    if (location.hash === wanted) shown.replaceChildren(...view);
  }

  // A link to the item that is in the address already changes no address.
  shown.addEventListener("click", ({ target }) => {
    if (target.href === location.href) remember("sought", ""), follow();
  });
  window.addEventListener("hashchange", follow);
  follow();
}

// The book's own search knows only words. An item's number or name goes straight to the item.
async function searchItems(results) {
  const { exact, all } = matches(await load("items"), new URLSearchParams(location.search).get("q") ?? "");
  if (exact.length === 1) location.replace(addressOf(exact[0]));
  else if (all.length) results.before(element("h2", {}, "Items"), ...listOf(all));
}

// In a column headed by a kind of item, each item's number leads to it.
async function linkItems(table) {
  const index = await load("items");
  index.named ??= index.items.reduce((named, item) => named.set(item[1], [...(named.get(item[1]) ?? []), item]), new Map());
  const headers = [...table.querySelectorAll("thead th")].map((header) => header.textContent.toLowerCase());
  for (const cell of table.querySelectorAll("td:not(.rc-number)")) {
    const header = headers[cell.cellIndex] ?? "";
    const item = index.named.get(cell.textContent)?.find(([kind]) => header.includes(kind) || ["name", "event"].includes(header));
    if (item) cell.replaceChildren(element("a", { href: addressOf(item) }, item[1]));
  }
}

document.addEventListener("DOMContentLoaded", () => {
  const [root, results] = ["rc-look-up", "search-results"].map((id) => document.getElementById(id));
  if (root) openLookUp(root);
  else if (results && location.pathname.endsWith("/search.html")) searchItems(results);
  else document.querySelectorAll(".rc-table:not(.rc-paged)").forEach(linkItems);
});
