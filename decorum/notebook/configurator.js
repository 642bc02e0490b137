// Draws the view that Python sends, and sends back what the user does. Text is only ever set as
// text nodes and attribute values, so no name can become markup.

const SEARCH_DELAY_MS = 120;
const COUNT_DELAY_MS = 250;
const DEEPEST_INDENT = 12;

function element(name, attributes = {}, ...children) {
  const node = document.createElement(name);
  for (const [key, value] of Object.entries(attributes)) {
    if (typeof value === "function") node.addEventListener(key, value);
    else if (value !== null && value !== undefined) node.setAttribute(key, value);
  }
  node.append(...children.flat().filter(Boolean));
  return node;
}

const div = (kind, ...children) => element("div", { class: kind }, ...children);
const span = (kind, ...children) => element("span", { class: kind }, ...children);

// A control's `data-key` lets it keep the focus when the view is drawn again.
function button(key, click, attributes, ...children) {
  return element("button", { type: "button", "data-key": key, click, ...attributes }, ...children);
}

function toggle(place, item, send, ...children) {
  const box = element("input", {
    type: "checkbox",
    "data-key": `${place} ${item.id}`,
    change: () => send("switch", item.id, box.checked),
  });
  box.checked = item.on;
  return element("label", {}, box, ...children);
}

function pickChip(pick, send) {
  const remove = { class: "dc-icon", "aria-label": `Remove ${pick.label}`, title: "Remove" };
  return span(
    `dc-pick dc-${pick.state}`,
    toggle("pick", pick, send, span("dc-label", pick.label)),
    pick.state === "relaxed" && span("dc-badge", "relaxed"),
    button(`drop ${pick.id}`, () => send("unpick", pick.id), remove, "×"),
  );
}

function picksBar(view, send) {
  if (!view.picks.length) return [span("dc-faint", "Nothing is picked yet. Press a grey option to see why it is not available.")];
  const clear = button("clear", () => send("clear"), { class: "dc-link" }, "Clear");
  return [div("dc-picked-list", view.picks.map((pick) => pickChip(pick, send))), clear];
}

function stepLine(step) {
  return element("li", {}, span("dc-fact", step.fact), span("dc-faint", step.causes));
}

function advicePanel(advice, kind, send) {
  const isConflict = kind === "conflict";
  const ways = advice.ways.map((label, index) =>
    button(`${kind} way ${index}`, () => send("give_up", kind, index), { class: "dc-way" }, label),
  );
  const close = { class: "dc-icon", "aria-label": "Close", title: "Close (Esc)" };
  return element(
    "section",
    { class: `dc-panel dc-${kind} dc-line`, "aria-label": isConflict ? "Conflict" : "Why" },
    div(
      "dc-panel-title",
      element("strong", {}, advice.title),
      !isConflict && button("close", () => send("close"), close, "×"),
    ),
    advice.summary && div("dc-summary", advice.summary),
    div(
      "dc-ways",
      ways.length > 0 && span("dc-faint", `${advice.aim}, give up`),
      ways.flatMap((way, index) => [index > 0 && span("dc-faint", "or"), way]),
      advice.can_insist && button("insist", () => send("insist"), { class: "dc-link" }, "Pick it anyway"),
    ),
    advice.steps.length > 0 &&
      element(
        "details",
        {},
        element("summary", { class: "dc-link", "data-key": `${kind} steps` }, "Show the steps"),
        element("ol", {}, advice.steps.map(stepLine)),
        advice.note && div("dc-faint", advice.note),
      ),
  );
}

const VALUE_HINTS = {
  gone: "gone: press to see why",
  forced: "the only value left",
  picked: "picked: press to undo",
  suggested: "filled in for you: press to keep it",
};

function valueChip(row, value, send) {
  const isPicked = value.state === "picked";
  const act = () => (isPicked ? send("unpick", row.pick) : send("choose", row.id, value.token));
  const attributes = {
    class: `dc-value dc-${value.state}`,
    "aria-pressed": isPicked,
    title: VALUE_HINTS[value.state],
  };
  return button(`value ${row.id} ${value.token}`, act, attributes, value.label);
}

function numberBox(row, send) {
  const box = element("input", {
    type: "text",
    class: row.entry ? "dc-entry dc-picked" : "dc-entry",
    value: row.entry,
    placeholder: "value or a..b",
    "aria-label": `A value or range for ${row.name}`,
    "data-key": `entry ${row.id}`,
    keydown: ({ key }) => {
      if (key !== "Enter") return;
      if (box.value.trim()) send("choose", row.id, box.value);
      else if (row.entry) send("unpick", row.pick);
    },
  });
  return box;
}

function changeMark() {
  return element("span", { class: "dc-dot", role: "img", "aria-label": "changed", title: "Changed by the last step" });
}

const FEATURE_NOTES = { forced: "needed", gone: "not available", refused: "left out" };
const FEATURE_HINTS = {
  ...VALUE_HINTS,
  gone: "not available: press to see why",
  forced: "needed: press to see why",
  suggested: "filled in for you",
  refused: "left out: press to undo",
};

function pressFeature(row, send) {
  if (row.state === "picked" || row.state === "refused") return send("untick", row.id);
  const isOn = row.state === "forced" || (row.state === "suggested" && row.control === "checkbox");
  return send("choose", row.id, isOn ? "0" : "1");
}

// Buttons with roles, not inputs: arrow keys must not pick, and a grey one must still answer.
function featureControl(row, send, ...children) {
  const attributes = {
    class: "dc-option",
    role: row.control === "radio" ? "radio" : "checkbox",
    "aria-checked": ["picked", "forced", "suggested"].includes(row.state),
    "aria-label": row.name,
    title: FEATURE_HINTS[row.state],
  };
  const mark = span(`dc-mark dc-${row.control}`);
  return button(`option ${row.id}`, () => pressFeature(row, send), attributes, mark, ...children);
}

function featureRow(row, view, send) {
  const isBranch = row.unfolded !== null;
  const isHeading = row.control === "fixed" && isBranch && !["gone", "refused"].includes(row.state);
  const note = (!isHeading && FEATURE_NOTES[row.state]) || row.size;
  const text = [
    span("dc-label", row.name),
    row.changed && changeMark(),
    span("dc-detail", row.chosen && span(`dc-chosen${row.filled_in ? " dc-filled" : ""}`, row.chosen), row.needs && span("dc-needs", row.needs)),
    note && !row.chosen && !row.needs && span("dc-state", note),
    span("dc-amount", row.price),
  ];
  const unfold = (isUnfolded) => send("unfold", row.id, isUnfolded);
  const fold = { class: "dc-fold", "aria-expanded": row.unfolded, "aria-label": `Options of ${row.name}` };
  const refuse = () => send("choose", row.id, "0");
  const mayRefuse = row.control !== "fixed" && ["open", "suggested"].includes(row.state);
  const refusal = { class: "dc-icon dc-refuse", tabindex: -1, "aria-label": `Leave out ${row.name}`, title: "Leave out (Delete)" };
  const keydown = (event) => {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    const isLast = event.target === controlsOf(line).at(-1);
    const isFirst = event.target === controlsOf(line)[0];
    if (event.key === "ArrowRight" && row.unfolded === false && isLast) unfold(true);
    else if (event.key === "ArrowLeft" && row.unfolded && isFirst) unfold(false);
    else if (["Delete", "Backspace"].includes(event.key) && mayRefuse) refuse();
    else return;
    event.preventDefault();
    event.stopPropagation();
  };
  const line = element(
    "div",
    { class: "dc-feature-line dc-line", keydown },
    isHeading
      ? span("dc-option", span(`dc-mark dc-fixed${row.complete ? "" : " dc-pending"}`))
      : featureControl(row, send, ...(isBranch ? [] : text)),
    isBranch && button(`fold ${row.id}`, () => unfold(!row.unfolded), fold, ...text),
    mayRefuse ? element("button", { type: "button", click: refuse, ...refusal }, "×") : span("dc-refuse"),
  );
  return element(
    "div",
    {
      class: `dc-feature dc-is-${row.state} dc-${isBranch ? "branch" : "leaf"}${row.depth ? "" : " dc-top"}`,
      style: `--dc-depth: ${Math.min(row.depth, DEEPEST_INDENT)}`,
      role: "group",
      "aria-label": row.name,
    },
    row.caption && div("dc-caption", row.caption),
    line,
    view.why?.about === row.id && advicePanel(view.why, "why", send),
  );
}

function priceTag(amounts) {
  const [low, high] = amounts.map((amount) => element("strong", {}, amount));
  if (!low) return [span("dc-faint", "no price")];
  return high ? [span("dc-faint", "from "), low, span("dc-faint", " to "), high] : [low];
}

function budgetBox(budget, send) {
  const box = element("input", {
    type: "text",
    class: "dc-entry",
    inputmode: "decimal",
    value: budget,
    placeholder: "no limit",
    "data-key": "budget",
    keydown: ({ key }) => key === "Enter" && send("budget", box.value),
  });
  return element("label", {}, span("dc-faint", "Budget"), box);
}

function actionsBar(header, send) {
  const goals = header.goals.map((goal) => {
    const attributes = { class: "dc-way", "aria-pressed": goal.on, title: goal.on ? "Press to undo" : null };
    return button(`goal ${goal.name}`, () => send("finish", goal.on ? null : goal.name), attributes, goal.label);
  });
  const finish = div("dc-ways", span("dc-faint", "Finish for me"), goals);
  return header.budget === null ? [finish] : [finish, budgetBox(header.budget, send)];
}

function variableRow(row, view, send) {
  const mark = { class: "dc-badge", title: "Press to see why" };
  const more = () => send("more_values", row.id);
  return element(
    "div",
    { class: "dc-row", role: "group", "aria-label": row.name },
    div(
      `dc-name${row.activity === "inactive" ? " dc-faint" : ""}`,
      span("dc-label", row.name),
      row.changed && changeMark(),
      row.note && span("dc-note dc-faint", row.note),
    ),
    div(
      "dc-values dc-line",
      row.entry !== null && numberBox(row, send),
      row.values.map((value) => valueChip(row, value, send)),
      row.more > 0 && button(`rest ${row.id}`, more, { class: "dc-link" }, `${row.more} more`),
      row.activity && button(`mark ${row.id}`, () => send("why_active", row.id), mark, row.activity),
    ),
    view.why?.about === row.id && advicePanel(view.why, "why", send),
  );
}

function ruleRow(rule, send) {
  const text = [span("dc-label", rule.label), rule.note && span("dc-note dc-faint", rule.note)];
  return div(`dc-rule dc-line dc-${rule.state}`, toggle("rule", rule, send, div("", text)));
}

function listing(view, send) {
  const lines = [
    ...view.tree.map((row) => featureRow(row, view, send)),
    ...view.rows.map((row) => variableRow(row, view, send)),
    ...view.rules.map((rule) => ruleRow(rule, send)),
  ];
  if (!lines.length) return [div("dc-end dc-faint", "Nothing to show.")];
  const more = button("more", () => send("more"), { class: "dc-link" }, `Show more (${view.more} left)`);
  return view.more > 0 ? [...lines, div("dc-end dc-line", more)] : lines;
}

function tabButton(tab, view, send) {
  const attributes = { class: "dc-tab", "aria-pressed": tab.name === view.tab };
  const count = span("dc-faint", ` ${tab.count}`);
  return button(`tab ${tab.name}`, () => send("show", tab.name), attributes, tab.name, count);
}

const controlsOf = (line) => [...line.querySelectorAll("[data-key]")];
const linesOf = (root) => [...root.querySelectorAll(".dc-line")].filter((line) => controlsOf(line).length);

// Up and down move between lines, left and right along one; in a text box they move the caret.
function neighbour(root, control, key) {
  const line = control.closest(".dc-line");
  if (!line) return null;
  const controls = controlsOf(line);
  const column = controls.indexOf(control);
  if (key === "ArrowLeft") return control.selectionStart > 0 ? null : controls[column - 1];
  if (key === "ArrowRight") {
    const isInText = control.selectionEnd !== null && control.selectionEnd < control.value.length;
    return isInText ? null : controls[column + 1];
  }
  const lines = linesOf(root);
  const next = lines[lines.indexOf(line) + { ArrowUp: -1, ArrowDown: 1 }[key]];
  return next && controlsOf(next)[0];
}

function render({ model, el }) {
  let timer, countTimer;
  let shown = null;
  const send = (action, ...details) => {
    clearTimeout(countTimer);
    root.setAttribute("aria-busy", "true");
    model.send({ action, details });
  };
  const search = element("input", {
    type: "search",
    placeholder: "Search  /",
    "aria-label": "Search",
    "data-key": "search",
    input: () => {
      clearTimeout(timer);
      timer = setTimeout(() => send("search", search.value), SEARCH_DELAY_MS);
    },
  });
  const title = div("dc-title");
  const price = div("dc-price");
  const products = div("dc-products dc-faint dc-line");
  const actions = div("dc-actions dc-line");
  const tabs = div("dc-tabs");
  const picks = div("dc-picks dc-line");
  const alerts = element("div", { role: "alert" });
  const list = div("dc-list");
  const status = element("div", { class: "dc-unseen", role: "status" });
  const root = element(
    "div",
    {
      class: "dc-configurator tex2jax_ignore mathjax_ignore",
      "data-lm-suppress-shortcuts": "true", // else JupyterLab takes the keys as its commands
      keydown,
    },
    element("header", { class: "dc-header" }, div("", title, products), price, actions),
    picks,
    alerts,
    div("dc-bar dc-line", search, tabs),
    list,
    status,
  );

  function keydown(event) {
    if (event.ctrlKey || event.metaKey || event.altKey) return;
    event.stopPropagation();
    const isTyping = event.target.matches("[type=text], [type=search]");
    const next = event.key === "/" && !isTyping ? search : neighbour(root, event.target, event.key);
    if (event.key === "Escape" && shown.why) send("close");
    else if (next) next.focus();
    else return;
    event.preventDefault();
  }

  const find = (key) => controlsOf(root).find((control) => control.dataset.key === key);

  function draw() {
    const view = model.get("view");
    const focused = root.getRootNode().activeElement;
    const hadFocus = root.contains(focused);
    // Where the focus goes if its control is no longer there.
    const heirs = [focused, ...(hadFocus ? heirsOf(focused) : [])].map((node) => node?.dataset?.key);
    const draft = hadFocus && focused.matches(".dc-entry") && view.notice ? focused.value : null;
    const isNewList = shown?.tab !== view.tab || shown?.query !== view.query;
    const scrolled = isNewList ? 0 : list.scrollTop;
    const isNewPick = view.picks.length > 0 && view.picks.at(-1).id !== shown?.picks.at(-1)?.id;
    const picksScrolled = picks.firstChild?.scrollTop ?? 0;

    const { header } = view;
    title.textContent = header.title;
    root.classList.toggle("dc-priced", header.price !== null);
    price.replaceChildren(...(header.price ? [div("", priceTag(header.price)), div("dc-note dc-faint", header.base)] : []));
    actions.replaceChildren(...actionsBar(header, send));
    if (focused !== search) search.value = view.query;
    tabs.replaceChildren(...view.tabs.map((tab) => tabButton(tab, view, send)));
    picks.replaceChildren(...picksBar(view, send));
    picks.firstChild.scrollTop = isNewPick ? picks.firstChild.scrollHeight : picksScrolled;
    const notice = view.notice && div("dc-notice", view.notice);
    const conflict = view.conflict && advicePanel(view.conflict, "conflict", send);
    alerts.replaceChildren(...[notice, conflict].filter(Boolean));
    list.replaceChildren(...listing(view, send));
    list.scrollTop = scrolled;
    status.textContent = view.why?.title ?? [view.summary, header.price?.join(" to ")].filter(Boolean).join(", ");
    root.setAttribute("aria-busy", "false");

    const heir = hadFocus && (heirs.map(find).find(Boolean) ?? search);
    if (heir) heir.focus({ preventScroll: true });
    if (heir && draft !== null) heir.value = draft;
    if (hadFocus && view.why) list.querySelector(".dc-why")?.scrollIntoView({ block: "nearest" });
    shown = view;
  }

  // Products are counted once the user pauses, so that no click waits for it.
  function drawCount() {
    const { text, state } = model.get("products");
    const count = (isAskedFor) => model.send({ action: "count", details: [isAskedFor] });
    const insist = () => {
      if (root.getRootNode().activeElement === products.firstChild) search.focus();
      products.replaceChildren("counting…");
      count(true);
    };
    clearTimeout(countTimer);
    if (state === "due") countTimer = setTimeout(() => count(false), COUNT_DELAY_MS);
    const slow = button("count", insist, { class: "dc-link", title: "This may take a while" }, "Count the products");
    products.replaceChildren({ known: text, due: "counting…", slow }[state]);
  }

  function heirsOf(control) {
    const opener = control.closest(".dc-row, .dc-feature")?.querySelectorAll(".dc-line:not(.dc-panel) [data-key]") ?? [];
    const before = controlsOf(root);
    const index = before.indexOf(control);
    return [...opener, ...before.slice(Math.max(index - 2, 0), index).reverse()];
  }

  model.on("change:view", draw);
  model.on("change:products", drawCount);
  el.append(root);
  draw();
  drawCount();
  return () => {
    clearTimeout(timer);
    clearTimeout(countTimer);
    model.off("change:view", draw);
    model.off("change:products", drawCount);
  };
}

export default { render };
