"use strict";

// The page is complete, but for the work lists of later days, without this script,
// which adds sorting, filtering and paging.
// Rows are hidden on screen only, so a print always has them all.

const byName = new Intl.Collator(undefined, { numeric: true }).compare;
const MORE_ROWS = 200;

function sortKey(cell, numeric) {
  if (cell.textContent === "") return null;
  return numeric ? Number(cell.textContent.replace(/[,%]/g, "")) : cell.textContent;
}

function tally(limit, matches, total) {
  const show = (count) => count.toLocaleString("en-US");
  const first = matches > limit ? `First ${show(limit)} of ` : "";
  const filtered = matches < total ? `, filtered from ${show(total)}` : "";
  return `${first}${show(matches)} ${matches === 1 ? "row" : "rows"}${filtered}`;
}

function enliven(grid) {
  const body = grid.querySelector("tbody");
  const search = grid.querySelector("input");
  const choice = grid.querySelector(".by-first-column");
  const more = grid.querySelector(".more");
  const firstPage = Number(grid.dataset.page);
  let stored = [...body.rows];
  const texts = new WeakMap();
  let rows = stored;
  let limit = firstPage;

  function textOf(row) {
    if (!texts.has(row)) {
      texts.set(row, [...row.cells].map((cell) => cell.textContent).join("\n").toLowerCase());
    }
    return texts.get(row);
  }

  function refresh() {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const chosen = choice?.selectedIndex ? choice.selectedOptions[0].textContent : null;
    let matches = 0;
    for (const row of rows) {
      const wanted =
        (chosen === null || row.cells[0].textContent === chosen) &&
        words.every((word) => textOf(row).includes(word));
      if (wanted) matches += 1;
      row.classList.toggle("off", !wanted || matches > limit);
    }
    grid.querySelector("output").textContent = tally(limit, matches, rows.length);
    more.hidden = matches <= limit;
  }

  function sortBy(header) {
    const numeric = !header.classList.contains("text");
    const current = header.getAttribute("aria-sort");
    const descending = current ? current === "ascending" : numeric;
    const compare = numeric ? (a, b) => a - b : byName;
    grid.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    header.setAttribute("aria-sort", descending ? "descending" : "ascending");
    rows = stored
      .map((row) => ({ row, key: sortKey(row.cells[header.cellIndex], numeric) }))
      .sort(({ key: a }, { key: b }) => {
        if (a === null || b === null) return (a === null) - (b === null); // Blanks come last.
        return descending ? compare(b, a) : compare(a, b);
      })
      .map(({ row }) => row);
    body.replaceChildren();
    for (const row of rows) body.append(row);
    refresh();
  }

  for (const header of grid.querySelectorAll("th")) {
    header.addEventListener("click", () => sortBy(header));
  }
  search.addEventListener("input", () => {
    limit = firstPage;
    refresh();
  });
  choice?.addEventListener("change", () => {
    limit = choice.selectedIndex ? Infinity : firstPage;
    refresh();
  });
  grid.addEventListener("newrows", () => {
    grid.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    rows = stored = [...body.rows];
    refresh();
  });
  more.addEventListener("click", () => {
    limit += MORE_ROWS;
    refresh();
  });
  refresh();
}

document.querySelectorAll(".grid").forEach(enliven);
