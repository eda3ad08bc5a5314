import {h, link, svg} from '../dom.js';
import {empty, tone} from './widgets.js';

const MOST_NODES = 30;
const [WIDTH, HEIGHT, COLUMN, ROW] = [208, 44, 276, 56];

export const label = plugin => `${plugin.name} ${plugin.version}`;
const shorten = (text, most) => (text.length > most ? `…${text.slice(1 - most)}` : text);

/** Draws each plugin to the left of those that it uses. Of many, it draws the chosen one and its neighbours. */
export function graph(plugins, chosen) {
  const byLabel = new Map(plugins.map(plugin => [label(plugin), plugin]));
  const all = plugins.flatMap(user =>
    user.uses.filter(used => byLabel.has(used)).map(used => [user, byLabel.get(used)]),
  );
  if (!all.length) return empty('No plugin uses another.');
  const touches = edge => edge.some(plugin => plugin.id === chosen);
  const linked = new Set(all.flat()).size;
  const wanted = linked > MOST_NODES && all.some(touches) ? all.filter(touches) : all;
  const nodes = new Set([...new Set(wanted.flat())].slice(0, MOST_NODES));
  const edges = wanted.filter(edge => edge.every(plugin => nodes.has(plugin)));
  const {places, width, height} = layOut(nodes, edges);
  return [
    h(
      'div.graph',
      {'data-scroll': 'graph'},
      svg(
        'svg',
        {width, height, viewBox: `-3 -3 ${width} ${height}`, role: 'group', 'aria-label': 'Who uses whom'},
        edges.map(edge => arrow(...edge.map(plugin => places.get(plugin)), touches(edge))),
        [...places].map(([plugin, {x, y}]) =>
          svg(
            'a',
            {
              id: `node-${plugin.id}`,
              href: link('plugins', plugin.id),
              class: tone(plugin.state),
              'aria-current': plugin.id === chosen && 'true',
            },
            svg(
              'title',
              `${label(plugin)}, ${plugin.state}`,
              plugin.uses.length > 0 && `; uses ${plugin.uses.join(', ')}`,
            ),
            svg('rect', {x, y, width: WIDTH, height: HEIGHT, rx: 9}),
            svg('circle', {cx: x + 15, cy: y + HEIGHT / 2, r: 3.5}),
            svg('text', {x: x + 28, y: y + 19}, shorten(plugin.name, 22)),
            svg('text.version', {x: x + 28, y: y + 34}, shorten(plugin.version, 22)),
          ),
        ),
      ),
    ),
    h(
      'p.help',
      'An arrow points at the plugin that is used.',
      nodes.size < linked &&
        ` These are ${nodes.size} of ${linked.toLocaleString('en')}; choose a plugin to see its neighbours.`,
    ),
  ];
}

function arrow(from, to, chosen) {
  const [x1, y1, x2, y2] = [from.x + WIDTH, from.y + HEIGHT / 2, to.x - 3, to.y + HEIGHT / 2];
  return svg('path', {
    class: chosen && 'chosen',
    d: `M${x1} ${y1}C${x1 + 36} ${y1} ${x2 - 40} ${y2} ${x2 - 6} ${y2}H${x2}m-5 -4 5 4-5 4`,
  });
}

function layOut(nodes, edges) {
  const depths = new Map();
  function depth(node) {
    if (!depths.has(node)) {
      // Set before the descent, since plugins may use one another in a circle.
      depths.set(node, 0);
      depths.set(node, Math.max(0, ...edges.filter(([user]) => user === node).map(([, used]) => depth(used) + 1)));
    }
    return depths.get(node);
  }
  const deepest = Math.max(...[...nodes].map(depth));
  const places = new Map();
  for (let level = deepest; level >= 0; level--) {
    const wish = node => {
      const users = edges
        .filter(([user, used]) => used === node && places.has(user))
        .map(([user]) => places.get(user).y);
      return users.length ? Math.min(...users) : 0;
    };
    let free = 0;
    for (const node of [...nodes].filter(other => depths.get(other) === level).sort((a, b) => wish(a) - wish(b))) {
      places.set(node, {x: (deepest - level) * COLUMN, y: Math.max(free, wish(node))});
      free = places.get(node).y + ROW;
    }
  }
  return {
    places,
    width: deepest * COLUMN + WIDTH + 6,
    height: Math.max(...[...places.values()].map(({y}) => y)) + HEIGHT + 6,
  };
}
