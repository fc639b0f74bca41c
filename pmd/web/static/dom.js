// Building elements. Text is only ever added as text, so no name can become markup.

// h("button.primary", { onclick }, "Save")
export function h(name, ...children) {
  const [tag, ...classes] = name.split(".");
  const element = document.createElement(tag || "div");
  element.classList.add(...classes.filter(Boolean));
  const properties = children[0]?.constructor === Object ? children.shift() : {};
  fill(element, children);
  for (const [key, value] of Object.entries(properties)) {
    if (value == null) continue;
    if (key.includes("-") || key === "list") element.setAttribute(key, value);
    else element[key] = value;
  }
  return element;
}

export function fill(element, ...children) {
  element.replaceChildren(...children.flat(Infinity).filter((child) => child || child === 0));
}

export const number = (value, digits = 0) =>
  value == null ? "" : value.toLocaleString("en-GB", { maximumFractionDigits: digits });
export const signed = (value) => `${value > 0 ? "+" : value < 0 ? "−" : "±"}${number(Math.abs(value))}`;
export const percent = (share) => (share == null ? "" : `${Math.round(100 * share)}%`);
export const counted = (count, noun) => `${number(count)} ${noun}${count === 1 ? "" : "s"}`;
export const duration = (minutes) =>
  minutes < 90 ? `${number(minutes)} min` : minutes < 4320 ? `${number(minutes / 60, 1)} h` : `${number(minutes / 1440)} days`;
export const sum = (rows, amount) => rows.reduce((total, row) => total + amount(row), 0);

export const button = (label, onclick, kind = "", more = {}) =>
  h(`button.${kind}`, { type: "button", onclick, ...more }, label);
export const badge = (text) => h(`span.badge.${text.replaceAll(" ", "-")}`, text);
export const card = (title, ...body) => h("section.card", h("h2", title), body);
export const empty = (text) => h("p.empty", text);
export const field = (label, control) => h("label.field", h("span", label), control);
export const input = (name, type, more = {}) => h("input", { name, type, ...more });
export const facts = (pairs) => h("dl", pairs.filter((pair) => pair?.[1]).map(([key, value]) => [h("dt", key), h("dd", value)]));
export const figure = (label, value, note, kind = "") =>
  h(`.figure.${kind}`, h("span", label), h("strong", value), h("small", note));

// Options are names, or pairs of a value and its label.
export function select(name, options, more = {}) {
  const pairs = options.map((option) => (Array.isArray(option) ? option : [option, option]));
  return h("select", { name, ...more }, pairs.map(([value, label]) => h("option", { value }, label)));
}

export function suggesting(name, options, more = {}) {
  const list = h("datalist", { id: `list-${Math.random()}` }, options.map((value) => h("option", { value })));
  return [input(name, "text", { list: list.id, autocomplete: "off", required: true, ...more }), list];
}

export const segments = (label, options, chosen, choose) =>
  h(".segments", { role: "group", "aria-label": label },
    options.map(([value, text]) => button(text, () => choose(value), "", { "aria-pressed": value === chosen })));

// `submit` gets the filled fields. What it throws is shown in the form.
export function form(label, fields, submit, ...others) {
  const [fault, go] = [h("p.fault", { role: "alert" }), h("button.primary", label)];
  const element = h("form", h(".fields", fields), fault, h(".buttons", go, others));
  element.onsubmit = async (event) => {
    event.preventDefault();
    const values = Object.fromEntries([...new FormData(element)].filter(([, value]) => value !== ""));
    [fault.textContent, go.disabled] = ["", true];
    go.classList.add("busy");
    try {
      await submit(values);
      element.closest("dialog")?.close();
    } catch (error) {
      if (fault.isConnected) fault.textContent = error.message;
      else toast(error.message, "bad");
    }
    go.disabled = false;
    go.classList.remove("busy");
  };
  return element;
}

export function dialog(title, ...body) {
  const close = button("×", () => element.close(), "close", { "aria-label": "Close" });
  const element = h("dialog", { "aria-label": title, onclose: () => element.remove() }, h("h2", title), body, close);
  document.body.append(element);
  element.showModal();
}

let toastTimer;
export function toast(text, kind = "") {
  const box = document.querySelector("#toast");
  fill(box, text && h(`.toast.${kind}`, { onclick: () => toast("") }, text));
  clearTimeout(toastTimer);
  toastTimer = setTimeout(() => fill(box), kind === "bad" ? 12000 : 5000);
}

export const reporting = (work) => (...given) => work(...given).catch((error) => toast(error.message, "bad"));
