// A station's link, calendar month by calendar month.

const MONTHLY_TERMS = [
  ["gas", "gas_monthly_db", "Gas"],
  ["cloud", "cloud_monthly_db", "Cloud"],
  ["scintillation", "fade_db", "Scintillation"],
  ["rain", "rain_monthly_db", "Rain"],
];

function monthPanel(of, stations, i, width) {
  const byMonth = (name) => stations.byMonth(name, i);
  const terms = MONTHLY_TERMS.filter(([name]) => of.impairments.includes(name));
  const worst = stations.value("worst_link_month", i) - 1;
  const when = `${percentText(report.percents[report.headline])} of the month${of.isMoving ? " in view" : ""}`;
  const hasLink = "margin_monthly_db" in stations.monthly;
  const availability = hasLink ? byMonth("availability_monthly_percent") : [];
  // Where the link all but never fails, or fails even at the median, the weather is not to blame.
  const cause = (month) =>
    availability[month] > 0 && availability[month] < 99.999
      ? terms.find(([name]) => name === of.impairments[stations.causes[12 * i + month]])
      : undefined;
  const chart = (options) => seasonChart({ ...options, width, height: 170 });
  const outage = availability.map((value, month) => (cause(month) ? 100 - value : NaN));
  const outageChart =
    outage.some(Number.isFinite) &&
    chart({
      title: "Outage in %, coloured by its main cause",
      values: outage,
      unit: "%",
      digits: 3,
      summary: `up to ${number(Math.max(...outage.filter(Number.isFinite)), 3)}\u00a0%`,
      parts: (month) =>
        cause(month) ? [{ name: `term ${cause(month)[0]}`, label: "", value: outage[month] }] : [],
    });
  const termParts = (month) =>
    terms.map(([name, variable]) => ({
      name: `term ${name}`,
      label: `, ${name}`,
      value: byMonth(variable)[month],
    }));
  const termChart = chart({
    title: `Each term in dB, at ${when}`,
    values: MONTHS.map((_, month) => termParts(month).reduce((sum, { value }) => sum + (value || 0), 0)),
    unit: "dB",
    digits: 2,
    summary: "their sum overstates the total",
    parts: termParts,
  });
  const row = (label, cells, isSum = false) => {
    cells[worst]?.classList.add("worst");
    return html("tr", { class: isSum && "sum" }, html("th", { scope: "row" }, label), cells);
  };
  const texts = (values, tag = "td") => values.map((text) => html(tag, {}, text));
  const flagged = (name, flag) =>
    MONTHS.map((_, month) => (name in stations.monthly && byMonth(name)[month] === flag ? "†" : ""));
  const marks = flagged("rain_monthly_extrapolated", 1);
  const availabilityMarks = flagged("availability_monthly_flag", EXTRAPOLATED);
  const decibels = (name) =>
    texts(byMonth(name).map((value, month) => number(value) + (name === "rain_monthly_db" ? marks[month] : "")));
  const availabilities = availability.map((value, month) => availabilityText(value) + availabilityMarks[month]);
  const rows = [
    hasLink && row(of.isUpperBound ? "Availability at most, %" : "Availability, %", texts(availabilities), true),
    hasLink && row("Main cause", texts(MONTHS.map((_, month) => cause(month)?.[2].replace("illation", ".") ?? EMPTY))),
    terms.map(([, variable, label]) => row(`${label}, dB`, decibels(variable))),
    row("Total attenuation, dB", decibels("attenuation_monthly_db"), true),
    hasLink && row("Margin, dB", byMonth("margin_monthly_db").map(marginCell), true),
    stations.extras
      .filter(({ isOfLink }) => isOfLink)
      .map(({ name, short, unit }) => row(`${short.replace(" by month", "")}, ${unit}`, decibels(name))),
  ];
  const head = row("Calendar month", texts(MONTHS.map((name) => name.slice(0, 3)), "th"));
  const key = terms.map(([name, , label]) => html("span", { class: `term ${name}` }, html("i"), label));
  return panel(
    `${hasLink ? "The link" : "Attenuation"} by month${worst >= 0 ? `: worst in ${MONTHS[worst]}` : ""}`,
    terms.length > 0 && [
      html("div", { class: "pair" }, outageChart, termChart),
      html("div", { class: "classes" }, key),
    ],
    html("div", { class: "scroll by-month" }, html("table", {}, html("thead", {}, head), html("tbody", {}, rows))),
    aside(
      `The terms, the margin and whatever else goes by percent are at ${when}. ` +
        (hasLink ? "The main cause is the largest of this station's terms, at the listed percent nearest that month's outage. " : "") +
        ([...marks, ...availabilityMarks].some(Boolean) ? "† marks a value beyond the method's range. " : "") +
        "Sharing the year's weather among its months is our own estimate, not the ITU's.",
    ),
  );
}
