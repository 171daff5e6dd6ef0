// Dash loads these scripts in the order of their names. They share this one object.
window.Smoltscope = {
  site: null, // what the server put in the "site" store
  screen: {}, // its latest answer
  does: {}, // handlers, by a button's data-does
  set: (id, props) => window.dash_clientside.set_props(id, props),
  element: (id) => document.getElementById(id),

  // Marked on the root too: a :has() rule up there would slow every redraw of the figure.
  showing(what) {
    document.documentElement.dataset.showing = this.element("page").dataset.shows = what;
  },

  // Storage can be forbidden, and the page must work without it.
  stored(kind, key, value) {
    try {
      if (value === undefined) return JSON.parse(window[kind].getItem(`smoltscope-${key}`));
      window[kind].setItem(`smoltscope-${key}`, JSON.stringify(value));
    } catch {}
    return null;
  },
};
window.dash_clientside = window.dash_clientside || {};
window.dash_clientside.smoltscope = {};

document.addEventListener("click", (event) => {
  const menu = Smoltscope.element("export");
  const button = event.target.closest("[data-does]");
  if (button && menu.contains(button)) menu.firstElementChild.focus();
  if (menu && (button || !menu.contains(event.target))) menu.open = false;
  if (button) Smoltscope.does[button.dataset.does](button.dataset);
});
