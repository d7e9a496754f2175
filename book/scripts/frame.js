// What every page needs: its data, its menus, and its printed form. The book joins these scripts
// into one. Users' text is only ever set as text, never as markup.
"use strict";

function element(tag, properties = {}, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

const counted = (n) => n.toLocaleString("en");
const edition = () => document.querySelector("meta[name=relcore]");

// A page from file:// cannot fetch a file, but it can run one. Each of those calls loaded().
const requests = new Map();

function load(name) {
  if (!requests.has(name)) {
    const request = {};
    request.data = new Promise((resolve, reject) => {
      request.resolve = resolve;
      document.head.append(element("script", { src: `_data/${name}.js`, onerror: reject }));
    });
    requests.set(name, request);
  }
  return requests.get(name).data;
}

function loaded(name, data) {
  requests.get(name).resolve(data);
}

// The browser keeps this with the page's place in its history, so Back finds it again.
function remember(key, value) {
  try {
    history.replaceState({ ...history.state, [key]: value }, "");
  } catch {
    // Safari refuses more than so many a minute.
  }
}

async function saveNotebook(event) {
  event.preventDefault();
  const link = event.currentTarget;
  const file = new Blob([await load(link.dataset.script)], { type: "application/x-ipynb+json" });
  element("a", { href: URL.createObjectURL(file), download: link.pathname.split("/").pop() }).click();
}

function unfoldTarget() {
  document.querySelector("details:target")?.setAttribute("open", "");
}

function closeDrawer(event) {
  if (event.target.closest("a[href]")) event.target.closest("dialog[open]")?.close();
}

// The browser repeats a page's margin boxes on every printed sheet.
function markPrintedPages() {
  const words = (selector) => document.querySelector(selector)?.textContent;
  const box = (place, weight, ...lines) => {
    const letters = [...lines.filter(Boolean).join("\n")];
    const content = letters.map((letter) => `\\${letter.codePointAt(0).toString(16)} `).join("");
    return `@${place} { content: "${content}"; white-space: pre-wrap; font: ${weight} 7.5pt "IBM Plex Sans", sans-serif; }`;
  };
  const [marking, correction] = [words(".rc-marking"), words(".rc-correction")];
  const boxes = box("top-center", 600, marking, correction) + box("bottom-center", 400, edition().content, marking);
  document.head.append(element("style", {}, `@page { margin: ${correction ? 26 : 18}mm 14mm 18mm; ${boxes} }`));
}

window.addEventListener("hashchange", unfoldTarget);
window.addEventListener("load", unfoldTarget);
document.addEventListener("click", closeDrawer, true);
document.addEventListener("DOMContentLoaded", () => {
  document.querySelector("a[data-script]")?.addEventListener("click", saveNotebook);
  markPrintedPages();
});
