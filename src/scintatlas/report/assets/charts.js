// A station's charts, as SVG.

/** An axis from zero, or below, to a round number. */
function axis(values, top, bottom, ticks) {
  const known = values.filter(Number.isFinite);
  const [least, most] = [Math.min(0, ...known), Math.max(0.001, ...known)];
  const step = roundStep((most - least) / ticks);
  const [first, last] = [Math.floor(least / step), Math.ceil(most / step)];
  return {
    at: (value) => bottom - ((value / step - first) / (last - first)) * (bottom - top),
    ticks: Array.from({ length: last - first + 1 }, (_, i) => (first + i) * step),
  };
}

function gridLines(y, left, right) {
  return y.ticks.map((tick) => [
    svg("line", { x1: left, x2: right, y1: y.at(tick), y2: y.at(tick), class: tick ? "grid" : "zero" }),
    svg("text", { x: left - 6, y: y.at(tick) + 4, "text-anchor": "end" }, plain(tick)),
  ]);
}

/** `parts(month)` may split a month's bar into pieces, each with a class, a label and a value. */
function seasonChart({ title, values, unit, digits, worst, width, height = 108, parts, summary }) {
  const left = 38;
  parts ??= (month) => [{ name: month === worst ? "worst" : "", label: "", value: values[month] }];
  const y = axis(values, 7, height - 20, 3);
  const slot = (width - left) / 12;
  const pieces = (month, base = 0) =>
    parts(month).map(({ name, label, value }) => {
      const [from, to] = [y.at(base), y.at((base += value || 0))];
      const box = { x: left + slot * (month + 0.16), y: Math.min(from, to), width: slot * 0.68 };
      return (
        Number.isFinite(value) &&
        svg(
          "rect",
          { ...box, height: Math.abs(from - to), rx: 1.5, class: `bar ${name}`.trim() },
          svg("title", {}, `${MONTHS[month]}${label}: ${withUnit(number(value, digits), unit)}`),
        )
      );
    });
  const bar = (_, month) => [
    pieces(month),
    svg(
      "text",
      { x: left + slot * (month + 0.5), y: height - 5, "text-anchor": "middle" },
      MONTHS[month].slice(0, slot > 28 ? 3 : 1),
    ),
  ];
  const ends = new Set([Math.min(...values), Math.max(...values)].map((value) => number(value, digits)));
  const range = summary ?? withUnit([...ends].join(" to "), unit);
  return html(
    "figure",
    { class: "season" },
    html("figcaption", {}, title, html("span", {}, range)),
    svg(
      "svg",
      { viewBox: `0 0 ${width} ${height}`, role: "img", "aria-label": `${title}: ${range}` },
      gridLines(y, left, width),
      values.map(bar),
    ),
  );
}

/** `curves` have a label, a class and a value for each percent. `margin` and `outage` may be NaN. */
function fadeChart({ curves, margin, outage, basis, width }) {
  const { percents } = report;
  const [height, left, right] = [330, 38, width - 14];
  const y = axis([...curves.flatMap((curve) => curve.values), margin * 1.08], 22, height - 42, 7);
  const [first, last] = [percents[0], percents.at(-1)];
  const [low, high] = (first < last ? [first, last] : [first / 2, first * 2]).map(Math.log10);
  const x = (percent) => left + ((Math.log10(percent) - low) / (high - low)) * (right - left);
  let previous = -Infinity;
  const ticks = percents.filter((percent) => x(percent) - previous > 30 && ((previous = x(percent)), true));
  const line = ({ label, name, values }) => {
    const steps = values.map((value, i) =>
      Number.isNaN(value)
        ? ""
        : `${Number.isFinite(values[i - 1]) ? "L" : "M"}${x(percents[i])},${y.at(value)}`,
    );
    const dot = (value, i) =>
      Number.isFinite(value) &&
      svg(
        "circle",
        { cx: x(percents[i]), cy: y.at(value), r: 2.4 },
        svg("title", {}, `${label}, ${percentText(percents[i])}: ${number(value)} dB`),
      );
    return svg("g", { class: `curve ${name}` }, svg("path", { d: steps.join("") }), values.map(dot));
  };
  const chart = svg(
    "svg",
    {
      viewBox: `0 0 ${width} ${height}`,
      role: "img",
      "aria-label": "Fade by percent of time; its values are in the table below",
    },
    gridLines(y, left, right),
    ticks.map((percent) => [
      svg("line", { x1: x(percent), x2: x(percent), y1: 22, y2: height - 42, class: "grid" }),
      svg("text", { x: x(percent), y: height - 25, "text-anchor": "middle" }, plain(percent)),
    ]),
    svg(
      "text",
      { x: (left + right) / 2, y: height - 5, "text-anchor": "middle" },
      `Percent of ${basis} exceeded`,
    ),
    svg("text", { x: left - 6, y: 10, "text-anchor": "end" }, "dB"),
    curves.map(line),
    Number.isFinite(margin) && [
      svg("line", { x1: left, x2: right, y1: y.at(margin), y2: y.at(margin), class: "available" }),
      outage >= first &&
        outage <= last &&
        svg(
          "circle",
          { cx: x(outage), cy: y.at(margin), r: 5, class: "crossing" },
          svg("title", {}, "The margin is used up here"),
        ),
    ],
  );
  const key = curves
    .toReversed()
    .map(({ label, name }) => html("span", { class: `curve ${name}` }, html("i"), label));
  if (Number.isFinite(margin))
    key.unshift(
      html("span", { class: "available" }, html("i"), `Margin in free space, ${signed(margin)} dB`),
    );
  return html("figure", { class: "fades" }, chart, html("figcaption", { class: "classes" }, key));
}
