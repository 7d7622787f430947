"use strict";

// Text from the FAQ or the query enters the page only as text nodes, never as markup.
const PAUSE_MS = 120;
const [form, query, key, keyLabel, notice, results, examples] = [
  "form", "query", "key", "key-label", "status", "results", "examples",
].map((id) => document.getElementById(id));
let timer, request;

function element(tag, className, ...children) {
  const node = document.createElement(tag);
  node.className = className;
  node.append(...children);
  return node;
}

function highlighted(result, field) {
  const characters = Array.from(result[field]); // offsets count code points, not UTF-16 units
  const slice = (start, end) => characters.slice(start, end).join("");
  const parts = [];
  let position = 0;
  for (const match of result.matches.filter((match) => match.field === field)) {
    parts.push(slice(position, match.start), element("mark", "", slice(match.start, match.end)));
    position = match.end;
  }
  return [...parts, slice(position)];
}

function card(result, index) {
  const summary = element("summary", "", element("span", "question", ...highlighted(result, "question")));
  if (result.category) summary.append(element("span", "category", ...highlighted(result, "category")));
  const details = element("details", "", summary, element("p", "answer", ...highlighted(result, "answer")));
  details.open = index === 0;
  return element("li", "", details);
}

function show(message, found = []) {
  notice.textContent = message;
  results.replaceChildren(...found.map(card));
  examples.hidden = found.length > 0;
}

async function search() {
  clearTimeout(timer);
  request?.abort();
  const { signal } = (request = new AbortController());
  const text = query.value.trim();
  history.replaceState(null, "", text ? `?${new URLSearchParams({ q: text })}` : location.pathname);
  if (!text) return show("");
  try {
    const response = await fetch(`search?${new URLSearchParams({ q: text, explain: true })}`, {
      headers: key.value ? { "X-API-Key": key.value } : {},
      signal,
    });
    if (response.status === 401) {
      if (keyLabel.hidden) {
        keyLabel.hidden = false;
        key.focus();
      }
      return show("");
    }
    if (!response.ok) throw new Error(response.statusText);
    const { answered, results: found } = await response.json();
    show(answered ? `${notice.dataset.found}: ${found.length}` : notice.dataset.noAnswer, found);
  } catch {
    if (!signal.aborted) show(notice.dataset.failure);
  }
}

for (const input of [query, key]) {
  input.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, PAUSE_MS);
  });
}

form.addEventListener("submit", (event) => {
  event.preventDefault();
  search();
});

document.addEventListener("keydown", (event) => {
  const stops = [query, ...document.querySelectorAll(examples.hidden ? "summary" : "#examples a")];
  const step = { ArrowDown: 1, ArrowUp: -1 }[event.key];
  const position = stops.indexOf(document.activeElement);
  if (step && position >= 0 && stops[position + step]) {
    event.preventDefault();
    stops[position + step].focus();
  } else if (event.key === "Escape" && document.activeElement !== query) {
    event.preventDefault();
    query.focus();
  }
});

query.value = (new URLSearchParams(location.search).get("q") ?? "").slice(0, query.maxLength);
search();
