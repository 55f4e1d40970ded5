// Light or dark: the user's choice, else the system's. Loaded before the first paint.
(() => {
  const root = document.documentElement;
  const system = matchMedia("(prefers-color-scheme: dark)");
  const apply = () => {
    // The Django admin shares this key, and stores "auto" in it.
    const chosen = localStorage.getItem("theme");
    let dark = system.matches;
    if (chosen === "dark" || chosen === "light") dark = chosen === "dark";
    root.dataset.bsTheme = dark ? "dark" : "light";
    root.classList.toggle("dark-mode", dark); // for Swagger UI
    document.dispatchEvent(new Event("themeChanged"));
  };
  apply();
  system.addEventListener("change", apply);
  document.addEventListener("click", ({ target }) => {
    if (!target.closest("[data-toggle-theme]")) return;
    localStorage.setItem("theme", root.dataset.bsTheme === "dark" ? "light" : "dark");
    apply();
  });
})();
