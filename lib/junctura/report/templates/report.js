// Adds sorting, filtering and pop-up evidence. The page is complete without it.
// This file is wrapped in an HTML comment, so it must never hold two hyphens in a row.
"use strict";

const PAGE_SIZE = 25;
const TYPE = 1, POSITION = 2, SIZE = 3, QUALITY = 4, FILTER = 5; // the columns, as in call.html

const toNumber = (text) => Number(text.replace(/[^\d.]/g, ""));
const isShare = (text) => /^[\d.]+%/.test(text);

// "chr1:1,001-2,000" or "chr1:1,001". A contig's name may hold colons itself.
function parseRegion(text) {
  const match = /^(.+):([\d,]+)(?:-([\d,]+))?$/.exec(text);
  return match && { contig: match[1].toLowerCase(), start: toNumber(match[2]), end: toNumber(match[3] ?? match[2]) };
}

function searchFor(query) {
  const region = parseRegion(query);
  if (!region) {
    const words = query.toLowerCase().split(/\s+/);
    return (call) => words.every((word) => call.cells.some((cell) => cell.toLowerCase().includes(word)));
  }
  return (call) => {
    const place = parseRegion(call.cells[POSITION]);
    return place?.contig === region.contig && place.start <= region.end && region.start <= place.end;
  };
}

function comparing(column) {
  if (column === POSITION) return (a, b) => a.rank - b.rank;
  if (column === SIZE || column === QUALITY) return (a, b) => toNumber(a.cells[column]) - toNumber(b.cells[column]);
  const collator = new Intl.Collator("en", { numeric: true });
  return ({ cells: { [column]: a } }, { cells: { [column]: b } }) => (
    isShare(a) && isShare(b) ? parseFloat(a) - parseFloat(b) : collator.compare(a, b)
  );
}

// Only ever given the fixed markup in this file.
function element(markup) {
  const template = document.createElement("template");
  template.innerHTML = markup;
  return template.content.firstElementChild;
}

function enhanceTable(pages) {
  const table = pages.querySelector("table");
  const calls = Array.from(pages.querySelectorAll("tbody tr"), (row) => ({
    row,
    rank: Number(row.dataset.n),
    isShort: row.classList.contains("short"),
    cells: Array.from(row.children, (cell) => cell.textContent.trim()),
  }));
  const form = element(`<form class="controls">
    <input type="search" name="query" aria-label="Search" placeholder="Any text, or a region such as chr1:10,000-90,000">
    <select name="type" aria-label="Type"><option value="">every type</option></select>
    <label>at least <input type="number" name="size" min="0"> bp</label>
    <label><input type="checkbox" name="passing"> passing only</label>
    <label><input type="checkbox" name="short"> short ones too</label>
  </form>`);
  const pager = element(`<div class="controls"><button>Previous</button><button>Next</button><output></output></div>`);
  const [previous, next, status] = pager.children;
  const { query, type, size, passing, short } = form.elements;
  let matches = calls;
  let first = 0;
  let hidden = 0; // short calls that match

  function show(from) {
    first = from;
    const page = matches.slice(first, first + PAGE_SIZE);
    table.tBodies[0].replaceChildren(...page.map((call) => call.row));
    const [low, high, total] = [first + 1, first + page.length, matches.length].map((n) => n.toLocaleString("en"));
    status.value = page.length ? `${low} to ${high} of ${total}` : "No call matches";
    if (hidden) status.value = `${page.length ? status.value : "No structural variant matches"}; short ones not shown: ${hidden.toLocaleString("en")}`;
    previous.disabled = first === 0;
    next.disabled = first + PAGE_SIZE >= matches.length;
  }

  function filter() {
    const isFound = searchFor(query.value.trim());
    const all = calls.filter((call) => isFound(call)
      && (!type.value || call.cells[TYPE] === type.value)
      && toNumber(call.cells[SIZE]) >= Number(size.value)
      && (!passing.checked || call.cells[FILTER] === "PASS"));
    matches = all.filter((call) => short.checked || !call.isShort);
    hidden = all.length - matches.length;
    show(0);
  }

  function sortBy(heading) {
    const sign = heading.getAttribute("aria-sort") === "ascending" ? -1 : 1;
    table.querySelector("[aria-sort]")?.removeAttribute("aria-sort");
    heading.setAttribute("aria-sort", sign > 0 ? "ascending" : "descending");
    const compare = comparing(heading.cellIndex);
    calls.sort((a, b) => sign * compare(a, b));
    filter();
  }

  for (const heading of table.querySelectorAll("th")) {
    const button = element("<button></button>");
    button.append(...heading.childNodes);
    button.onclick = () => sortBy(heading);
    heading.append(button);
  }
  for (const name of new Set(calls.map((call) => call.cells[TYPE]))) type.add(new Option(name));
  form.oninput = filter;
  form.onsubmit = (event) => event.preventDefault();
  previous.onclick = () => show(first - PAGE_SIZE);
  next.onclick = () => show(first + PAGE_SIZE);
  pages.replaceChildren(form, table.parentElement, pager);
  short.checked = calls.every((call) => call.isShort);
  if (!calls.some((call) => call.isShort)) short.parentElement.remove();
  filter();
}

// A link to a call's evidence opens it in place, so that the reader keeps their spot in the table.
function popUpEvidence() {
  const dialog = element(`<dialog><form method="dialog"><button>Close</button></form><div></div></dialog>`);
  document.body.append(dialog);
  document.addEventListener("click", (event) => {
    if (event.target === dialog) dialog.close();
    const link = event.target.closest("a[href^='#call-']");
    if (!link) return;
    event.preventDefault();
    const card = document.querySelector(link.getAttribute("href")).cloneNode(true);
    card.removeAttribute("id");
    for (const topic of new Set(Array.from(card.querySelectorAll("h4"), (heading) => heading.dataset.topic))) {
      const guide = card.appendChild(element(`<p class="guide"></p>`));
      guide.textContent = document.getElementById(`guide-${topic}`).textContent;
    }
    dialog.lastElementChild.replaceWith(card);
    dialog.showModal();
  });
}

const pages = document.getElementById("pages");
if (pages?.querySelector("table")) enhanceTable(pages);
popUpEvidence();
