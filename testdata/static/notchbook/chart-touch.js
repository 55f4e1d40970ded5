// A chart under the fingers: a pinch zooms and moves it, a sideways drag zooms into a rectangle,
// and a drag up or down scrolls the page. Plotly knows no pinch, and would take every drag, so that
// a page of charts could not be scrolled. A tap reaches it as the click that the browser makes.
(() => {
  const LEAST_SPREAD = 30; // Fingers that are closer along an axis, in pixels, do not zoom it.
  let gesture = null;

  // The middle between two fingers and their distance, along each axis, as fractions of the plot.
  function measured([one, other], box) {
    return {
      x: {
        middle: ((one.clientX + other.clientX) / 2 - box.left) / box.width,
        spread: Math.abs(one.clientX - other.clientX),
      },
      y: {
        middle: (box.bottom - (one.clientY + other.clientY) / 2) / box.height,
        spread: Math.abs(one.clientY - other.clientY),
      },
    };
  }

  // The range that keeps the place between the fingers between them.
  function pinched([start, end], before, now) {
    const factor = Math.max(before.spread, LEAST_SPREAD) / Math.max(now.spread, LEAST_SPREAD);
    const span = (end - start) * factor;
    const first = start + before.middle * (end - start) - now.middle * span;
    return [first, first + span];
  }

  function begin(view, plot, event) {
    event.stopPropagation();
    const area = plot.querySelector(".nsewdrag");
    if (event.touches.length === 2) {
      event.preventDefault();
      const box = area.getBoundingClientRect();
      gesture = { view, box, ranges: view.ranges, fingers: measured(event.touches, box) };
    } else {
      gesture = { view, area, from: event.touches[0] };
    }
    // Events go on to the element that was first touched, even once Plotly has replaced it.
    event.target.addEventListener("touchmove", move, { passive: false });
    event.target.addEventListener("touchend", end);
    event.target.addEventListener("touchcancel", end);
  }

  function move(event) {
    if (gesture?.fingers && event.touches.length === 2) {
      if (event.cancelable) event.preventDefault();
      const { view, box, ranges, fingers } = gesture;
      const now = measured(event.touches, box);
      view.zoomedRanges = { x: pinched(ranges.x, fingers.x, now.x), y: pinched(ranges.y, fingers.y, now.y) };
      cancelAnimationFrame(gesture.frame);
      gesture.frame = requestAnimationFrame(() => view.draw());
    } else if (gesture?.from) {
      const { clientX, clientY } = gesture.from;
      const sideways = Math.abs(event.touches[0].clientX - clientX);
      const upright = Math.abs(event.touches[0].clientY - clientY);
      if (Math.max(sideways, upright) < 8) return;
      if (2 * sideways > upright && event.cancelable) {
        event.preventDefault();
        // From here on Plotly follows the finger as it follows a mouse.
        gesture.area.dispatchEvent(new MouseEvent("mousedown", { clientX, clientY, buttons: 1, bubbles: true }));
      }
      gesture = null;
    }
  }

  function end() {
    if (gesture?.fingers) gesture.view.changed();
    gesture = null;
  }

  ChartView.on("touchstart", ".plot", begin, { capture: true, passive: false });
})();
