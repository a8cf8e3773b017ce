// Shows a chart's values at the date under the pointer, or at one reached with the arrow keys.
for (const chart of document.querySelectorAll(".briefing .chart:not([data-ready])")) {
  chart.dataset.ready = "";
  const traces = JSON.parse(chart.querySelector(".readings").textContent);
  const dates = [...new Set(traces.flatMap((trace) => trace.points.map(([date]) => date)))];
  dates.sort((a, b) => a - b);

  const element = (tag, className, text = "") =>
    Object.assign(document.createElement(tag), { className, textContent: text });

  // The lines of the readout. A quarter's value shows at each of its months, under its own name.
  const linesAt = (date) => {
    const found = [];
    for (const trace of traces) {
      const point = trace.points.find(([middle]) => Math.abs(middle - date) < trace.reach);
      if (point) found.push({ trace, period: point[1], text: point[2] });
    }
    const heading = found[0].period;
    const lines = found.map(({ trace, period, text }) => {
      const line = element("div", "", period === heading ? `${trace.label}: ` : `${trace.label}, ${period}: `);
      const key = element("i", "key area");
      key.style.setProperty("--tone", trace.colour);
      line.prepend(key);
      line.append(element("b", "", text));
      return line;
    });
    return [element("b", "", heading), ...lines];
  };

  for (const view of chart.querySelectorAll(".view")) {
    const [left, start, right] = ["left", "start", "right"].map((key) => Number(view.dataset[key]));
    const shown = dates.filter((date) => date >= start);
    const pointer = element("div", "pointer");
    const readout = element("div", "readout");
    readout.setAttribute("aria-live", "polite");
    let place = shown.length - 1;

    const show = (newPlace) => {
      place = Math.min(Math.max(newPlace, 0), shown.length - 1);
      const share = (shown[place] - left) / (right - left);
      pointer.style.left = `${100 * share}%`;
      readout.style.inset = share > 0.5 ? "0 auto auto 8%" : "0 0 auto auto";
      readout.replaceChildren(...linesAt(shown[place]));
      view.append(pointer, readout);
    };
    const point = (event) => {
      const box = view.getBoundingClientRect();
      const date = left + ((event.clientX - box.left) / box.width) * (right - left);
      const distances = shown.map((each) => Math.abs(each - date));
      show(distances.indexOf(Math.min(...distances)));
    };
    const hide = () => {
      pointer.remove();
      readout.remove();
    };

    view.tabIndex = 0;
    view.addEventListener("pointermove", point);
    view.addEventListener("pointerdown", point);
    view.addEventListener("pointerleave", (event) => {
      if (event.pointerType === "mouse") hide(); // a finger's readout stays until the next touch
    });
    view.addEventListener("blur", hide);
    view.addEventListener("keydown", (event) => {
      const step = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
      if (step) {
        event.preventDefault();
        show(place + step);
      }
    });
  }
}
