// The editor's keys, the names of MARC's parts, the helper for coded data, and the completion of headings.
const form = document.querySelector(".editor");
const fields = document.getElementById("fields");
const PAUSE_MS = 150;
const make = (name, properties, ...children) => {
  const element = Object.assign(document.createElement(name), properties);
  element.append(...children);
  return element;
};
const boxes = (within, name) => [...within.querySelectorAll(`[name=${name}]`)];
const tagOf = (field) => field.querySelector("[name=tag]").value;

form.addEventListener("keydown", (event) => {
  const letter = event.code.replace(/^(Key|Digit)/, "").toLowerCase();
  const button = event.altKey && !event.ctrlKey && form.querySelector(`[data-alt="${CSS.escape(letter)}"]`);
  if (event.key === "Enter" && (event.ctrlKey || event.metaKey)) document.getElementById("enter").click();
  else if (button) button.click();
  else if (!completes(event) && !edits(event, letter) && !movesOn(event)) return;
  event.preventDefault();
});

// In the plain form a scanner's Enter goes to the next box, and a list always ends in an empty box.
function movesOn({ key, target }) {
  if (key !== "Enter" || !target.matches(".plain-form input, .item input")) return false;
  const all = [...form.querySelectorAll("input:not([type=hidden]), textarea, #enter")];
  all[all.indexOf(target) + 1].focus();
  return true;
}

form.addEventListener("input", ({ target }) => {
  const row = target.closest("[data-grows]");
  if (!row || row.nextElementSibling?.matches("[data-grows]")) return;
  row.after(row.cloneNode(true));
  row.nextElementSibling.querySelectorAll("input").forEach((box) => (box.value = ""));
  row.nextElementSibling.querySelector("span")?.classList.add("unseen");
});

// The names. marc-names.txt explains its own layout.
const names = {};
const listOf = (text) => (text ? text.split("; ").map((entry) => entry.split(/ (.*)/, 2)) : []);

function readNames(text) {
  let entries = [];
  for (const line of text.split("\n").filter((line) => line && !line.startsWith("#"))) {
    const [key, rest] = line.trim().split(/ (.*)/, 2);
    const [label, values] = rest.split(/: (.*)/, 2);
    if (!line.startsWith(" ")) {
      entries = key.split(",").map((tag) => (names[tag] ??= { indicators: [], subfields: new Map(), positions: [] }));
      if (rest !== "+") entries.forEach((entry) => (entry.name = rest));
    }
    for (const entry of line.startsWith(" ") ? entries : []) {
      if (key === "$") listOf(rest).forEach(([code, name]) => entry.subfields.set(code, name));
      else if (key.length === 1) entry.indicators[key - 1] = { label, values: new Map(listOf(values)) };
      else entry.positions.push({ start: parseInt(key), end: parseInt(key.slice(-2)) + 1, label, values: listOf(values) });
    }
  }
}

function namesOf(field) {
  const linked = boxes(field, "code").find((box) => box.value === "6")?.nextElementSibling.value.slice(0, 3);
  return names[tagOf(field) === "880" && linked in names ? linked : tagOf(field)];
}

function label(field) {
  const [tag, entry] = [tagOf(field), namesOf(field)];
  const meanings = boxes(field, "indicator").map((box, place) => {
    const indicator = entry?.indicators[place];
    box.ariaLabel = `${tag} indicator ${place + 1} ${indicator?.label ?? ""}`;
    const meaning = indicator?.values.size ? indicator.values.get(box.value.trim() || "_") : box.value;
    return indicator && meaning ? `${indicator.label}: ${meaning}` : "";
  });
  const name = entry?.name ?? (tag.length < 3 ? "New field" : /^9|^.9/.test(tag) ? "Local field" : "");
  field.querySelector(".name").textContent = [name, ...meanings].filter(Boolean).join(" · ");
  for (const { children: [code, data, small] } of field.querySelectorAll(".subfield")) {
    small.textContent = entry?.subfields.get(code.value) ?? names.any.subfields.get(code.value) ?? "";
    data.ariaLabel = `${tag} $${code.value} ${small.textContent}`;
  }
}

// Under the field that has the focus: what its box may hold, and buttons for those who use no keys.
const hints = make("p", { className: "hints", id: "hints" });
const tools = make("p", { className: "tools" });

function hint(box) {
  const field = box.closest(".field");
  const entry = namesOf(field);
  const place = boxes(field, "indicator").indexOf(box);
  const tags = Object.entries(names).filter(([tag]) => box.value && /^\d{3}$/.test(tag) && tag.startsWith(box.value));
  const choices = {
    tag: box.value.length < 3 ? tags.slice(0, 25).map(([tag, { name }]) => [tag, name]) : [],
    indicator: entry?.indicators[place]?.values ?? [],
    code: entry?.subfields ?? [],
  }[box.name] ?? [];
  const lead = place < 0 || !entry ? "" : `${entry.indicators[place]?.label ?? "Undefined; leave it blank"}. `;
  hints.textContent = lead + [...choices].map(([code, name]) => `${code === "_" ? "blank" : code} ${name}`).join(" · ");
  box.setAttribute("aria-describedby", "hints");
  if (!field.contains(hints)) field.querySelector(".body").append(hints, tools);
}

// Editing.
const blank = fields?.lastElementChild.cloneNode(true);

function added(element, after, focused) {
  after.after(element);
  label(element.closest(".field"));
  element.querySelector(focused).focus();
  element.querySelector(focused).select();
}

function moved(element, by, box) {
  const other = by < 0 ? element.previousElementSibling : element.nextElementSibling;
  const isFixed = (own) => own.matches(".field") && tagOf(own) === "LDR";
  if (other?.className === element.className && !isFixed(other) && !isFixed(element)) element[by < 0 ? "after" : "before"](other);
  box.focus();
}

const actions = {
  "New subfield": (field, box) => {
    const last = box.closest(".subfield") ?? [...field.querySelectorAll(".subfield")].pop();
    if (last) added(blank.querySelector(".subfield").cloneNode(true), last, "[name=code]");
  },
  "New field": (field) => added(blank.cloneNode(true), field, "[name=tag]"),
  Copy: (field) => {
    const copy = field.cloneNode(true);
    copy.querySelectorAll(".hints, .tools, .completions, .helper").forEach((part) => part.remove());
    if (tagOf(field) !== "LDR") added(copy, field, "[name=data], [name=control]");
  },
  Up: (field, box) => moved(field, -1, box),
  Down: (field, box) => moved(field, 1, box),
  Remove: (field) => {
    if (tagOf(field) === "LDR") return;
    (field.nextElementSibling ?? field.previousElementSibling).querySelector("[name=data], [name=control]").focus();
    field.remove();
  },
};

function edits({ key, altKey, shiftKey, ctrlKey, target }, letter) {
  const field = target.closest(".field");
  const by = { ArrowUp: -1, ArrowDown: 1 }[key];
  if (!field || (altKey && ctrlKey)) return false;
  if (altKey && letter === "h") {
    const helper = field.querySelector(".helper") ?? fields.querySelector(".helper");
    helper.open = !helper.open;
    (helper.open ? helper.querySelector("select, input") : helper.parentElement.querySelector("input")).focus();
  } else if (!target.name) return key === "Enter" && target.matches("input");
  else if (by && altKey) moved((shiftKey && target.closest(".subfield")) || field, by, target);
  else if (by) {
    const all = [...fields.querySelectorAll("[name=data], [name=control]")];
    const own = (target.closest(".subfield") ?? field).querySelector("[name=data], [name=control]");
    all[all.indexOf(own) + by]?.focus();
  } else if (key === "Enter") actions[shiftKey || target.name === "control" ? "New field" : "New subfield"](field, target);
  else if (altKey && letter === "c") actions.Copy(field);
  else if (altKey && letter === "x") actions.Remove(field);
  else return false;
  return true;
}

// The leader and the 008, position by position. The leader says which positions the 008 has.
function materialOf(leader) {
  if (leader[6] === "a" && "bis".includes(leader[7])) return "serials";
  const kinds = { books: "at", files: "m", maps: "ef", music: "cdij", visual: "gkor" };
  return Object.keys(kinds).find((kind) => kinds[kind].includes(leader[6]));
}

function addHelper(field) {
  const [tag, box] = [tagOf(field), field.querySelector("[name=control]")];
  if (!box || !["LDR", "008"].includes(tag)) return;
  const own = tag === "008" ? names[materialOf(fields.querySelector("[name=control]").value)]?.positions : [];
  const control = ({ start, end, label, values }) => {
    const value = box.value.replaceAll("\\", " ").padEnd(end).slice(start, end);
    const options = values.map(([code, name]) => new Option(`${code === "_" ? "blank" : code}: ${name}`, code.replace("_", " ")));
    const input = values.length ? make("select", {}, ...options) : make("input", { maxLength: end - start });
    if (values.length && !options.some((option) => option.value === value)) input.append(new Option(value, value));
    input.value = values.length ? value : value.trimEnd();
    input.addEventListener("input", () => {
      const text = box.value.padEnd(tag === "LDR" ? 24 : 40, "\\");
      box.value = text.slice(0, start) + input.value.padEnd(end - start).replaceAll(" ", "\\") + text.slice(end);
      if (tag === "LDR") [...fields.children].filter((other) => other !== field).forEach(addHelper);
    });
    return make("label", {}, `${String(start).padStart(2, "0")} ${label}`, input);
  };
  const positions = [...names[tag].positions, ...(own ?? [])].sort((one, other) => one.start - other.start);
  const old = field.querySelector(".helper");
  const helper = make("details", { className: "helper", open: old?.open }, make("summary", {}, "By position"));
  helper.append(make("div", { className: "boxes" }, ...positions.map(control)));
  old ? old.replaceWith(helper) : box.after(helper);
}

// Headings from the authority records, under the box that is being typed in.
const completions = make("ul", { className: "completions", id: "completions", role: "listbox", ariaLabel: "Established headings" });
let timer;

async function complete(box) {
  const [typed, tag] = [box.value, tagOf(box.closest(".field"))];
  const response = await fetch("/staff/headings?" + new URLSearchParams({ q: typed }));
  const found = response.ok && !response.redirected ? await response.json() : [];
  if (box.value !== typed || document.activeElement !== box) return;
  const fitting = found.filter(({ field }) => tag[0] === "6" || field[1] === "7");
  const option = ({ heading, from, field }, place) => {
    const item = make("li", { id: `completion-${place}`, role: "option" }, from ? `${from} → ${heading}` : heading);
    item.addEventListener("mousedown", (event) => (event.preventDefault(), take(box, field)));
    return item;
  };
  completions.replaceChildren(...fitting.map(option));
  fitting.length ? box.parentElement.after(completions) : completions.remove();
}

// Roles, subdivisions and links stay, and the rest is the established heading's.
function take(box, line) {
  const field = box.closest(".field");
  const [tag, indicators] = [field.querySelector("[name=tag]"), boxes(field, "indicator")];
  const parts = line.slice(9).split("$").map((part) => [part[0], part.slice(1).replaceAll("{dollar}", "$")]);
  const isKept = ({ children: [code, data] }) => data.value && "ejtvxyz23456".includes(code.value) && !parts.some(([own, text]) => own === code.value && text === data.value);
  const rows = parts.map(([code, text]) => {
    const row = blank.querySelector(".subfield").cloneNode(true);
    [row.children[0].value, row.children[1].value] = [code, text];
    return row;
  });
  const old = [...field.querySelectorAll(".subfield")];
  box.parentElement.before(...rows);
  tag.value = tag.value[0] + line.slice(2, 4);
  indicators[0].value = line[6].replace("\\", "");
  if (tag.value[0] === "6") indicators[1].value = line[7].replace("\\", "0");
  rows.at(-1).children[1].focus();
  old.filter((row) => !isKept(row)).forEach((row) => row.remove());
  label(field);
}

function completes({ key, altKey, target }) {
  if (!completions.isConnected || altKey) return false;
  const items = [...completions.children];
  const chosen = items.findIndex((item) => item.ariaSelected === "true");
  if (key === "ArrowDown" || key === "ArrowUp") {
    const next = items.at((key === "ArrowDown" ? chosen + 1 : Math.max(chosen, 0) - 1) % items.length);
    items.forEach((item) => (item.ariaSelected = String(item === next)));
    target.setAttribute("aria-activedescendant", next.id);
  } else if (key === "Enter" && chosen >= 0) items[chosen].dispatchEvent(new MouseEvent("mousedown"));
  else if (key === "Escape") completions.remove();
  else return false;
  return true;
}

async function start() {
  readNames(await (await fetch("/assets/marc-names.txt")).text());
  for (const [name, action] of Object.entries(actions)) {
    const button = make("button", { type: "button", className: "plain", tabIndex: -1 }, name);
    button.addEventListener("mousedown", (event) => event.preventDefault());
    button.addEventListener("click", () => action(tools.closest(".field"), document.activeElement));
    tools.append(button, " ");
  }
  [...fields.children].forEach((field) => (label(field), addHelper(field)));
  fields.addEventListener("focusin", ({ target }) => {
    completions.remove();
    fields.querySelector("[aria-activedescendant]")?.removeAttribute("aria-activedescendant");
    if (target.name) hint(target);
    if (target.maxLength === 1) target.select();
  });
  fields.addEventListener("input", ({ target }) => {
    const field = target.closest(".field");
    if (!target.name) return;
    label(field);
    hint(target);
    if (target.name === "control") [...fields.children].forEach(addHelper);
    // A full box passes on to the next, so that a field is typed in one run.
    if (target.value.length === target.maxLength) {
      const all = [...field.querySelectorAll("input")];
      all[all.indexOf(target) + 1]?.focus();
    }
    clearTimeout(timer);
    const isHeading = /^([178](00|10|11)|6[0-5]\d)$/.test(tagOf(field)) && target.name === "data" && target.previousElementSibling.value === "a";
    if (isHeading && target.value.length > 1) timer = setTimeout(() => complete(target).catch(() => completions.remove()), PAUSE_MS);
    else completions.remove();
  });
  fields.dataset.ready = "";
}

if (fields) start();
