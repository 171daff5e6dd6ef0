// Shows the server's answer, touching only what changed.
((S) => {
  const shown = {};

  const update = (parts = {}) => {
    for (const [id, props] of Object.entries(parts)) {
      const text = JSON.stringify(props);
      if (shown[id] !== text) S.set(id, props);
      shown[id] = text;
    }
  };

  // A part that is redrawn loses the focus: it goes to the same thing, or else to the content.
  const focusKeeper = () => {
    const was = document.activeElement;
    const table = was.closest("form")?.dataset.table;
    return () => {
      if (was === document.body || was.isConnected || document.activeElement !== document.body) return;
      const forms = [...document.forms].filter((form) => form.dataset.table === table);
      const again = forms.flatMap((form) => [...form.elements]).find(({ name }) => name === was.name);
      const pill = was.dataset.setting && document.querySelector(`#${was.dataset.setting}-pills [aria-pressed=true]`);
      for (const next of [again, pill || null, S.element("content"), S.element("data-page")]) {
        if (document.activeElement === document.body) next?.focus({ preventScroll: true });
      }
    };
  };

  // The server sizes columns for 16-pixel type, and wide screens have larger.
  const widenWithType = (grid) => {
    const scale = parseFloat(getComputedStyle(document.documentElement).fontSize) / 16;
    for (const column of grid?.columnDefs || []) column.minWidth *= scale;
  };

  window.dash_clientside.smoltscope.show = (screen) => {
    if (!screen || !S.end(screen.job)) return;
    const page = S.element("page");
    if (page.dataset.tab !== S.tab()) {
      S.set("report-tabs", { value: S.site.tabs.filter((tab) => tab === S.tab()) });
    }
    S.screen = screen;
    page.dataset.tab = S.tab();
    S.showing(screen.shows);
    document.title = `${screen.title} · Smoltscope`;
    S.keepLinks(screen.links);
    S.drawFigure();
    const refocus = focusKeeper();
    update(screen.parts);
    // What is out of sight waits until the figure has been painted.
    requestAnimationFrame(() =>
      setTimeout(() => {
        if (S.screen !== screen) return;
        if (screen.controls) S.showControls(screen);
        widenWithType(screen.later?.grid);
        update(screen.later);
        refocus();
        S.settle(screen.job);
      }),
    );
  };
})(window.Smoltscope);
