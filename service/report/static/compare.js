"use strict";

// The choice is kept after # in the address, so that it can be bookmarked and sent.
const given = JSON.parse(document.getElementById("comparison").textContent);
const byId = new Map(given.regions.map((region) => [region.id, region]));
const [chart, adder, perPeople, chips] = ["compared", "add", "per-people", "chosen"].map(
  (id) => document.getElementById(id),
);

function chosenIds() {
  const asked = new URLSearchParams(location.hash.slice(1));
  const ids = asked.has("region") ? asked.getAll("region") : given.chosen;
  return [...new Set(ids)].filter((id) => byId.has(id)).slice(-given.colours.length);
}

function choose(ids) {
  const pairs = (ids.length ? ids : [""]).map((id) => ["region", id]);
  if (perPeople.checked) pairs.push(["per", "100000"]);
  location.replace("#" + new URLSearchParams(pairs));
}

function tracesOf(region, colour) {
  const scale = perPeople.checked ? 1e5 / region.population : 1;
  const scaled = (value) => (value === null ? null : value * scale);
  const days = given.calendars[region.calendar];
  const future = days.slice(region.past.length - 1);
  const ahead = [[region.start, region.start, region.start], ...region.ahead];
  const [lower, median, upper] = [0, 1, 2].map((at) => ahead.map((row) => scaled(row[at])));
  const line = { type: "scatter", mode: "lines", name: region.label };
  return [
    {
      type: "scatter", mode: "none", fill: "toself", fillcolor: colour + "1f", hoverinfo: "skip",
      x: future.concat([...future].reverse()), y: lower.concat(upper.reverse()),
    },
    { ...line, x: days, y: region.past.map(scaled), line: { color: colour, width: 2 } },
    { ...line, x: future, y: median, line: { color: colour, dash: "dot" }, hoverinfo: "skip" },
    {
      ...line, mode: "markers", name: region.label + ", expected",
      x: future.slice(1), y: median.slice(1), marker: { color: colour },
    },
  ];
}

function chipOf(region, colour, ids) {
  const chip = document.createElement("button");
  const isLeftOut = perPeople.checked && !region.population;
  chip.textContent = region.name + (isLeftOut ? " (population not known)" : "") + " ×";
  chip.setAttribute("aria-label", "Remove " + region.name);
  chip.style.borderColor = chip.style.color = colour;
  chip.addEventListener("click", () => choose(ids.filter((id) => id !== region.id)));
  return chip;
}

function show() {
  const ids = chosenIds();
  const chosen = ids.map((id, place) => [byId.get(id), given.colours[place]]);
  perPeople.checked = new URLSearchParams(location.hash.slice(1)).has("per");
  chips.replaceChildren(...chosen.map((pair) => chipOf(...pair, ids)));
  const layout = structuredClone(given.layout);
  if (perPeople.checked) layout.yaxis.hoverformat = ",.1f";
  const drawn = chosen.filter(([region]) => region.population || !perPeople.checked);
  plot(chart, { data: drawn.flatMap((pair) => tracesOf(...pair)), layout });
  for (const link of document.querySelectorAll(".choices a")) link.hash = location.hash;
}

const byName = [...given.regions].sort((one, other) => one.name.localeCompare(other.name));
adder.append(...byName.map((region) => new Option(region.name, region.id)));
adder.addEventListener("change", () => {
  choose([...chosenIds(), adder.value]);
  adder.value = "";
});
perPeople.addEventListener("change", () => choose(chosenIds()));
addEventListener("hashchange", show);
show();
