// Lets the keyboard scroll whatever the mouse can. A region is a tab stop only while its content
// does not fit, and is then named after its caption or the heading above it.
(() => {
  const HEADINGS = "h1, h2, h3, h4, summary, legend";
  const CANDIDATES = ":is(div, section, figure, pre):not([role], .plot *)";
  const regions = new WeakSet();
  const sizes = new ResizeObserver((entries) => {
    for (const { target } of entries) {
      [target, target.parentElement].filter((each) => regions.has(each)).forEach(update);
    }
  });

  function nameOf(region) {
    const own = region.querySelector(`caption, :scope > :is(${HEADINGS})`);
    const visible = [...document.querySelectorAll(HEADINGS)].filter((heading) => heading.offsetParent);
    const comesBefore = (heading) => region.compareDocumentPosition(heading) & Node.DOCUMENT_POSITION_PRECEDING;
    const above = visible.findLast(comesBefore);
    return (own ?? above)?.textContent.trim() || document.title;
  }

  function update(region) {
    if (region.scrollWidth > region.clientWidth || region.scrollHeight > region.clientHeight) {
      Object.assign(region, { tabIndex: 0, role: "group", ariaLabel: nameOf(region) });
    } else {
      for (const name of ["tabindex", "role", "aria-label"]) region.removeAttribute(name);
    }
  }

  function watch(root) {
    for (const element of [root, ...root.querySelectorAll(CANDIDATES)]) {
      if (element.matches(CANDIDATES) && !element.ariaLabel && /auto|scroll/.test(getComputedStyle(element).overflow)) {
        regions.add(element);
      }
      if (regions.has(element)) [element, ...element.children].forEach((each) => sizes.observe(each));
    }
  }

  watch(document.body);
  new MutationObserver((changes) => {
    for (const parent of new Set(changes.map(({ target }) => target))) {
      if (!parent.closest(".plot")) watch(parent);
    }
  }).observe(document.body, { childList: true, subtree: true });
})();
