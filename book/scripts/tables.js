// Sorting, filtering and paging for long tables. Only one page of rows is ever in the document,
// so a table of 20,000 rows is as quick as one of 25.

function enliven(figure, number) {
  const { rows, order } = JSON.parse(figure.querySelector("script").textContent);
  const body = figure.querySelector("tbody");
  const headers = [...figure.querySelectorAll("th")];
  const status = figure.querySelector(".rc-status");
  const size = body.rows.length;
  const styles = [...body.rows[0].cells].map((cell) => cell.className);
  const haystacks = rows.map((row) => row.join("\n").toLowerCase());
  const collator = new Intl.Collator("en", { numeric: true });
  let sorted = rows.map((_, index) => index);
  let page = 0;
  let sortedBy = null;

  const filter = element("input", {
    type: "search",
    placeholder: "Filter rows",
    oninput: () => show(0),
  });
  filter.setAttribute("aria-label", `Filter ${figure.querySelector("figcaption b").textContent}`);
  figure.querySelector(".rc-scroll").before(filter);

  const button = (words, onclick) => element("button", { type: "button", onclick }, words);
  const back = button("Previous", () => show(page - 1));
  const next = button("Next", () => show(page + 1));
  status.before(back, next);
  headers.forEach((header, column) => header.replaceChildren(button(header.textContent, () => sort(column))));

  function sort(column, sign = headers[column].getAttribute("aria-sort") === "ascending" ? -1 : 1) {
    sortedBy = [column, sign];
    headers.forEach((header) => header.removeAttribute("aria-sort"));
    headers[column].setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const ranks = order?.[column];
    // Rank 0 is an empty cell, which goes last whichever way the column is sorted.
    const compare = ranks
      ? (a, b) => !ranks[a] - !ranks[b] || sign * (ranks[a] - ranks[b])
      : (a, b) => sign * collator.compare(rows[a][column], rows[b][column]);
    sorted.sort((a, b) => compare(a, b) || a - b);
    show(0);
  }

  function show(wanted) {
    const words = filter.value.toLowerCase().split(/\s+/);
    const found = sorted.filter((index) => words.every((word) => haystacks[index].includes(word)));
    page = wanted;
    const visible = found.slice(page * size, (page + 1) * size);
    body.replaceChildren();
    for (const index of visible) {
      const line = body.insertRow();
      rows[index].forEach((textContent, column) =>
        Object.assign(line.insertCell(), { textContent, className: styles[column] }));
    }
    linkItems(figure);
    remember(`table-${number}`, { words: filter.value, sortedBy, page });
    status.textContent = found.length
      ? `Rows ${counted(page * size + 1)} to ${counted(page * size + visible.length)} of ${counted(found.length)}`
      : "No row matches";
    back.disabled = page === 0;
    next.disabled = (page + 1) * size >= found.length;
  }

  const left = history.state?.[`table-${number}`];
  filter.value = left?.words ?? "";
  if (left?.sortedBy) sort(...left.sortedBy);
  show(left?.page ?? 0);
}

document.addEventListener("DOMContentLoaded", () => document.querySelectorAll(".rc-paged").forEach(enliven));
