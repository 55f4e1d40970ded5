// Shows how far a running import has got.
(() => {
  const panel = document.getElementById("import-progress");
  if (!panel) return;

  async function follow(whenOver) {
    const answer = await fetch(panel.dataset.url).then((response) => response.json()).catch(() => ({}));
    if (answer.per_cent === null && whenOver) return whenOver();
    if (answer.per_cent) panel.querySelector("progress").value = answer.per_cent;
    setTimeout(follow, 700, whenOver);
  }

  if (!panel.hidden) follow(() => location.reload());
  document.addEventListener("submit", (event) => {
    if (event.defaultPrevented || !event.submitter?.matches("[data-commit]") || !panel.hidden) return;
    panel.hidden = false;
    panel.scrollIntoView({ block: "center" });
    setTimeout(follow, 700); // Polling ends when the server's answer replaces this page.
  });

  // A page that “Back” brings out of the cache would still show the bar.
  addEventListener("pageshow", (event) => {
    if (event.persisted) location.reload();
  });
})();
