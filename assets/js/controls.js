// Controls write to the address, and are set from the server's answer.
((S) => {
  let known = new Map();
  let structure = "";
  const folds = new Set();
  const keyOf = (id) => JSON.stringify([id.holds, id.setting, id.part]);
  const same = (a, b) => JSON.stringify(a ?? null) === JSON.stringify(b ?? null);

  S.joinItems = (items) => items.map((item) => String(item).replace(/([,\\])/g, "\\$1")).join(",");
  S.splitItems = (text) =>
    (text.match(/(?:\\.|[^,])+/g) || []).map((item) => item.replace(/\\(.)/g, "$1").trim());

  const writers = {
    text: (value) => String(value ?? "").trim(),
    number: String,
    items: S.joinItems,
    terms: (terms) => terms.join(" + ") || "1",
    pair: (_, { id }) =>
      S.joinItems(
        [...known.values()]
          .filter((part) => part.id.setting === id.setting && part.props.value.trim())
          .map((part) => `${part.name}=${part.props.value.trim()}`),
      ),
  };

  // A number goes out while it is typed. Its box is left alone, and it makes one step of history.
  let typing = null;
  const isBeingTyped = ({ id }) => typing === keyOf(id);
  for (const kind of ["popstate", "focusout", "pointerdown"]) {
    window.addEventListener(kind, () => (typing = null));
  }

  // A number box repeats its value after a delay, and by then that value may be out of date.
  const edited = new Set();
  for (const kind of ["input", "keydown"]) {
    document.addEventListener(kind, ({ target }) =>
      edited.add(target.closest(".number")?.closest("[data-setting]").dataset.setting),
    );
  }

  // The sidebar is rebuilt only when it has other controls, since that loses the focus.
  const rebuild = (sidebar) => {
    const focused = document.activeElement?.closest("[data-setting]")?.dataset.setting;
    S.set("controls", { children: sidebar });
    requestAnimationFrame(() => {
      for (const fold of document.querySelectorAll("[data-fold]")) {
        fold.open = folds.has(`${S.tab()} ${fold.dataset.fold}`);
      }
      if (focused && document.activeElement === document.body) {
        document.querySelector(`[data-setting="${focused}"] input`)?.focus();
      }
    });
  };

  S.showControls = ({ controls, sidebar }) => {
    const wanted = S.tab() + controls.map(({ id }) => keyOf(id));
    const before = known;
    known = new Map(controls.map((control) => [keyOf(control.id), structuredClone(control)]));
    if (wanted !== structure) {
      structure = wanted;
      return rebuild(sidebar);
    }
    for (const [key, control] of known) {
      const old = before.get(key)?.props || {};
      if (isBeingTyped(control)) control.props.value = old.value;
      const changed = Object.entries(control.props).filter(([name, now]) => !same(now, old[name]));
      if (changed.length) S.set(control.id, structuredClone(Object.fromEntries(changed)));
    }
  };

  document.addEventListener(
    "click",
    ({ target }) => {
      const fold = target.closest("[data-fold] > summary")?.parentElement;
      if (fold) folds[fold.open ? "delete" : "add"](`${S.tab()} ${fold.dataset.fold}`);
    },
    true,
  );

  window.dash_clientside.smoltscope.controlsChanged = () => {
    const { inputs_list: inputs, triggered } = window.dash_clientside.callback_context;
    const touched = new Set(triggered.map((input) => input.prop_id.replace(/\.\w+$/, "")));
    const changes = {};
    let replace = false;
    for (const { id, property, value } of inputs.flat()) {
      const control = known.get(keyOf(id));
      const name = JSON.stringify(id, ["holds", "part", "setting"]);
      if (!control || !touched.has(name) || same(value, control.props[property])) continue;
      if (control.writes === "number" && !edited.delete(id.setting)) {
        S.set(id, { value: control.props.value });
        continue;
      }
      control.props[property] = value;
      if (id.setting === "data") return S.visit(S.tab(), { data: value });
      replace = isBeingTyped(control);
      const inBox = document.activeElement?.closest(`[data-setting="${id.setting}"] .number`);
      typing = inBox ? keyOf(id) : null;
      const text = writers[control.writes](value, control);
      // An empty value is kept only to overrule what an example opens with.
      const written = text || (S.screen.presets.includes(id.setting) ? "" : null);
      Object.assign(changes, S.screen.along[id.setting], { [id.setting]: written });
    }
    if (Object.keys(changes).length) S.change(changes, { replace });
  };
})(window.Smoltscope);
