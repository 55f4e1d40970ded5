// Russian writes Kt and Kf as α and K with a lowered σ, for which Unicode has no letter.
(() => {
  const SYMBOL = /(?<=(?<![\p{L}\d])[αK])σ(?![\p{L}\d])/u;

  function lower() {
    const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
    while (texts.nextNode()) {
      const text = texts.currentNode;
      const at = text.data.search(SYMBOL);
      if (at < 0 || text.parentElement.closest("script, textarea, select, svg")) continue;
      const sigma = text.splitText(at);
      sigma.splitText(1);
      sigma.replaceWith(Object.assign(document.createElement("sub"), { textContent: "σ" }));
    }
  }

  lower();
  document.addEventListener("htmx:afterSwap", lower);
})();
