import {fill, h, svg} from '../dom.js';

const MOST_POINTS = 2000;
const MOST_SERIES = 8;
const MARGIN = {left: 52, right: 14, top: 22, bottom: 26};

function brief(number) {
  const size = Math.abs(number);
  return size >= 1e7 || (size > 0 && size < 1e-3)
    ? Number(number.toPrecision(4)).toExponential()
    : number.toLocaleString('en', size >= 1000 ? {maximumFractionDigits: 0} : {maximumSignificantDigits: 5});
}

/** Returns round values over the range of the numbers, and where a number lies between two pixels. */
function axis(numbers, from, to, widen) {
  let [least, most] = [Math.min(...numbers), Math.max(...numbers)];
  if (most - least <= Math.abs(most) * 1e-9) most = least + (Math.abs(least) || 1);
  const rough = (most - least) / Math.max(2, Math.abs(to - from) / 70);
  const step = [1, 2, 5, 10].map(factor => factor * 10 ** Math.floor(Math.log10(rough))).find(size => size >= rough);
  const [first, last] = widen
    ? [Math.floor(least / step), Math.ceil(most / step)]
    : [Math.ceil(least / step), Math.floor(most / step)];
  if (widen) [least, most] = [first * step, last * step];
  return {
    ticks: Array.from({length: last - first + 1}, (_, i) => (first + i) * step),
    at: number => from + ((number - least) / (most - least)) * (to - from),
  };
}

/** A line chart of the series that a command reports. */
export function chart() {
  const series = new Map();
  const marks = [];
  const legend = h('div.legend');
  const plot = svg('svg', {
    role: 'img',
    onpointermove: ({offsetX}) => point(offsetX),
    onpointerleave: () => point(null),
  });
  const logarithmic = h('input', {type: 'checkbox', onchange: draw});
  const element = h(
    'figure.chart',
    {hidden: true},
    h('figcaption', legend, h('label', logarithmic, 'Log scale')),
    plot,
  );
  let pointer = null;
  let latest;

  function point(pixel) {
    pointer = pixel;
    draw();
  }

  function add(name, x, y) {
    if (!Number.isFinite(x) || !Number.isFinite(y)) return;
    if (!series.has(name) && series.size < MOST_SERIES) series.set(name, {points: [], seen: 0, stride: 1});
    const line = series.get(name);
    if (!line) return;
    line.last = [(latest = x), y];
    if (line.seen++ % line.stride === 0) line.points.push(line.last);
    if (line.points.length === MOST_POINTS) {
      line.points = line.points.filter((_, i) => i % 2 === 0);
      line.stride *= 2;
    }
  }

  function draw() {
    element.hidden = !series.size;
    const {width, height} = plot.getBoundingClientRect();
    if (!width) return;
    const [scale, unscale] = logarithmic.checked
      ? [Math.log10, y => Number((10 ** y).toPrecision(2))]
      : [Number, Number];
    const lines = [...series].map(([name, {points, last}]) => ({
      name,
      points: [...points, last].filter(([, y]) => Number.isFinite(scale(y))),
    }));
    const all = lines.flatMap(line => line.points);
    if (!all.length) return fill(plot);
    const [right, bottom] = [width - MARGIN.right, height - MARGIN.bottom];
    const xs = axis(
      all.map(([x]) => x),
      MARGIN.left,
      right,
      false,
    );
    const ys = axis(
      all.map(([, y]) => scale(y)),
      bottom,
      MARGIN.top,
      true,
    );
    const distance = ([x]) => Math.abs(xs.at(x) - pointer);
    const read = lines.map(({points}) =>
      pointer === null ? points.at(-1) : points.reduce((a, b) => (distance(b) < distance(a) ? b : a), points[0]),
    );
    fill(
      plot,
      ys.ticks.map(y => [
        svg('path.grid', {d: `M${MARGIN.left} ${ys.at(y)}H${right}`}),
        svg('text', {x: MARGIN.left - 8, y: ys.at(y) + 4, 'text-anchor': 'end'}, brief(unscale(y))),
      ]),
      xs.ticks.map(x => svg('text', {x: xs.at(x), y: height - 6, 'text-anchor': 'middle'}, brief(x))),
      marks
        .filter(mark => Number.isFinite(xs.at(mark.x)))
        .map(({x, label}, i, shown) => [
          svg('path.mark', {d: `M${xs.at(x)} ${MARGIN.top - 4}V${bottom}`}),
          !(xs.at(shown[i + 1]?.x) - xs.at(x) < 76) &&
            svg('text.mark', {x: Math.min(xs.at(x), right - 24), y: 12, 'text-anchor': 'middle'}, label),
        ]),
      lines.map(
        ({points}, i) =>
          read[i] &&
          svg(
            'g',
            {class: `series-${i}`},
            svg('polyline', {
              points: points.map(([x, y]) => `${xs.at(x).toFixed(1)},${ys.at(scale(y)).toFixed(1)}`).join(' '),
            }),
            svg('circle', {cx: xs.at(read[i][0]), cy: ys.at(scale(read[i][1])), r: 3.5}),
          ),
      ),
    );
    fill(
      legend,
      lines.map(({name}, i) =>
        h('span.key', {class: `series-${i}`}, h('span', name), h('b', read[i] ? brief(read[i][1]) : '–')),
      ),
      h('span.muted', `at ${brief(read.find(Boolean)[0])}`),
    );
    plot.ariaLabel = `A chart of ${lines.map(line => line.name).join(', ')}`;
  }

  new ResizeObserver(() => requestAnimationFrame(draw)).observe(plot);
  return {element, add, draw, mark: label => series.size && marks.push({x: latest, label})};
}
