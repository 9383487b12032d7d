"use strict";

const DAY_MS = 86400000;

function plot(element, figure) {
  if (document.body.classList.contains("is-simulated")) {
    // On the chart itself, so that a picture of it says so too.
    figure.layout.annotations = (figure.layout.annotations || []).concat({
      text: "SIMULATED", xref: "paper", yref: "paper", x: 0.5, y: 0.5, showarrow: false,
      font: { size: 32, color: "rgba(150,100,0,0.18)" },
    });
  }
  Plotly.newPlot(element, figure.data, figure.layout, { displayModeBar: false, responsive: true })
    .then(() => {
      element.on("plotly_click", (event) => {
        const page = event.points[0].customdata;
        if (typeof page === "string") location.href = page;
      });
      element.classList.add("is-drawn");
    });
}

function searchable(text) {
  return text.normalize("NFKD").replace(/\p{M}/gu, "").toLowerCase().replace(/[\s.\-_]+/g, " ");
}

function filterRows(input) {
  const wanted = searchable(input.value.trim());
  let shown = 0;
  for (const section of document.querySelectorAll("[data-searched]")) {
    const before = shown;
    for (const row of section.querySelectorAll("tbody tr")) {
      row.hidden = !searchable(row.dataset.names + "|" + row.cells[0].textContent).includes(wanted);
      if (!row.hidden) shown += 1;
    }
    section.hidden = shown === before;
  }
  document.getElementById("no-match").hidden = shown > 0;
}

// A number, a text, or NaN for a cell without a value.
function sortKey(cell) {
  if (cell.dataset.sort !== undefined) return parseFloat(cell.dataset.sort);
  const text = cell.textContent.trim();
  if (!cell.classList.contains("number")) return text;
  const nudge = { under: -0.5, over: 0.5 }[text.split(" ")[0]] || 0;
  return parseFloat(text.replace(/[^\d.]/g, "")) + nudge;
}

function sortRows(table, header) {
  const first = header.classList.contains("number") ? "descending" : "ascending";
  const other = first === "ascending" ? "descending" : "ascending";
  const order = header.getAttribute("aria-sort") === first ? other : first;
  table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
  header.setAttribute("aria-sort", order);
  const sign = order === "ascending" ? 1 : -1;
  const rows = [...table.tBodies[0].rows].map((row) => [sortKey(row.cells[header.cellIndex]), row]);
  rows.sort(([one], [two]) => typeof one === "string"
    ? sign * one.localeCompare(two)
    : Number.isNaN(one) - Number.isNaN(two) || sign * (one - two) || 0);
  table.tBodies[0].append(...rows.map(([, row]) => row));
}

function makeSortable(table) {
  for (const header of table.querySelectorAll("th:not(.unsorted)")) {
    const button = document.createElement("button");
    button.append(...header.childNodes);
    button.addEventListener("click", () => sortRows(table, header));
    header.append(button);
  }
}

// A saved page says "yesterday" for ever, so it has to notice its own age.
function warnIfOld(notice) {
  const days = Math.floor((Date.now() - Date.parse(notice.dataset.written)) / DAY_MS);
  if (days >= 2) {
    notice.querySelector("span").textContent = days;
    notice.hidden = false;
  }
}

warnIfOld(document.getElementById("old-page"));
document.getElementById("search")?.addEventListener("input", (event) => filterRows(event.target));
document.querySelectorAll("table.sortable").forEach(makeSortable);
for (const figure of document.querySelectorAll(".chart + script")) {
  plot(figure.previousElementSibling, JSON.parse(figure.textContent));
}
