import {h} from '../dom.js';
import {time, tone} from './widgets.js';

/** One line of a history: what happened, who asked for it, and when. */
export function event(row, state, ...marks) {
  return h(
    'div.event',
    h('span.number', {class: tone(state)}, row.revision ?? mark(row)),
    h(
      'div',
      h('p.summary', row.summary),
      h(
        'p.help',
        row.origin,
        row.token && ` by ${row.token}`,
        row.member && ` on ${row.member}`,
        ' · ',
        time(row.time),
      ),
    ),
    marks,
  );
}

const mark = ({rejected}) => h('span', {role: 'img', 'aria-label': rejected ? 'rejected' : 'written'}, rejected ? '✕' : '✎');

export function stateOf({rejected, revision}, liveRevision) {
  if (revision === null) return rejected ? 'rejected' : 'written';
  return revision === liveRevision ? 'live' : '';
}

export const newest = rows => Math.max(...rows.map(row => row.revision));
