import {h} from '../dom.js';
import {badge, empty, searchable, table} from './widgets.js';

const side = (tag, value) => value != null && h(tag, [value].flat().join(', ') || '(empty)');

/** Shows the plugins and keys that differ, as diff and a dry run report them. */
export function difference({plugins, keys}) {
  const all = [
    ...plugins.map(row => ({...row, kind: 'plugin'})),
    ...keys.map(row => ({...row, kind: 'setting', name: `${row.pid}/${row.key}`})),
  ];
  const draw = rows =>
    table(
      ['Change', 'What', 'Value'],
      rows.map(({kind, name, from, to}) => [
        badge(from == null ? 'added' : to == null ? 'removed' : 'changed'),
        [h('span.muted', kind, ' '), name],
        [side('del', from), from != null && to != null && ' → ', side('ins', to)],
      ]),
    );
  if (!all.length) return empty('No plugin or live value differs.');
  return h('div.difference', all.length > 100 ? searchable('differences', all, row => row.name, draw) : draw(all));
}
